"""The planned trains: their calls, and the runs between them."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from checkers.timetable.instance.line import Junction, Line, Section, Station, Traversal
from checkers.timetable.instance.prices import Piece, read_curve
from checkers.timetable.values import Written, duration, given, names
from recovery.text.clock import format_clock, parse_clock

Stop = tuple[str, int]
"""The name of a published train or an empty run, and the number of one of its calls."""


@dataclass(slots=True, eq=False)
class Event:
    """A planned arrival or departure."""

    planned: int
    late_by: int | None = None
    """The delay of its largest `late` incident."""
    happened_at: int | None = None
    """None unless it is past."""
    is_overdue: bool = False
    """The event is past, or its train may be held until it: the stay before has no limit."""
    observed: int | None = None
    issued: int | None = None
    is_pinned: bool = False
    max_early: int = 0
    max_late: int | None = None
    awaits: tuple["Event", int] | None = None
    """In a coupling: the event before it, and the least time between them."""

    @property
    def is_past(self) -> bool:
        return self.happened_at is not None


@dataclass(slots=True)
class Run:
    section: Section
    direction: str
    track: str
    allowed_tracks: tuple[str, ...]
    min_run: int
    max_run: int | None
    start: Event
    end: Event
    breakdown: int | None = None
    issued_track: str | None = None
    is_doubled: bool = False
    """The train is known to be on a track that another has, so it is taken to hold none."""
    issued_gain: int = 0
    """What it gains from a stop that the issued plan skips."""

    def gain(self, skip_gain: int) -> int:
        """By how much it is faster after a skipped stop."""
        return min(skip_gain, self.min_run // 2)

    @property
    def past_min_run(self) -> int:
        return self.min_run - self.issued_gain

    @property
    def past_track(self) -> str:
        """The track that the train has taken, if the run has begun."""
        return self.issued_track or self.track


@dataclass(slots=True, eq=False)
class Call:
    place: Station | Junction
    passes: bool
    arrival: Event | None
    departure: Event | None
    platform: str | None
    """None at a junction."""
    allowed_platforms: tuple[str, ...]
    min_dwell: int
    max_dwell: int | None
    braking: int
    acceleration: int
    run: Run | None = None
    """From the previous call, as planned."""
    breakdown: int | None = None
    is_coupled: bool = False
    """It joins or leaves the vehicle that holds the platform."""
    number: int = -1
    """Its place among the train's published calls, if it is one."""
    is_skipped: bool = False
    assigned: str | None = None
    """The platform that an incident gives it."""
    issued_platform: str | None = None
    is_doubled: bool = False
    """The train is known to be at a platform that another has, so it is taken to hold none."""
    original: "Call | None" = None
    """Where a plan cuts the train here: the call that has both events."""

    @property
    def past_platform(self) -> str | None:
        """The platform that the train has taken, if it has come."""
        return self.assigned or self.issued_platform or self.platform

    def events(self) -> Iterator[tuple[str, Event]]:
        named = ("arrival", self.arrival), ("departure", self.departure)
        return ((key, event) for key, event in named if event)

    @property
    def entry(self) -> Event:
        """The event at which the train takes the platform."""
        event = self.arrival or self.departure
        assert event
        return event


Way = list[tuple[Run | None, Call]]
"""A train's calls, with its detours, and the run to each."""


class Detour(NamedTuple):
    number: int
    first: int
    last: int
    """The places, among the train's calls, of those that it leads from and to."""
    legs: list[tuple[Run, Call]]
    cost: float


@dataclass(eq=False)
class Train:
    name: str
    calls: list[Call]
    priority: float
    headway: int
    cancel_cost: float | None
    curves: dict[str, list[Piece]]
    """Its own "delay" and "final_delay"."""
    detours: dict[int, Detour]
    """By number."""
    is_added: bool = False
    """An incident gives it its calls."""
    is_observed: bool = False
    issued_ends: tuple[int, int] | None = None
    """The numbers of its first and last call in the issued plan, if that runs it."""
    issued_detours: Collection[int] = ()
    is_settled: bool = False
    """The issued plan cancels the train, and it is too late to take that back."""
    part_of: "Train | None" = None
    like: str | None = None
    """For an empty run, the train that it follows."""

    @property
    def whole(self) -> "Train":
        """The train as incidents leave it, of which this is a part or all."""
        return self.part_of or self

    @property
    def start(self) -> Stop:
        return self.whole.name, self.calls[0].number

    @property
    def end(self) -> Stop:
        return self.whole.name, self.calls[-1].number

    def taken(self, numbers: Collection[int]) -> list[Detour]:
        """Those of these detours that the train has, in running order."""
        known = (self.detours[number] for number in numbers if number in self.detours)
        return sorted(known, key=lambda detour: detour.first)

    def way(self, numbers: Collection[int]) -> Way:
        way: Way = [(call.run, call) for call in self.calls]
        for detour in reversed(self.taken(numbers)):
            way[detour.first + 1 : detour.last + 1] = detour.legs
        return way

    def expected_detours(self) -> list[Detour]:
        """The issued plan's detours, but for any that bypass where the train was observed."""
        return [
            detour
            for detour in self.taken(set(self.issued_detours))
            if all(
                event.observed is None
                for call in self.calls[detour.first + 1 : detour.last]
                for _, event in call.events()
            )
        ]

    def expected_way(self) -> Way:
        return self.way([detour.number for detour in self.expected_detours()])

    def call_at(self, place: object, visit: int) -> Call:
        return [call for call in self.calls if call.place.name == str(place)][visit - 1]

    def run_over(self, section: Section, visit: int) -> Run:
        runs = [call.run for call in self.calls if call.run and call.run.section is section]
        return runs[visit - 1]


class _Stopping(NamedTuple):
    """What an unplanned stop takes, where a call does not say."""

    braking: int
    acceleration: int
    dwell: int


def read_trains(data: Written, line: Line) -> dict[str, Train]:
    defaults = given(data, "defaults", {})
    trains = (read_train(written, line, defaults) for written in data["trains"])
    return {train.name: train for train in trains}


def read_train(written: Written, line: Line, defaults: Written) -> Train:
    stopping = _Stopping(
        duration(written, "braking", duration(defaults, "braking", 0)),
        duration(written, "acceleration", duration(defaults, "acceleration", 0)),
        max(1, duration(defaults, "least_hold", 0)),
    )
    calls = [_read_call(call, line, stopping) for call in written["calls"]]
    for before, call, source in zip(calls, calls[1:], written["calls"][1:], strict=False):
        assert before.departure and call.arrival
        way = line.ways[before.place.name, call.place.name]
        call.run = _read_run(source, way, before.departure, call.arrival)
    priority, headway = given(written, "priority", 1), duration(written, "headway", 0)
    for number, (call, source) in enumerate(zip(calls, written["calls"], strict=True)):
        call.number = number
        for event in filter(None, (call.arrival, call.departure)):
            is_last = event is calls[-1].departure
            event.max_early = (
                0 if is_last else duration(source, "max_early", duration(written, "max_early", 0))
            )
            event.max_late = duration(source, "max_late", duration(written, "max_late", None))
    own = (key for key in ("delay", "final_delay") if written.get(key) is not None)
    curves = {key: read_curve(written[key]) for key in own}
    train = Train(
        str(written["name"]), calls, priority, headway, written.get("cancel_cost"), curves, {}
    )
    for number, detour in enumerate(given(written, "detours", ()), 1):
        train.detours[number] = _read_detour(detour, train, line, stopping)
    return train


def _read_detour(written: Written, train: Train, line: Line, stopping: _Stopping) -> Detour:
    before = train.call_at(written["from"], given(written, "visit", 1))
    first, legs = train.calls.index(before), []
    goal = str(written["calls"][-1]["station"])
    last = next(n for n, call in enumerate(train.calls) if n > first and call.place.name == goal)
    for number, source in enumerate(written["calls"], 1):
        assert before.departure
        passing = format_clock(before.departure.planned + duration(source, "min_run", 0))
        is_last = number == len(written["calls"])
        call = (
            train.calls[last]
            if is_last
            else _read_call({**source, "pass": passing}, line, stopping)
        )
        assert call.arrival
        run = _read_run(
            source, line.ways[before.place.name, call.place.name], before.departure, call.arrival
        )
        call.run = call.run or run
        legs.append((run, before := call))
    return Detour(len(train.detours) + 1, first, last, legs, written["cost"])


def _read_call(written: Written, line: Line, stopping: _Stopping) -> Call:
    name, passes = str(written["station"]), written.get("pass") is not None
    arrival = _read_event(written, "pass" if passes else "arrival")
    departure = _read_event(written, "pass" if passes else "departure")
    planned_dwell = departure.planned - arrival.planned if arrival and departure else 0
    station = line.stations.get(name)
    allowed = _allowed_platforms(written, station, passes) if station else ()
    most = duration(written, "max_dwell", None) if station else 0
    least_stop = stopping.dwell if most is None else max(1, min(stopping.dwell, most))
    return Call(
        station or line.junctions[name],
        passes,
        arrival,
        departure,
        str(given(written, "platform", allowed[0])) if station else None,
        allowed,
        duration(written, "min_dwell", least_stop if passes else planned_dwell),
        most,
        duration(written, "braking", stopping.braking),
        duration(written, "acceleration", stopping.acceleration),
    )


def _read_event(written: Written, key: str) -> Event | None:
    value = written.get(key)
    return None if value is None else Event(parse_clock(value))


def _allowed_platforms(written: Written, station: Station, passes: bool) -> tuple[str, ...]:
    usable = tuple(station.platforms) if passes else station.for_stops
    if written.get("allowed_platforms") is None:
        return usable
    return tuple(name for name in names(written, "allowed_platforms", ()) if name in usable)


def _read_run(written: Written, way: Traversal, start: Event, end: Event) -> Run:
    allowed = names(written, "allowed_tracks", way.open_tracks)
    planned, wait = end.planned - start.planned, way.section.max_wait
    least = duration(written, "min_run", planned)
    return Run(
        way.section,
        way.direction,
        str(given(written, "track", allowed[0])),
        allowed,
        least,
        duration(written, "max_run", None if wait is None else max(planned, least) + wait),
        start,
        end,
    )
