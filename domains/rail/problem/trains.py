"""Trains as alternating stays: at a place, on a section, at a place, and so on."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple, TypeVar

from domains.rail.problem.entity import NEVER, Entity
from domains.rail.problem.line import Place, Section, Track
from recovery.plan.costs import CostCurve

Part = TypeVar("Part", bound=Entity)


@dataclass(frozen=True, eq=False, slots=True)
class Event(Entity):
    """An arrival or a departure. Three fields are published, and a situation sets the rest."""

    planned: int
    max_early: int = 0
    max_late: int = NEVER
    delay: int = 0
    """The seconds by which a `late` incident puts the event off."""
    happened: int = NEVER
    """The event's time, if it is past."""
    is_observed: bool = False
    pinned: int | None = None
    issued: int | None = None
    """The event's time in the issued plan."""
    not_before: int = 0
    """The soonest time for which there is still enough notice, or 0 if that rules nothing out."""

    @property
    def is_past(self) -> bool:
        return self.happened < NEVER


@dataclass(frozen=True, eq=False, slots=True, kw_only=True)
class Stay(Entity):
    """A train's time at one place or on one section."""

    start: Event
    end: Event
    """The stay's end. It is `start` itself at a junction, and where a call has one time."""
    track: Track | None
    """The planned track or platform; None at a junction."""
    allowed: tuple[Track, ...]
    direction: str
    least: int = 0
    most: int = NEVER
    breakdown: int = 0
    issued: Track | None = None
    """The track or platform in the issued plan."""
    taken: Track | None = None
    """The track or platform that the train has entered, if it has."""
    is_booked: bool = True
    """False for a stay in the past that other trains need not keep clear of."""
    is_assigned: bool = False
    """Whether an incident gives the train its platform, which any track then reaches."""


class StopTime(NamedTuple):
    """A row of the feed's stop_times.txt."""

    stop_id: str | None
    sequence: int | None
    arrival: int
    departure: int


@dataclass(frozen=True, eq=False, slots=True, kw_only=True)
class Call(Stay):
    """A train's stop or pass at a place."""

    place: Place
    is_pass: bool
    has_arrival: bool
    has_departure: bool
    braking: int
    acceleration: int
    is_covered: bool = False
    """Whether another train of its turn-round or coupling holds the platform for it."""
    is_skipped: bool = False
    """Whether the call is a pass, but was published as a stop."""
    number: int = -1
    """The call's place among those of the published train, if it is one of them."""
    lost_stop: float | None = None
    """The price of not serving the stop, in place of the timetable's."""
    skips: tuple[bool, ...] = (False, True)
    """What a pin leaves of the choice to skip the stop."""
    is_skip_issued: bool = False
    picks_up: bool = True
    sets_down: bool = True
    stop_id: str | None = None
    stop_sequence: int | None = None
    stop_times: tuple[StopTime, ...] = ()
    """The feed's rows, where the call has other times or stands for several."""

    @property
    def where(self) -> Place:
        return self.place

    @property
    def tracks(self) -> Mapping[str, Track]:
        return self.place.platforms


@dataclass(frozen=True, eq=False, slots=True, kw_only=True)
class Run(Stay):
    """A train's run over a section."""

    section: Section
    headway: int | None
    """The headway behind the train, on a section that has one."""
    headways: tuple[int, ...] = ()
    """The headway on entering for a follower of each `kind`, in place of `headway`."""
    kind: int = 0
    skip_gain: int = 0
    """By how much `least` falls if the train has skipped the stop before."""
    issued_gain: int = 0
    """The seconds that the run gains by a skipped stop in the issued plan."""

    @property
    def where(self) -> Section:
        return self.section

    @property
    def tracks(self) -> Mapping[str, Track]:
        return self.section.tracks


class Detour(NamedTuple):
    """Another way between two calls; or the same way, with some of its stops skipped."""

    number: int
    """The detour's number from 1, as plans give it."""
    first: int
    last: int
    """The places, among the train's calls, of those that the detour leads from and to."""
    calls: tuple[Call, ...]
    """The calls between the detour's two ends."""
    runs: tuple[Run, ...]
    cost: float


class Trip(NamedTuple):
    """How GTFS names a train."""

    id: str | None = None
    start_time: int | None = None
    route: str | None = None
    direction: int | None = None
    skipped: tuple[int, ...] = ()
    """The sequence numbers of the trip's stops that the timetable does not have."""
    date: str | None = None
    """The trip's service day, if that is not the timetable's."""
    exact_times: bool | None = None
    """The feed's `exact_times`, given only for a run of a frequency."""
    copy_of: str | None = None
    """The id of the trip that an added one duplicates."""


class Portion(NamedTuple):
    """A further trip that runs coupled in a train."""

    train: str
    name: str
    trip: Trip
    sequences: tuple[int, ...]
    """The trip's number for each planned stop of the train."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Train(Entity):
    """A train, a part of one or an empty run: its calls, the runs between, and its state."""

    name: str
    priority: float
    cancel_cost: float | None
    calls: tuple[Call, ...]
    runs: tuple[Run, ...]
    """`runs[i]` leads from `calls[i]` to the next."""
    trip: Trip
    delay: CostCurve | None = None
    final_delay: CostCurve | None = None
    """The train's own prices of delay, in place of the timetable's."""
    detours: tuple[Detour, ...] = ()
    taken: Sequence[Detour] = ()
    """The detours that are part of its calls and runs: see `taking`."""
    addition: str | None = None
    """The type of the incident that gives the train its calls: "added_train", "replaced_train"."""
    capacity: int | None = None
    """The passengers that the train holds, in place of the timetable's number."""
    vehicle_type: str | None = None
    allowed_vehicle_types: tuple[str, ...] = ()
    part_of: str | None = None
    """For a part that is not the first: the name of the whole train."""
    like: str | None = None
    """For an empty run: the name of the published train that it follows."""
    ready: int = 0
    """The soonest departure: the vehicle has yet to begin its day, or is not needed sooner."""
    is_reworked: bool = False
    """The train is cut, formed or run otherwise than published, or forms another train."""
    is_stabled: bool = False
    """Whether the vehicle then takes one of the station's sidings for good."""
    is_left: bool = False
    """Whether the vehicle then holds the platform for good."""
    may_skip: bool = False
    """Whether a search weighs skipping its stops. It always does those that are issued so."""
    is_cancelled: bool = False
    """No plan may run the train: a pin cancels it, or its cancellation is settled."""
    is_settled: bool = False
    """The issued plan cancels the train, and it is too late to take that back."""
    is_issued: bool = False
    """The issued plan runs the train."""

    @property
    def whole_name(self) -> str:
        """The name of the whole train, also for a later part of it."""
        return self.part_of or self.name

    @property
    def failure(self) -> int:
        """How long its vehicle is broken down at the origin, if the train has yet to start."""
        origin = self.calls[0]
        return 0 if origin.has_arrival or origin.end.is_past else origin.breakdown

    def taking(self, numbers: Collection[int]) -> "Train":
        """The train on those of its detours that have these numbers. It shares its other stays."""
        detours = sorted((d for d in self.detours if d.number in numbers), key=lambda d: d.first)
        if not detours:
            return self
        calls, runs = [*self.calls], [*self.runs]
        for detour in reversed(detours):
            calls[detour.first + 1 : detour.last] = detour.calls
            runs[detour.first : detour.last] = detour.runs
        return replace(self, calls=tuple(calls), runs=tuple(runs), taken=detours)

    def between(self, first: int, last: int) -> "Train":
        """The train, cut short to run only from one of its calls to another."""
        calls = list(self.calls[first : last + 1])
        instant: dict[str, Any] = {"least": 0, "most": 0}
        if first:
            way = self.runs[first].direction
            origin: dict[str, Any] = {"start": calls[0].end, "has_arrival": False, "breakdown": 0}
            calls[0] = replace(calls[0], direction=way, is_pass=False, **origin, **instant)
        if last < len(self.runs):
            terminus: dict[str, Any] = {"end": calls[-1].start, "has_departure": False}
            calls[-1] = replace(calls[-1], is_pass=False, **terminus, **instant)
        detours = tuple(
            detour._replace(first=detour.first - first, last=detour.last - first)
            for detour in self.detours
            if first <= detour.first and detour.last <= last
        )
        return replace(self, calls=tuple(calls), runs=self.runs[first:last], detours=detours)

    def place_of(self, number: int) -> int:
        """Where the call with this number is among the train's own, if it takes no detour."""
        return number - self.calls[0].number

    def call(self, number: int) -> Call:
        """The call with this number."""
        return self.calls[self.place_of(number)]

    def stretch(self, first: int, last: int) -> "Train":
        """The train, cut short to run between the calls with these numbers."""
        if last - first == len(self.runs):
            return self
        return self.between(self.place_of(first), self.place_of(last))

    def stays(self) -> list[Call | Run]:
        """The train's calls and runs, in running order."""
        return [*self._stays]

    def possible_stays(self) -> Iterator[Call | Run]:
        """The train's stays, and those of its detours."""
        yield from self.stays()
        for detour in self.detours:
            yield from detour.calls
            yield from detour.runs

    def events(self) -> list[Event]:
        """The train's events in running order."""
        return [*self._events]

    def own(self, part: Part) -> Part | None:
        """This train's copy of an event or a stay. None if it has been cut off."""
        found: Part | None = self._parts.get(part.key)
        return found

    @cached_property
    def keys(self) -> tuple[object, ...]:
        """Its own key, and those of its possible stays and their events."""
        parts = (part for stay in self.possible_stays() for part in (stay, stay.start, stay.end))
        return self.key, *dict.fromkeys(part.key for part in parts)

    @cached_property
    def places(self) -> tuple[Place | Section, ...]:
        """Those of its possible stays."""
        return tuple(stay.where for stay in self.possible_stays())

    @cached_property
    def _stays(self) -> tuple[Call | Run, ...]:
        pairs = zip(self.runs, self.calls[1:], strict=True)
        return self.calls[0], *(stay for pair in pairs for stay in pair)

    @cached_property
    def _events(self) -> tuple[Event, ...]:
        return tuple(dict.fromkeys(e for call in self.calls for e in (call.start, call.end)))

    @cached_property
    def _parts(self) -> dict[object, Any]:
        return {part.key: part for part in (*self.stays(), *self.events())}


def way_of(calls: Sequence[Call]) -> str:
    """The first and last place of some calls, joined by a dash."""
    return f"{calls[0].place.name} - {calls[-1].place.name}"
