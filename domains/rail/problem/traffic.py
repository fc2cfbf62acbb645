"""The published timetable by place and time, to look up the trains that are near another."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from domains.rail.problem.entity import NEVER
from domains.rail.problem.line import Place, Section
from domains.rail.problem.timetable import Timetable
from domains.rail.problem.trains import Call, Run, Train


class _Tie(NamedTuple):
    """When a call may start or end, for another train to run as published."""

    partner: Train
    is_of_end: bool = False
    earliest: int = NEVER
    latest: int = 0
    """By default, no time is safe."""


class Traffic:
    """Who is where in the published timetable, and which trains are tied to each other."""

    def __init__(self, timetable: Timetable) -> None:
        self.timetable = timetable
        self._ties = defaultdict[object, list[_Tie]](list)
        """Those of the connections and turn-rounds at each call, by its key."""
        for key, tie in _ties(timetable):
            self._ties[key].append(tie)
        self._turning = {
            call: (turn.first.calls[-1].start.planned, turn.second.calls[0].end.planned)
            for turn in timetable.turn_rounds
            if not turn.shunted or turn.sidings
            for call in (turn.first.calls[-1], turn.second.calls[0])
        }
        stays = defaultdict[Place | Section, list[tuple[int, int, Train]]](list)
        self.gaps = defaultdict[Place | Section, int](int)
        """The longest time by which a rule parts two trains at each place."""
        for train in timetable.trains:
            for stay in train.stays():
                where = stay.where
                stays[where].append((*self.span(stay), train))
                if isinstance(stay, Run) and stay.headway:
                    self.gaps[where] = max(self.gaps[where], stay.headway)
        for where, own in stays.items():
            own.sort(key=_start)
            tracks = (where.platforms if isinstance(where, Place) else where.tracks).values()
            separations = (max(t.separation, t.opposite_separation) for t in tracks)
            self.gaps[where] = max(self.gaps[where], *separations, 1)
        self._stays = stays
        self._longest = {where: max(b - a for a, b, _ in own) for where, own in stays.items()}

    def partners(self, train: Train) -> Iterator[Train]:
        """The trains that a connection or a turn-round ties to a train."""
        return (tie.partner for call in train.calls for tie in self._ties.get(call.key, ()))

    def strained(self, stay: Call | Run, start: int, end: int) -> Iterator[Train]:
        """The partners that might not run as published if a stay had these times."""
        for partner, is_of_end, earliest, latest in self._ties.get(stay.key, ()):
            if not earliest <= (end if is_of_end else start) <= latest:
                yield partner

    def span(self, stay: Call | Run) -> tuple[int, int]:
        """A stay's published times. One that ends or begins a turn-round has all of that."""
        turning = self._turning.get(stay) if isinstance(stay, Call) else None
        return turning or (stay.start.planned, stay.end.planned)

    def at(self, where: Place | Section, start: int, end: int) -> Iterator[Train]:
        """The trains that are at a place so near to a period that a rule might part them."""
        stays, gap = self._stays[where], self.gaps[where]
        first = bisect_left(stays, start - gap - self._longest.get(where, 0), key=_start)
        for _, leaves, train in stays[first : bisect_right(stays, end + gap, key=_start)]:
            if leaves + gap >= start:
                yield train


def _ties(timetable: Timetable) -> Iterator[tuple[object, _Tie]]:
    for link in timetable.connections:
        onward, feeder = _Tie(link.onward), _Tie(link.feeder)
        if link.kind != "coupling":  # whose trains also share a platform
            earlier, later = link.earlier.planned, link.later.planned
            onward = _Tie(link.onward, link.from_departure, later - link.most, later - link.least)
            feeder = _Tie(
                link.feeder, not link.to_arrival, earlier + link.least, earlier + link.most
            )
        yield link.arrival.key, onward
        yield link.departure.key, feeder
    for turn in timetable.turn_rounds:
        last, first = turn.first.calls[-1], turn.second.calls[0]
        if turn.shunted and turn.sidings is None:
            yield last.key, _Tie(turn.second, True, 0, first.start.planned - turn.min_time)
            yield first.key, _Tie(turn.first, False, last.end.planned + turn.min_time, NEVER)
        else:
            yield last.key, _Tie(turn.second)
            yield first.key, _Tie(turn.first)


def _start(stay: tuple[int, int, Train]) -> int:
    return stay[0]
