"""A timetable as the models see it: numbered times, and the stays between them.

A stay is the thesis's event k: one train on one section or at one station. It ends at the very time
at which the next begins, which makes equation 4.2 needless.
"""

from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from domains.rail.model.graph import NEVER
from domains.rail.problem.line import Place, Section, Track
from domains.rail.problem.timetable import Timetable
from domains.rail.problem.trains import Call, Event, Run, Train
from domains.rail.problem.windows import Window
from recovery.plan.costs import CostCurve, Piece


class NumberedStay(NamedTuple):
    """A stay, with the numbers of its train and its times."""

    train: int
    source: Call | Run
    begin: int
    end: int
    leaves: int
    """The time that frees the track: later than `end` where the vehicle turns round."""
    occupies: bool
    """False if the train that forms this one holds the platform for it."""
    tracks: list[Track]
    change_cost: float
    least: int
    """The least duration, without speed restrictions and stops that may be chosen."""
    most: int
    headway: int | None = None

    @property
    def has_duration(self) -> bool:
        return self.begin != self.end and not self.source.end.is_past

    def slowed_by(self, window: Window) -> int:
        """What the speed restrictions of a window add to the stay's least duration."""
        return max(0, window.min_run - self.source.least) if self.has_duration else 0

    def excused_by(self, window: Window) -> int:
        """What the speed restrictions of a window add to the stay's greatest duration."""
        return max(0, window.min_run - self.most)


class Stop(NamedTuple):
    """An unplanned stop that a train may or must make."""

    is_forced: bool
    least: int


class Link(NamedTuple):
    """A connection, between two times."""

    trains: tuple[int, int]
    arrival: int
    departure: int
    least: int
    most: int
    break_cost: float | None


class Turn(NamedTuple):
    """A turn-round, between two stays."""

    last: int
    first: int
    least: int
    is_shunted: bool
    has_own_time: bool
    """Whether freeing the platform is a time of its own: the next train may be cancelled."""


class Numbering:
    """A timetable's times, stays, links and turn-rounds, by number."""

    def __init__(self, timetable: Timetable) -> None:
        self.timetable, self.trains = timetable, timetable.trains
        self.number_of = {train: i for i, train in enumerate(self.trains)}
        self.events: list[Event] = []
        self.time_of: dict[Event, int] = {}
        self.stays: list[NumberedStay] = []
        self.stays_of: list[range] = []
        self.vehicle_of = {
            self.number_of[train]: number
            for number, vehicle in enumerate(timetable.vehicles)
            for train in vehicle
        }
        self.cancel_costs = {self.number_of[t]: t.cancel_cost or 0 for t in self._cancellable()}
        for train in self.trains:
            for call in train.calls:
                for event in {call.start: None, call.end: None}:
                    self.time_of[event] = len(self.events)
                    self.events.append(event)
        for train in self.trains:
            self._add_stays(train)
        self.stops = {k: stop for k, stay in enumerate(self.stays) if (stop := _stop(stay.source))}
        self.curves = [dict(self._curves(train)) for train in self.trains]
        """For each train, the price of each time that has one."""
        self.links = list(self._links())
        self.turns = list(self._turns())

    @cached_property
    def has_whole_prices(self) -> bool:
        """Whether every price, and so every plan's cost, is a whole number."""
        pieces = (piece for own in self.curves for curve in own.values() for piece in curve.pieces)
        prices = [price for piece in pieces for price in (piece.rate, piece.step)]
        prices += [stay.change_cost for stay in self.stays]
        prices += [link.break_cost or 0 for link in self.links]
        prices += [*self.cancel_costs.values(), self.timetable.prices.unplanned_stop]
        return all(price % 1 == 0 for price in prices)

    def by_place(self) -> dict[Place | Section, list[int]]:
        """The stays that occupy each station or section, in their original order (L_j)."""
        groups = defaultdict(list)
        for k in sorted(range(len(self.stays)), key=self._original_turn):
            if (stay := self.stays[k]).occupies:
                source = stay.source
                groups[source.place if isinstance(source, Call) else source.section].append(k)
        return groups

    def gaps(self, ahead: int, behind: int) -> list[tuple[int, int, int]]:
        """What it takes for two stays to share a track: pairs of times, and the gaps between."""
        first, second = self.stays[ahead], self.stays[behind]
        track = first.tracks[0]
        if first.source.direction != second.source.direction:
            return [(first.leaves, second.begin, track.opposite_separation)]
        if first.headway:
            headway = first.headway
            return [(first.begin, second.begin, headway), (first.end, second.end, headway)]
        return [(first.leaves, second.begin, track.separation)]

    def time_lost_to_stops(self, k: int) -> list[tuple[int, int]]:
        """For a run: the unplanned stops beside it, each with the seconds that it adds."""
        if isinstance(self.stays[k].source, Call):
            return []
        beside = [(n, self.stays[n].source) for n in (k - 1, k + 1) if n in self.stops]
        return [
            (n, call.acceleration if n < k else call.braking)
            for n, call in beside
            if isinstance(call, Call)
        ]

    def routes(self) -> Iterator[tuple[int, Track, list[Track]]]:
        """Each stay and track from which the next stay cannot take all its tracks, and the rest."""
        for train, numbers in zip(self.trains, self.stays_of, strict=True):
            places = {event: call.place for call in train.calls for event in (call.start, call.end)}
            for k, then in pairwise(numbers):
                stay, following = self.stays[k], self.stays[then]
                place = places[stay.source.end]
                for track in stay.tracks:
                    reached = [other for other in following.tracks if _joins(place, track, other)]
                    if len(reached) < len(following.tracks):
                        yield k, track, reached

    def _cancellable(self) -> Iterator[Train]:
        firm = [link for link in self.timetable.connections if link.break_cost is None]
        needed = {train for link in firm for train in (link.feeder, link.onward)}
        for vehicle in self.timetable.vehicles:
            for train in reversed(vehicle):
                if train.cancel_cost is None or train in needed or train.calls[0].start.is_past:
                    break
                yield train

    def _add_stays(self, train: Train) -> None:
        first, prices = len(self.stays), self.timetable.prices
        for source in train.stays():
            if source.track is None:
                continue
            is_run = isinstance(source, Run)
            stay = NumberedStay(
                self.number_of[train],
                source,
                self.time_of[source.start],
                self.time_of[source.end],
                self._leaving(train, source),
                source.is_booked and not (isinstance(source, Call) and source.is_covered),
                [source.taken] if source.taken else list(source.allowed),
                prices.track_change if is_run else prices.platform_change,
                _least(source),
                NEVER if source.end.is_past else source.most,
                source.headway if isinstance(source, Run) else None,
            )
            self.stays.append(stay)
        self.stays_of.append(range(first, len(self.stays)))

    def _leaving(self, train: Train, source: Call | Run) -> int:
        turn = self.timetable.turn_after(train)
        if source is not train.calls[-1] or not turn or turn.shunted:
            return self.time_of[source.end]
        if self.number_of[turn.second] not in self.cancel_costs:
            return self.time_of[turn.second.calls[0].end]
        self.events.append(Event(source.end.planned))
        return len(self.events) - 1

    def _curves(self, train: Train) -> Iterator[tuple[int, CostCurve]]:
        for call in train.calls:
            event = call.end if call is train.calls[0] else call.start
            merged = defaultdict[int, list[float]](lambda: [0, 0])
            for start, rate, step in self.timetable.prices.delay_at(train, call).pieces:
                merged[event.planned + start][0] += rate
                merged[event.planned + start][1] += step
            if pieces := tuple(Piece(start, *due) for start, due in merged.items() if any(due)):
                yield self.time_of[event], CostCurve(pieces)

    def _links(self) -> Iterator[Link]:
        for link in self.timetable.connections:
            trains = self.number_of[link.feeder], self.number_of[link.onward]
            times = self.time_of[link.arrival.start], self.time_of[link.departure.end]
            yield Link(trains, *times, link.least, link.most, link.break_cost)

    def _turns(self) -> Iterator[Turn]:
        """The turn-rounds. Those of one vehicle come in order."""
        for vehicle in self.timetable.vehicles:
            for turn in filter(None, map(self.timetable.turn_after, vehicle)):
                last = self.stays_of[self.number_of[turn.first]][-1]
                first = self.stays_of[self.number_of[turn.second]][0]
                least = 0 if turn.second.calls[0].end.is_past else turn.min_time
                has_own_time = self.stays[last].leaves >= len(self.time_of)
                yield Turn(last, first, least, turn.shunted, has_own_time)

    def _original_turn(self, k: int) -> int:
        """A stay's key in the original order. What has happened goes first."""
        event = self.stays[k].source.start
        return event.happened if event.is_past else self.timetable.now + event.planned


def _stop(source: Call | Run) -> Stop | None:
    if isinstance(source, Run) or not source.is_pass:
        return None
    if source.end.is_past:
        return Stop(True, 0) if source.end.happened > source.start.happened else None
    if not source.most:
        return None
    return Stop(bool(source.breakdown), max(source.least, source.breakdown, 1))


def _least(source: Call | Run) -> int:
    if source.end.is_past or source.start is source.end:
        return 0
    if isinstance(source, Call) and source.is_pass:
        return stop.least if (stop := _stop(source)) and stop.is_forced else 0
    return source.least + source.breakdown


def _joins(place: Place, one: Track, other: Track) -> bool:
    if place.is_junction:
        return place.joins(one, other)
    return one.leads_to(place, other) and other.leads_to(place, one)
