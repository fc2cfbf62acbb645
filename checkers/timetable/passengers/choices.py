"""What a passenger does at each departure and arrival, by destination: rules 2 to 5."""

from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from checkers.timetable.passengers.demand import Numbers
from checkers.timetable.passengers.services import Service

RIDES = 1 << 20
"""A way's rank is its arrival times this, plus its rides."""
NO_WAY = 1 << 62
BLOCK = 64
"""So many destinations are ranked at once."""


class Hops:
    """The runs from one served stop to the next, in the order of their departures.

    The number `none`, one beyond the last, stands for no hop.
    """

    def __init__(self, services: Sequence[Service], change_times: Mapping[str, int]) -> None:
        self.services = sorted(services, key=_order)
        number = {name: n for n, name in enumerate(change_times)}
        rows = [
            (n, a.number, b.number, number[a.station], number[b.station], *a[3:5], b[2], b[5])
            for n, service in enumerate(self.services)
            for a, b in zip(service.stops, service.stops[1:], strict=False)
        ]
        table = np.array(rows, dtype=np.int64).reshape(-1, 9)
        order, self.none = np.argsort(table[:, 5], kind="stable"), len(rows)
        self.service, self.start_call, self.end_call, self.start, self.end = table[order, :5].T
        self.departure, self.picks_up, self.arrival, self.sets_down = table[order, 5:].T
        self.onward = self._next_with_same(self.service)
        """The same train's next hop."""
        self.later = self._next_with_same(self.start)
        """The next departure from the same station."""
        changing = np.array(list(change_times.values()), dtype=np.int64)[self.end]
        self.ready = np.maximum(self.arrival + changing, self.departure + 1)
        self.change = self.first_from(self.end, self.ready)
        """The first departure for those who alight."""

    def first_from(self, stations: Numbers, times: Numbers) -> Numbers:
        """The first departure from each station at or after each time."""
        order = np.append(np.argsort(self.start, kind="stable"), self.none)
        keys = (self.start << 40 | self.departure)[order[:-1]]
        found = order[np.searchsorted(keys, stations << 40 | times)]
        return np.where(np.append(self.start, -1)[found] == stations, found, self.none)

    def _next_with_same(self, keys: Numbers) -> Numbers:
        order, following = np.argsort(keys, kind="stable"), np.full(self.none, self.none)
        is_same = keys[order[1:]] == keys[order[:-1]]
        following[order[:-1][is_same]] = order[1:][is_same]
        return following


def _order(service: Service) -> tuple[bool, str, int]:
    return service.train is None, service.train or "", service.stops[0].number


class Choices:
    """Each table is by hop and destination."""

    def __init__(self, hops: Hops, stations: int) -> None:
        self.boards = np.empty((hops.none + 1, stations), dtype=np.int32)
        """The hop that is boarded by one for whom this is the next departure."""
        self.alights = np.empty_like(self.boards)
        """The hop at whose end one alights who is on this."""
        for first in range(0, stations, BLOCK):
            goals = np.arange(first, min(first + BLOCK, stations))
            boards, alights = _decisions(hops, goals)
            self.boards[:, goals] = _first_where(boards, hops.later)
            self.alights[:, goals] = _first_where(alights, hops.onward)


def _decisions(hops: Hops, goals: Numbers) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
    """Whether to board each hop and to alight after it. A hop's best way needs only later ones."""
    riding = np.full((hops.none + 1, len(goals)), NO_WAY)
    waiting, leaving = riding.copy(), riding.copy()
    is_there = (hops.end[:, None] == goals) & (hops.sets_down[:, None] > 0)
    leaving[:-1] = np.where(is_there, hops.arrival[:, None] * RIDES, NO_WAY)
    columns = hops.onward, hops.later, hops.change, hops.picks_up, hops.sets_down
    steps = enumerate(zip(*(column.tolist() for column in columns), strict=True))
    for hop, (onward, later, change, picks_up, sets_down) in reversed(list(steps)):
        leaves, rides = leaving[hop], riding[hop]
        if sets_down:
            np.minimum(leaves, waiting[change] + 1, out=leaves)
        np.minimum(leaves, riding[onward], out=rides)
        np.minimum(rides if picks_up else NO_WAY, waiting[later], out=waiting[hop])
    boards = (riding[:-1] <= waiting[hops.later]) & (riding[:-1] < NO_WAY)
    return boards & (hops.picks_up[:, None] > 0), leaving[:-1] < riding[hops.onward]


def _first_where(holds: NDArray[np.bool_], following: Numbers) -> NDArray[np.int32]:
    """For each hop and destination, the first hop along a chain for which something holds."""
    none = len(following)
    first = np.full((none + 1, holds.shape[1]), none, dtype=np.int32)
    first[:-1] = np.where(holds, np.arange(none, dtype=np.int32)[:, None], np.int32(none))
    following = np.append(following, none)
    while (following < none).any():  # each round looks twice as far
        np.minimum(first, first[following], out=first)
        following = following[following]
    return first
