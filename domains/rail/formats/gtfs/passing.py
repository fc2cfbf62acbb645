"""Passing times, which a feed lacks: at an even speed, but for keeping clear of other trains."""

from bisect import bisect_left, insort
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise

from domains.rail.formats.gtfs.stations import Station
from domains.rail.formats.gtfs.tracks import HEADWAY, LEAST_HEADWAY
from domains.rail.formats.gtfs.trips import Call, Trip

FASTEST, SLOWEST = 0.7, 2
"""The range of a run between two passes, as multiples of its time at an even speed."""
GREATEST_SHIFT = 300
CONFLICT = 3600
"""To avoid a conflict, passes are moved by up to so many seconds in all."""
NEIGHBOURS = 3

Run = tuple[int, int]


def retime_passes(trains: Sequence[Trip]) -> None:
    """Moves passes so that fast trains do not overtake on the line, which takes a track.

    A fast train is rather taken to follow the slow one, or to overtake where that stands.
    """
    traffic, stretches = _SettledRuns(), list[list[Call]]()
    for train in trains:
        stops = [place for place, call in enumerate(train.calls) if call.stop]
        stretches += (train.calls[first : last + 1] for first, last in pairwise(stops))
    for calls in sorted(stretches, key=len):
        if len(calls) > 2 and any(
            traffic.is_in_conflict(one, other, (one.departure, other.arrival))
            for one, other in pairwise(calls)
        ):
            for call, time in zip(calls[1:-1], _best_times(calls, traffic), strict=True):
                call.arrival = call.departure = time
        traffic.add(calls)


class _SettledRuns:
    """The runs whose times are settled, by section and direction, in order of entry."""

    def __init__(self) -> None:
        self._runs = defaultdict[tuple[Station, Station], list[Run]](list)

    def add(self, calls: Sequence[Call]) -> None:
        for one, other in pairwise(calls):
            insort(self._runs[one.station, other.station], (one.departure, other.arrival))

    def near(self, one: Call, other: Call) -> list[Run]:
        runs = self._runs[one.station, other.station]
        place = bisect_left(runs, (one.departure, 0))
        return runs[max(0, place - NEIGHBOURS) : place + NEIGHBOURS]

    def is_in_conflict(self, one: Call, other: Call, run: Run) -> bool:
        enters, leaves = run
        return any(
            max(min(enters - a, leaves - b), min(a - enters, b - leaves)) < LEAST_HEADWAY
            for a, b in self.near(one, other)
        )


def _best_times(calls: Sequence[Call], traffic: _SettledRuns) -> list[int]:
    """The passes with the fewest conflicts, and then nearest to an even speed."""
    best = {calls[0].departure: (0, list[int]())}
    for place, (one, other) in enumerate(pairwise(calls), 1):
        even, reached = other.arrival - one.departure, dict[int, tuple[int, list[int]]]()
        for time in _choices(calls, place, traffic):
            ways = [
                (cost + CONFLICT * traffic.is_in_conflict(one, other, (left, time)), times)
                for left, (cost, times) in best.items()
                if FASTEST * even <= time - left <= SLOWEST * even
            ]
            if ways:
                cost, times = min(ways)
                reached[time] = cost + abs(time - other.arrival), [*times, time]
        best = reached
    return best[calls[-1].arrival][1][:-1]


def _choices(calls: Sequence[Call], place: int, traffic: _SettledRuns) -> Iterator[int]:
    """The even time, and for a pass those just clear of another train."""
    call = calls[place]
    yield call.arrival
    if not call.stop:
        events = {leaves for _, leaves in traffic.near(calls[place - 1], call)}
        events |= {enters for enters, _ in traffic.near(call, calls[place + 1])}
        times = {event + gap for event in events for gap in (-HEADWAY // 2, HEADWAY // 2)}
        yield from sorted(time for time in times if abs(time - call.arrival) <= GREATEST_SHIFT)
