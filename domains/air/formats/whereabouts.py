"""The airport whose clock an aircraft's time is on, in a schedule with several zones."""

from collections.abc import Callable

from domains.air.problem.journeys import position_after
from domains.air.problem.problem import Problem, by_aircraft
from domains.air.problem.zones import moment_of
from recovery.text.times import EXAMPLE


def local_airport(problem: Problem, name: str, time_at: Callable[[str], int]) -> str:
    """Where an aircraft is, or lands next, at a time that `time_at` reads on an airport's clock.

    A ValueError says that no airport fits, or several whose clocks differ.
    """
    told = (problem.expected(key) for key in problem.known_flights if key not in problem.past)
    flights = [*problem.past.values(), *(flight for flight, is_flown in told if is_flown)]
    aircraft, rotation = problem.aircraft[name], by_aircraft(flights).get(name, [])
    zones, by_offset = problem.names.zones, {}
    for airport in dict.fromkeys([aircraft.origin, *(flight.destination for flight in rotation)]):
        time = time_at(airport)
        if position_after(aircraft, [own for own in rotation if own.departure < time]) == airport:
            by_offset[moment_of(time, zones.shown_in(airport)).utcoffset()] = airport
    if len(by_offset) != 1:
        fix = f'Add the offset, as in {EXAMPLE}, or give a "time_zone" in the settings table.'
        raise ValueError(f"{name} could be in either of two zones then. {fix}")
    return next(iter(by_offset.values()))
