"""The airport whose clock an aircraft's time is on, in a schedule with several zones."""

from collections.abc import Callable, Iterator, Sequence

from domains.air.problem.entities import Flight
from domains.air.problem.problem import Problem, by_aircraft
from domains.air.problem.zones import moment_of
from recovery.text.times import EXAMPLE


def local_airport(problem: Problem, aircraft: str, time_at: Callable[[str], int]) -> str:
    """Where the aircraft is at a local time. `time_at` reads that time on an airport's clock.

    A ValueError says that no airport fits, or several whose clocks differ.
    """
    told = (problem.expected(key) for key in problem.known_flights if key not in problem.past)
    flights = [*problem.past.values(), *(flight for flight, is_flown in told if is_flown)]
    rotation, origin = by_aircraft(flights).get(aircraft, []), problem.aircraft[aircraft].origin
    zones, by_offset = problem.names.zones, {}
    for airport in dict.fromkeys([origin, *(flight.destination for flight in rotation)]):
        places = list(_places(origin, rotation, time := time_at(airport)))
        for place in places if airport in places else ():
            by_offset[moment_of(time, zones.shown_in(place)).utcoffset()] = place
    if len(by_offset) != 1:
        fix = f'Add the offset, as in {EXAMPLE}, or give a "time_zone" in the settings table.'
        raise ValueError(f"{aircraft} could be in either of two zones then. {fix}")
    return next(iter(by_offset.values()))


def _places(origin: str, rotation: Sequence[Flight], time: int) -> Iterator[str]:
    """The airport at which an aircraft stands, or the two between which it flies."""
    last = next((flight for flight in reversed(rotation) if flight.departure < time), None)
    if last and time < last.arrival:
        yield last.origin
    yield last.destination if last else origin
