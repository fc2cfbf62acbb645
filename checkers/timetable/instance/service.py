"""The service that stands when a plan is made: the issued one, or else the published.

It is what the past is worked out from, and what says which changes are still open.

A train that is observed where the issued plan does not run it counts as issued whole. It keeps an
issued formation at its origin, or else has a vehicle of its own, and keeps an issued turn-round at
its terminus. A turn-round that the situation frees of its rules still hands its vehicle on.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator
from itertools import pairwise
from typing import NamedTuple

from checkers.timetable.instance.fleet import OWN_VEHICLE, Fleet, Formation
from checkers.timetable.instance.issued import issue, issue_as_planned
from checkers.timetable.instance.line import Line
from checkers.timetable.instance.links import Links, TurnRound, vehicles
from checkers.timetable.instance.parts import empty_run, part_of, stretch
from checkers.timetable.instance.prices import read_service_prices
from checkers.timetable.instance.trains import Call, Stop, Train, read_train
from checkers.timetable.passengers.prices import read_passenger_prices
from checkers.timetable.plan_file import WrittenTrain
from checkers.timetable.values import Written, duration, given


class _Entry(NamedTuple):
    """A part or an empty run as it was issued, by the numbers of its first and last call."""

    written: WrittenTrain
    train: Train
    first: int
    last: int

    @property
    def start(self) -> Stop:
        return self.train.name, self.first

    @property
    def end(self) -> Stop:
        return self.train.name, self.last


class Failure(NamedTuple):
    """A vehicle's breakdown at the origin of the train that it was to form."""

    until: int
    duration: int


class Service:
    """It is read in steps, between which incidents cut the trains short and the past is marked."""

    def __init__(self, data: Written, line: Line, trains: dict[str, Train], links: Links) -> None:
        self._line, self._defaults = line, given(data, "defaults", {})
        self._written = {str(train["name"]): train for train in data["trains"]}
        self._late = {str(i["train"]) for i in given(data, "incidents", ()) if i["type"] == "late"}
        self._entries: dict[Train, list[_Entry]] = {}
        self._turn_rounds: list[TurnRound] = []
        self._splitting: list[Stop] = []
        """Where observed trains have left a coupling, which they can only as published."""
        self.fleet = Fleet(data, line, trains, links)
        self._share = read_passenger_prices(data).train_share
        prices = read_service_prices(data)
        self.prices = prices._replace(cut=prices.cut * self._share)
        self.skip_gain = duration(self._defaults, "skip_gain", 0)
        self.parts: list[Train] = []
        """Train by train, and then the empty runs."""
        self.formations: dict[Stop, Formation] = {}
        """By the first stop of each of those, unless its vehicle no longer comes."""
        self.starts: set[Stop] = set()
        self.ends: set[Stop] = set()
        self.skips: set[Call] = set()
        self.stabled: set[Stop] = set()
        """The arrivals with which a vehicle ends its day."""
        self.put_away: set[Stop] = set()
        self.freed: set[tuple[Stop, Formation]] = set()
        """The turn-rounds that hand a vehicle on, but are free of their rules."""
        self._failures: dict[object, Failure] = {}
        self._failed: list[tuple[Train, Formation | None, int | None]] = []
        """The trains with a breakdown at the origin, their formation and their own delay there."""
        self.may_have_own: set[Stop] = set()
        self.coupled_starts: set[Stop] = set()
        self.coupled_ends: set[Stop] = set()

    def published_train(self, name: str) -> Train | None:
        """A train as no incident has touched it, for an empty run to follow."""
        written = self._written.get(name)
        return read_train(written, self._line, self._defaults) if written else None

    def lost_stop(self, train: Train, call: Call) -> float:
        """What it costs not to serve a stop."""
        written = self._written[train.whole.name]
        usual = given(written, "lost_stop", self.prices.lost_stop)
        price: float = given(written["calls"][call.number], "lost_stop", usual)
        return train.priority * price * self._share

    def ends_early(self, train: Train) -> bool:
        """Whether an incident has cut off the train's end."""
        return train.calls[-1].number < len(self._written[train.name]["calls"]) - 1

    def add_issued(self, trains: dict[str, Train], plan: list[WrittenTrain] | None) -> None:
        """Writes the issued plan on the trains, before incidents cut them short."""
        listed = defaultdict[str, list[WrittenTrain]](list)
        for written in plan or ():
            if written.like is None:
                listed[written.part_of or written.name].append(written)
        for name, train in trains.items():
            if plan is None:
                self._entries[train] = [_whole(train, WrittenTrain(name, None))]
            elif name in listed or train.is_added:
                self._entries[train] = self._issue_parts(train, listed[name])
        for written in plan or ():
            if written.like is not None and written.name not in trains:
                self._issue_empty_run(written, written.like)

    def _issue_parts(self, train: Train, listed: list[WrittenTrain]) -> list[_Entry]:
        """A train that was added or given other calls since counts as issued as it is planned."""
        found = [
            (written, stretch(train.way(set(written.detours)), written.calls, passing=("end",)))
            for written in listed
            if written.calls
        ]
        entries = sorted(
            (_Entry(w, train, way[0][1].number, way[-1][1].number) for w, way in found if way),
            key=lambda entry: entry.first,
        )
        overlap = any(one.last >= other.first for one, other in pairwise(entries))
        if not listed or len(entries) < len(found) or overlap:
            issue_as_planned(train)
            return [_whole(train, listed[0] if listed else WrittenTrain(train.name, None))]
        train.issued_detours = [number for written, _ in found for number in written.detours]
        for written, way in found:
            issue(way, written.calls or [])
            for ((_, call), (run, _)), own in zip(pairwise(way), written.calls or (), strict=False):
                if own.skipped and run and not (call.is_skipped or call.breakdown):
                    self.skips.add(call)
                    run.issued_gain = run.gain(self.skip_gain)
        return entries

    def _issue_empty_run(self, written: WrittenTrain, name: str) -> None:
        like, calls = self.published_train(name), written.calls or []
        if like and (way := stretch(like.way(()), calls)):
            first, last = way[0][1].number, way[-1][1].number
            run = empty_run(written.name, like, first, last, calls[0].departure or 0)
            issue(run.way(()), calls)
            self._entries[run] = [_Entry(written, run, first, last)]

    def stand(self, trains: dict[str, Train], links: Links, is_issued: bool) -> list[TurnRound]:
        """Finds the parts that incidents have left, and returns the turn-rounds between them."""
        self._read_couplings(links)
        entries = [entry for own in self._entries.values() for entry in own]
        ends = {entry.written.name: entry.end for entry in entries}
        issued = {e.start: self.fleet.formation(e.written, e.start, ends) for e in entries}
        for train in trains.values():
            self._add_parts(train, is_issued)
        entries = [entry for own in self._entries.values() for entry in own]
        forming = {own.arrival for entry in entries if (own := issued.get(entry.start))}
        self.stabled = {entry.end for entry in entries} - forming
        self.parts += (train for train in self._entries if train.like)
        self._link(issued | {start: self.fleet.published[start] for start in self._splitting})
        self.may_have_own |= {start for start, own in issued.items() if own == OWN_VEHICLE}
        for train in (trains[name] for name in self._late & trains.keys()):
            formations = self.fleet.published.get(train.start), issued.get(train.start)
            if train.calls[0].number or any(self._is_cut_off(own, trains) for own in formations):
                self.may_have_own.add(train.start)
        for train in trains.values():
            if (origin := train.calls[0]).breakdown and not origin.arrival:
                formation = issued.get(train.start) or self.fleet.published.get(train.start)
                self._failed.append((train, formation, origin.entry.late_by))
        return list(self._turn_rounds)

    def failure(self, formation: Formation, start: Stop) -> Failure | None:
        """The breakdown of the vehicle that a working gets in this way."""
        return self._failures.get(_source(formation, start))

    def _is_cut_off(self, formation: Formation | None, trains: dict[str, Train]) -> bool:
        """Whether an incident has taken away the arrival that was to bring the vehicle."""
        if not formation or not formation.arrival or formation.arrival[0] not in self._written:
            return False
        name, number = formation.arrival
        train = trains.get(name)
        return not train or not train.calls[0].number < number <= train.calls[-1].number

    def _read_couplings(self, links: Links) -> None:
        for arriving, leaving, turn in links.splits_and_merges:
            self._splitting += (train.start for train in leaving if train.is_observed)
            if turn:
                self.fleet.publish(turn)
            for train in () if turn else leaving:
                if self.fleet.published[train.start].arrival:
                    self.fleet.published[train.start] = OWN_VEHICLE
            if turn and len(arriving) + len(leaving) > 2:
                self.coupled_ends |= {train.end for train in arriving}
                self.coupled_starts |= {train.start for train in leaving}

    def _add_parts(self, train: Train, is_issued: bool) -> None:
        entries = self._entries.get(train, [])
        parts = list(_what_is_left(train, entries))
        if train.is_observed and _observed([train]) - _observed(parts):
            written = WrittenTrain(train.name, None)
            whole = _Entry(written, train, train.calls[0].number, train.calls[-1].number)
            entries, parts = [whole], [train]
            self._entries[train] = entries
        self.parts += parts
        self.starts.update(own.start for own in entries)
        self.ends.update(own.end for own in entries)
        self.starts.update(part.start for part in parts)
        self.ends.update(part.end for part in parts)
        if entries and is_issued:
            train.issued_ends = entries[0].first, entries[-1].last

    def _link(self, issued: dict[Stop, Formation | None]) -> None:
        """Keeps each formation whose vehicle still comes."""
        arrivals, waiting = {part.end: part for part in self.parts}, dict(self.fleet.vehicles)
        for part in self.parts:
            formation, station = issued.get(part.start), part.calls[0].place
            if formation is None:
                continue
            if formation.arrival:
                feeder = arrivals.pop(formation.arrival, None)
                if not feeder or feeder.calls[-1].place is not station:
                    continue
                self._turn_rounds.append(self.fleet.turn_round(feeder, part, formation.shunted))
            elif formation.vehicle is not None:
                vehicle = waiting.pop(formation.vehicle, None)
                if not vehicle or vehicle.station != station.name:
                    continue
            self.formations[part.start] = formation
        # An issued plan that is not valid may have trains that form each other.
        worked = vehicles(self.parts, self._turn_rounds)
        self._turn_rounds = [turn for turn in self._turn_rounds if turn.first in worked]

    def note_past(self, binding: Collection[TurnRound]) -> None:
        """Finds what the past has settled. `binding` are the turn-rounds that keep their rules."""
        bound = {turn.second for turn in binding}
        self.freed = {
            (turn.second.start, Formation(turn.first.end, turn.shunted))
            for turn in self._turn_rounds
            if turn.second not in bound
        }
        for train, formation, late_by in self._failed:
            leaves, duration = train.calls[0].entry, train.calls[0].breakdown or 0
            if not leaves.is_past:
                leaves.late_by, source = late_by, _source(formation or OWN_VEHICLE, train.start)
                self._failures[source] = Failure(leaves.planned + duration, duration)
        is_shunted = {turn.first: turn.shunted for turn in self._turn_rounds}
        for part in self.parts:
            if (end := part.calls[-1]).entry.is_past and (
                is_shunted[part] if part in is_shunted else self._has_left_platform(end)
            ):
                self.put_away.add(part.end)
            for call in part.calls[0], part.calls[-1]:
                if whole := call.original:
                    whole.assigned, whole.allowed_platforms = call.assigned, call.allowed_platforms
                    whole.is_doubled = call.is_doubled

    def _has_left_platform(self, end: Call) -> bool:
        """Whether a vehicle that has arrived with no train to form is taken to be gone."""
        return self.fleet.can_stable(end.place.name) or any(
            call.place is end.place
            and call.past_platform == end.past_platform
            and (call.entry.happened_at or 0) > (end.entry.happened_at or 0)
            for part in self.parts
            for call in part.calls
        )


def _source(formation: Formation, start: Stop) -> object:
    """What tells one vehicle from another at a station."""
    return formation.arrival or formation.vehicle or ("own", start)


def _whole(train: Train, written: WrittenTrain) -> _Entry:
    return _Entry(written, train, 0, len(train.calls) - 1)


def _what_is_left(train: Train, entries: list[_Entry]) -> Iterator[Train]:
    """Each issued part, less what incidents have cut off."""
    for written, _, first, last in entries:
        first, last = max(first, train.calls[0].number), min(last, train.calls[-1].number)
        if first < last:
            yield part_of(train, first, last, written.name)


def _observed(trains: list[Train]) -> set[object]:
    events = (event for train in trains for call in train.calls for _, event in call.events())
    return {event for event in events if event.observed is not None}
