"""Where an aircraft is on the ground, and when."""

from collections.abc import Iterator, Sequence
from math import inf
from typing import NamedTuple

from checkers.airline.schedule import Aircraft, Flight


class Stay(NamedTuple):
    """A time on the ground, from a landing until just before the next departure."""

    aircraft: str
    airport: str
    start: int
    end: float
    came_by: str | None
    """The flight that began the stay. None before the aircraft's first flight."""


def stays(aircraft: Aircraft, rotation: Sequence[Flight]) -> Iterator[Stay]:
    ends = [*(flight.departure for flight in rotation), inf]
    yield Stay(aircraft.id, aircraft.airport, 0, ends[0], None)
    for flight, end in zip(rotation, ends[1:], strict=True):
        yield Stay(aircraft.id, flight.destination, flight.arrival, end, flight.id)
