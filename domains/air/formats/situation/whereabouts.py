"""The airport whose clock an aircraft or a crew goes by, in a schedule with several zones."""

from collections.abc import Callable, Sequence

from domains.air.problem.entities import Flight
from domains.air.problem.problem import Problem
from domains.air.problem.published import by_aircraft
from domains.air.problem.zones import Zones, moment_of
from recovery.text.times import EXAMPLE


def local_airport(problem: Problem, name: str, time_at: Callable[[str], int]) -> str:
    """The `local_stop` of an aircraft."""
    told = (problem.expected(key) for key in problem.known_flights if key not in problem.past)
    flights = [*problem.past.values(), *(flight for flight, is_flown in told if is_flown)]
    origin, rotation = problem.aircraft[name].origin, by_aircraft(flights).get(name, [])
    return local_stop(problem.names.zones, name, origin, rotation, time_at)


def local_stop(
    zones: Zones, name: str, origin: str, flights: Sequence[Flight], time_at: Callable[[str], int]
) -> str:
    """Where `name` is, or lands next, at a time that `time_at` reads on an airport's clock.

    A ValueError says that no airport fits, or several whose clocks differ.
    """
    stops, by_offset = [origin, *(flight.destination for flight in flights)], {}
    for airport in dict.fromkeys(stops):
        time = time_at(airport)
        if stops[sum(flight.departure < time for flight in flights)] == airport:
            by_offset[moment_of(time, zones.shown_in(airport)).utcoffset()] = airport
    if len(by_offset) != 1:
        fix = f'Add the offset, as in {EXAMPLE}, or give a "time_zone" in the settings table.'
        raise ValueError(f"{name} could be in either of two zones then. {fix}")
    return next(iter(by_offset.values()))
