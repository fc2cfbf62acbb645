"""Capacities as lanes: a place that takes three trains at once has three, and a stay picks one."""

from collections import Counter
from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

from domains.rail.model.builder import Use
from domains.rail.problem.line import Place, Section
from domains.rail.problem.links import TurnRound
from domains.rail.problem.trains import Call, Event, Run, Train


class Lanes(NamedTuple):
    """A stay's lanes: one under the hard capacity, and one under the soft or else its price."""

    uses: tuple[Use, ...] = ()
    fee: float = 0


NO_LANES = Lanes()


class LaneBook:
    def __init__(self) -> None:
        self._present = Counter[Place | Section]()
        """The trains that are there now. Lanes are all alike, so these can be dealt theirs."""
        self._stabled = Counter[Place]()

    def sidings(self, train: Train, turn: TurnRound | None) -> list[Lanes]:
        """A vehicle that is there already is dealt its own, or holds none if all are taken."""
        is_shunting = turn and turn.sidings and not turn.second.calls[0].start.is_past
        if not (is_shunting or train.is_stabled):
            return [NO_LANES]
        arrival = train.calls[-1]
        lanes = [_lane(arrival.place, "siding", n) for n in range(arrival.place.sidings or 0)]
        if not arrival.start.is_past:
            return lanes
        self._stabled[arrival.place] += 1
        return lanes[self._stabled[arrival.place] - 1 :][:1] or [NO_LANES]

    def choices(self, stay: Call | Run, end: Event) -> list[Lanes]:
        where = stay.where
        hard, soft, cost = where.capacity
        if not (hard or soft) or end.is_past or not stay.is_booked:
            return [NO_LANES]
        dealt = self._present[where]
        self._present[where] += stay.start.is_past
        firm = [_lane(where, "hard", n) for n in _from(dealt, hard)] if hard else [NO_LANES]
        priced = [_lane(where, "soft", n) for n in _from(dealt, soft)] if soft else [NO_LANES]
        if soft:
            priced.insert(0 if dealt >= soft else soft, Lanes((), cost))
        pairs = product(firm[:1] if stay.start.is_past else firm, priced)
        return [Lanes(one.uses + other.uses, other.fee) for one, other in pairs]


def _from(first: int, count: int) -> Iterator[int]:
    return ((first + number) % count for number in range(count))


def _lane(where: Place | Section, kind: str, number: int) -> Lanes:
    return Lanes((Use((where, kind, number), release=1),))
