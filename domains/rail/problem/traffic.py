"""The published timetable by place and time, to look up the trains that are near another."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator

from domains.rail.problem.line import Place, Section
from domains.rail.problem.timetable import Timetable
from domains.rail.problem.trains import Call, Run, Train


class Traffic:
    """Who is where in the published timetable, and which trains are tied to each other."""

    def __init__(self, timetable: Timetable) -> None:
        self.timetable = timetable
        self.tied = defaultdict[object, list[Train]](list)
        """The other trains of the connections and turn-rounds at each call, by its key."""
        for link in timetable.connections:
            self.tied[link.arrival.key].append(link.onward)
            self.tied[link.departure.key].append(link.feeder)
        for turn in timetable.turn_rounds:
            self.tied[turn.first.calls[-1].key].append(turn.second)
            self.tied[turn.second.calls[0].key].append(turn.first)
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
        return (other for call in train.calls for other in self.tied.get(call.key, ()))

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


def _start(stay: tuple[int, int, Train]) -> int:
    return stay[0]
