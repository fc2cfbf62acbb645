"""All that a timetable says of passengers, but for what its trains and calls hold."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from domains.rail.problem.trains import Train

Counts = Mapping[tuple[str, str, int], int]
"""Journeys by origin, destination and hour. No count is 0."""


class Bus(NamedTuple):
    """A replacement service in both directions."""

    ends: tuple[str, str]
    start: int
    until: int
    run: int
    every: int
    capacity: int | None


@dataclass(frozen=True, eq=False)
class Travel:
    """A timetable's passengers, their buses, and the price of their time."""

    trains: tuple[Train, ...] = ()
    """The file's trains, against which passengers lose time."""
    change_times: Mapping[str, int] = field(default_factory=dict)
    """The least time to change trains at every station, in the order of the file."""
    train_capacity: int | None = None
    minute: float = 0
    """The price of a minute that a passenger loses."""
    stranded_after: int = 0
    train_share: float = 1
    demand: Counts = field(default_factory=dict)
    buses: tuple[Bus, ...] = ()

    @cached_property
    def named(self) -> Mapping[str, Train]:
        return {train.name: train for train in self.trains}

    def departures(self, bus: Bus) -> range:
        """When a bus leaves each of its ends."""
        last = max((train.calls[-1].start.planned for train in self.trains), default=0)
        return range(bus.start, min(bus.until, last + self.stranded_after + 1), bus.every)
