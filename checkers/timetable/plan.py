"""A plan laid over its instance: each new time and place beside the planned one."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise

from checkers.timetable.instance.fleet import Formation, Vehicle
from checkers.timetable.instance.line import Resource, Station, Track
from checkers.timetable.instance.links import TurnRound
from checkers.timetable.instance.trains import Call, Detour, Event, Run, Train, Way
from checkers.timetable.plan_file import WrittenCall, WrittenTrain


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
    is_skipped: bool
    """The plan skips the stop. One that an incident skips is a call that `passes`."""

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
    min_run: int
    """Less what it gains from a skipped stop."""


@dataclass(slots=True, eq=False)
class Part:
    """An entry of the plan that runs: a whole train, a stretch of one, or an empty run."""

    train: Train
    """Its `whole` is the published train as incidents leave it. An empty run has `like`."""
    written: WrittenTrain
    visits: list[Visit]
    skipped: list[Visit]
    formation: Formation | None = None
    """This and the rest are known only where the service may change."""
    feeder: "Part | None" = None
    forms: "Part | None" = None
    vehicle: Vehicle | None = None

    @property
    def published(self) -> str:
        """The name of the published train that it is a part of, or follows."""
        return self.train.like or self.train.whole.name


@dataclass
class Plan:
    """A train that is missing, or has the wrong calls, is neither cancelled nor visits anything."""

    turn_rounds: list[TurnRound]
    vehicles: dict[Train, Train]
    """For each part, the first of those that turn-rounds join to it."""
    cancelled: list[Train] = field(default_factory=list)
    parts: list[Part] = field(default_factory=list)
    visits: dict[Call, Visit] = field(default_factory=dict)
    legs: list[Leg] = field(default_factory=list)
    """Train by train, in running order."""
    detours: list[tuple[Train, Detour]] = field(default_factory=list)
    cut_off: set[Event] = field(default_factory=set)
    """The events before, between and after a train's parts."""
    left: set[Call] = field(default_factory=set)
    """The last calls at which a vehicle holds its platform for good."""
    is_complete: bool = True
    """Whether it has all of its entries, so that its service can be judged."""
    _cut_at: dict[Call, Visit] = field(default_factory=dict)

    def visit_at(self, call: Call) -> Visit | None:
        """The visit that makes a call of a whole train, or one of its events."""
        return self.visits.get(call) or self._cut_at.get(call)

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

    def add(self, train: Train, way: Way, entry: WrittenTrain, skip_gain: int) -> None:
        """Adds a train whose calls have the keys that the instance demands."""
        calls = entry.calls or []
        visits = [_visit(train, call, own) for (_, call), own in zip(way, calls, strict=True)]
        self.visits.update((visit.call, visit) for visit in visits)
        self.parts.append(Part(train, entry, visits, [own for own in visits if own.is_skipped]))
        for visit in visits[0], visits[-1]:
            if visit.call.original:
                self._cut_at[visit.call.original] = visit
        for (start, end), (run, _), written in zip(
            pairwise(visits), way[1:], calls[1:], strict=True
        ):
            name = written.track
            assert run and name is not None
            least = run.min_run - run.gain(skip_gain) if start.is_skipped else run.min_run
            self.legs.append(Leg(train, run, start, end, name, run.section.tracks.get(name), least))


def _visit(train: Train, call: Call, written: WrittenCall) -> Visit:
    _, arrival, departure, name, _, is_skipped = written
    arrival = departure if arrival is None else arrival
    departure = arrival if departure is None else departure
    assert arrival is not None and departure is not None
    platform = None
    if name is not None and isinstance(call.place, Station):
        platform = call.place.platforms.get(name)
    return Visit(train, call, arrival, departure, name, platform, is_skipped)
