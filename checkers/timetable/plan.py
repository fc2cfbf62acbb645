"""A plan laid over its instance: each new time and place beside the planned one."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise

from checkers.timetable.instance.line import Resource, Station, Track
from checkers.timetable.instance.trains import Call, Detour, Event, Run, Train, Way
from checkers.timetable.plan_file import WrittenCall


@dataclass(slots=True)
class Visit:
    """A call as the plan makes it. One with a single event has it as both of its times."""

    train: Train
    call: Call
    arrival: int
    departure: int
    platform_name: str | None
    platform: Resource | None
    """None at a junction, or if the station has no such platform."""

    @property
    def where(self) -> str:
        return self.call.place.name

    @property
    def is_unplanned_stop(self) -> bool:
        return self.call.passes and self.departure > self.arrival


@dataclass(slots=True)
class Leg:
    """A run as the plan makes it."""

    train: Train
    run: Run
    start: Visit
    end: Visit
    track_name: str
    track: Track | None
    """None if the section has no such track."""


@dataclass
class Plan:
    """A train that is missing, or has the wrong calls, is neither cancelled nor visits anything."""

    cancelled: list[Train] = field(default_factory=list)
    visits: dict[Call, Visit] = field(default_factory=dict)
    legs: list[Leg] = field(default_factory=list)
    """Train by train, in running order."""
    detours: list[tuple[Train, Detour]] = field(default_factory=list)

    @property
    def bypassed(self) -> set[Call]:
        return {call for train, d in self.detours for call in train.calls[d.first + 1 : d.last]}

    def events(self) -> Iterator[tuple[Visit, str, Event, int]]:
        """Each event with its visit, its verb and its time in the plan."""
        for call, visit in self.visits.items():
            if call.arrival:
                yield visit, "reaches", call.arrival, visit.arrival
            if call.departure:
                yield visit, "leaves", call.departure, visit.departure

    def add(self, train: Train, way: Way, calls: list[WrittenCall]) -> None:
        """Adds a train whose calls have the keys that the instance demands."""
        visits = [_visit(train, call, own) for (_, call), own in zip(way, calls, strict=True)]
        self.visits.update((visit.call, visit) for visit in visits)
        for (start, end), (run, _), written in zip(
            pairwise(visits), way[1:], calls[1:], strict=True
        ):
            name = written.track
            assert run and name is not None
            self.legs.append(Leg(train, run, start, end, name, run.section.tracks.get(name)))


def _visit(train: Train, call: Call, written: WrittenCall) -> Visit:
    _, arrival, departure, name, _ = written
    arrival = departure if arrival is None else arrival
    departure = arrival if departure is None else departure
    assert arrival is not None and departure is not None
    platform = None
    if name is not None and isinstance(call.place, Station):
        platform = call.place.platforms.get(name)
    return Visit(train, call, arrival, departure, name, platform)
