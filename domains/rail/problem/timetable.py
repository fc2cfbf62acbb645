"""A timetable: as it was published, or as it stands in a situation."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, partial

from domains.rail.features import (
    CAPACITIES,
    COUPLINGS,
    DEPENDENCIES,
    DETOURS,
    EARLY_RUNNING,
    LATEST_TIMES,
    LINE_WAITS,
    PASSENGERS,
    PINS,
    SERVICE_CHANGES,
)
from domains.rail.problem.entity import NEVER
from domains.rail.problem.line import Frequency, Line, Stop
from domains.rail.problem.links import Connection, Coupling, TurnRound, Vehicle
from domains.rail.problem.passengers.travel import Travel
from domains.rail.problem.prices import Prices
from domains.rail.problem.remembering import remembered
from domains.rail.problem.service.workings import Service, Working
from domains.rail.problem.trains import Call, Event, Portion, Stay, Train, Trip
from recovery.plan.changes import Change


@dataclass(frozen=True, eq=False, kw_only=True)
class Timetable:
    """A line with its trains, their links and the prices; in a situation, also the day so far."""

    title: str | None
    line: Line
    prices: Prices
    notice: int
    """How long before an event it can still be brought forward, or its train be reinstated."""
    least_hold: int
    """The shortest wait or delay that is worth an order."""
    braking: int = 0
    acceleration: int = 0
    """The default losses of a stop, for the trains that incidents add."""
    trains: tuple[Train, ...]
    turn_rounds: tuple[TurnRound, ...]
    """The turn-rounds, with the one that holds the platform for each coupling."""
    connections: tuple[Connection, ...]
    """Connections, dependencies and couplings; in a situation also pins, less the past."""
    couplings: tuple[Coupling, ...] = ()
    """The couplings of more than two trains, as published."""
    spares: tuple[Vehicle, ...] = ()
    travel: Travel = field(default_factory=Travel)
    frequencies: tuple[Frequency, ...] = ()
    """The prices of long gaps. Trains of priority 0 do not count for them."""
    date: str | None = None
    timezone: str | None = None
    cancelled_trips: tuple[Trip, ...] = ()
    """Trips of the GTFS feed that were cancelled before the timetable was written."""
    stops: Mapping[str, Stop] = field(default_factory=dict)
    """What each GTFS stop_id stands for."""
    portions: tuple[Portion, ...] = ()

    now: int = 0
    withdrawn: tuple[Train, ...] = ()
    """The published trains that incidents cancel. They are not among `trains`."""
    is_continued: bool = False
    """Whether a plan has been issued."""
    has_pins: bool = False
    notes: tuple[str, ...] = ()
    """What had to be assumed, or follows from the situation and may come as a surprise."""
    whole: "Timetable | None" = field(default=None, repr=False)
    """If a service is worked: the trains as incidents leave them, and the issued empty runs."""
    service: Service | None = field(default=None, repr=False)
    service_changes: tuple[Change, ...] = ()
    """What the service costs in itself."""
    origin: "Timetable | None" = field(default=None, repr=False)

    @property
    def published(self) -> "Timetable":
        """The timetable before any situation."""
        return self.origin or self

    @property
    def uncut(self) -> "Timetable":
        """The timetable before a plan cuts or cancels any train of it."""
        return self.whole or self

    @cached_property
    def cancelled(self) -> list[Train]:
        """The trains of which the service runs no part. They are not among `trains`."""
        return [own for own in self.uncut.trains if not own.like and own.name not in self.named]

    @cached_property
    def named(self) -> Mapping[str, Train]:
        return {train.name: train for train in self.trains}

    @cached_property
    def vehicles(self) -> list[list[Train]]:
        """Each vehicle's trains, in order."""
        vehicles = [[train] for train in self.trains if not self.turn_before(train)]
        for vehicle in vehicles:
            while turn := self.turn_after(vehicle[-1]):
                vehicle.append(turn.second)
        return vehicles

    def working_of(self, train: Train) -> Working:
        """What the service says of a part or an empty run."""
        assert self.service, "The timetable is worked."
        parts = self.service.by_train[train.whole_name]
        return next(own for own in parts if own.first == train.calls[0].number)

    def turn_before(self, train: Train) -> TurnRound | None:
        return self._turns.get((train.name, "before"))

    def turn_after(self, train: Train) -> TurnRound | None:
        return self._turns.get((train.name, "after"))

    @cached_property
    def _turns(self) -> dict[tuple[str, str], TurnRound]:
        before = {(turn.second.name, "before"): turn for turn in self.turn_rounds}
        return before | {(turn.first.name, "after"): turn for turn in self.turn_rounds}

    def leaving(self, train: Train, stay: Stay) -> Event:
        """The event that frees a stay's track: the next train's, if the vehicle turns there."""
        turn = self.turn_after(train) if stay is train.calls[-1] else None
        return turn.second.calls[0].end if turn and not turn.shunted else stay.end

    def with_trains(self, trains: Iterable[Train]) -> "Timetable":
        """The timetable with copies of some of its trains, less the links that these have lost."""
        named = {train.name: train for train in trains}
        links = (
            link.between(named[link.feeder.name], named[link.onward.name])
            for link in self.connections
            if link.feeder.name in named and link.onward.name in named
        )
        turns = (
            turn._replace(first=first, second=second)
            for turn in self.turn_rounds
            if (first := named.get(turn.first.name)) and (second := named.get(turn.second.name))
            if first.calls[-1].key is turn.first.calls[-1].key
            and second.calls[0].key is turn.second.calls[0].key
        )
        return replace(
            self,
            trains=tuple(named.values()),
            connections=tuple(filter(None, links)),
            turn_rounds=tuple(turns),
        )

    def with_added(self, trains: Iterable[Train]) -> "Timetable":
        """The timetable with further trains, each in place of any that has its name.

        Such a one has no connections, and keeps the turn-rounds at the stations where it still
        starts or ends.
        """
        if not (added := {train.name: train for train in trains}):
            return self
        named = {**self.named, **added}
        turns = (
            turn._replace(first=first, second=second)
            for turn in self.turn_rounds
            for first, second in [(named[turn.first.name], named[turn.second.name])]
            if first.calls[-1].place is second.calls[0].place is turn.first.calls[-1].place
        )
        links = (c for c in self.connections if not added.keys() & {c.feeder.name, c.onward.name})
        return replace(
            self,
            trains=tuple(named.values()),
            turn_rounds=tuple(turns),
            connections=tuple(links),
        )

    @cached_property
    def coupled(self) -> Mapping[Call, Train]:
        """The calls at which trains split or merge."""
        ties = [link for link in self.connections if link.kind == "coupling"]
        return {t.arrival: t.feeder for t in ties} | {t.departure: t.onward for t in ties}

    @cached_property
    def linked_calls(self) -> frozenset[object]:
        """The keys of the calls that connections and dependencies name."""
        calls = (call for link in self.connections for call in (link.arrival, link.departure))
        return frozenset(call.key for call in calls)

    def can_skip(self, train: Train, call: Call) -> bool:
        """Whether a plan may skip this stop, pins apart."""
        is_stop = not call.is_pass and call is not train.calls[0] and call is not train.calls[-1]
        is_free = not call.breakdown and call.key not in self.published.linked_calls
        return is_stop and is_free and self.prices.service is not None

    def noting(self, notes: Iterable[str]) -> "Timetable":
        return replace(self, notes=(*self.notes, *notes))

    def features(self) -> list[str]:
        """What the timetable uses that some methods lack."""
        places = {place for train in self.trains for place in train.places}
        limits = [remembered(own, "limits", None, partial(_limits, own)) for own in self.trains]
        used = {
            CAPACITIES: any(any(place.capacity[:2]) for place in places)
            or any(turn.sidings for turn in self.turn_rounds),
            COUPLINGS: any(link.kind == "coupling" for link in self.published.connections),
            DEPENDENCIES: any(link.kind == "dependency" for link in self.connections),
            DETOURS: any(train.detours for train in self.trains),
            LATEST_TIMES: any(has_latest for has_latest, _ in limits),
            EARLY_RUNNING: any(may_be_early for _, may_be_early in limits),
            LINE_WAITS: any(
                self.prices.waiting_on_line(run, self.now).pieces
                for train in self.trains
                if train.calls[0].end.is_past and not train.calls[-1].start.is_past
                for run in train.runs
                if run.taken and not run.end.is_past
            ),
            PINS: self.has_pins,
            PASSENGERS: bool(self.travel.demand),
            SERVICE_CHANGES: self.prices.service is not None,
        }
        return [feature for feature, is_used in used.items() if is_used]


def _limits(train: Train) -> tuple[bool, bool]:
    """Whether any event of a train has a latest time, and whether any may be early."""
    events = [event for stay in train.possible_stays() for event in (stay.start, stay.end)]
    return any(e.max_late < NEVER for e in events), any(e.max_early for e in events)
