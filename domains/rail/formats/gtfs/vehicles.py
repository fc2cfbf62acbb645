"""Turn-rounds that the feed does not state: which arriving vehicle forms which departure."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Collection, Hashable, Iterator, Mapping, Sequence
from typing import NamedTuple

from domains.rail.formats.gtfs.assumptions import Assumed, StationRow
from domains.rail.formats.gtfs.trips import Trip
from domains.rail.formats.gtfs.turns import Turn, Wait

SHORTEST_TURNING = 120
HURRIED_SHARE = 0.4
SHORTEST_SHARE = 0.03
"""The least turning time, as a share of the shorter journey: long ones need longer."""
RECOVERY_SHARE, LEAST_RECOVERY, MOST_RECOVERY = 0.1, 180, 1200
"""The time that planners add to recover from a delay, by the length of the journey before."""
TIGHTNESS = 4
"""A second that is missing from that weighs as much as so many seconds of standing idle."""
LONGEST_ON_ROUTE, LONGEST = 3600, 4 * 3600
CHOICES = 24


class _Matching(NamedTuple):
    gain: float = 0
    last: tuple[Trip, Trip] | None = None
    rest: "_Matching | None" = None


def infer_turns(
    trains: Sequence[Trip],
    stated: Sequence[Turn],
    waits: Sequence[Wait],
    known: Collection[Trip],
    assumed: Assumed,
) -> list[Turn]:
    """Turn-rounds in which a vehicle goes back the way it came, on its own route if it can.

    `known` are the trips whose vehicle's day the feed gives.
    """
    free = [train for train in trains if not any(trip in known for trip in train.carried())]
    arriving = dict.fromkeys(sorted(free, key=lambda train: train.end))
    leaving = dict.fromkeys(train for train in free if not train.is_under_way)
    for turn in [*stated, *(Turn([first], [second]) for first, second in waits)]:
        _take(turn, arriving, leaving)
    turns = list[Turn]()
    for longest in LONGEST_ON_ROUTE, LONGEST:
        ends = _by_pool(arriving, -1, by_route=longest == LONGEST_ON_ROUTE)
        starts = _by_pool(leaving, 0, by_route=longest == LONGEST_ON_ROUTE)
        for pool, own in ends.items():
            row = assumed.station(own[0].calls[-1].station)
            for first, second in _pairs(own, starts[pool], row, longest):
                turns.append(Turn([first], [second], is_inferred=True))
                _take(turns[-1], arriving, leaving)
    return sorted(turns, key=lambda turn: turn.first.end)


def _take(turn: Turn, arriving: dict[Trip, None], leaving: dict[Trip, None]) -> None:
    for side, pool in (turn.arriving, arriving), (turn.leaving, leaving):
        for train in side:
            pool.pop(train, None)


def _by_pool(
    trains: Collection[Trip], end: int, *, by_route: bool
) -> Mapping[Hashable, list[Trip]]:
    """The trains that could exchange vehicles at this end. A ring's go on round it."""
    pools = defaultdict[Hashable, list[Trip]](list)
    for train in trains:
        calls = train.calls
        is_ring = (
            calls[0].station is calls[-1].station and calls[1].station is not calls[-2].station
        )
        side = (calls[1].station, "ring") if is_ring else calls[-2 if end else 1].station
        pools[calls[end].station, side, train.agency, by_route and train.route].append(train)
    return pools


def _pairs(
    arriving: Sequence[Trip], leaving: Sequence[Trip], row: StationRow, longest: int
) -> list[tuple[Trip, Trip]]:
    """A station's turn-rounds. Short ones are believed only if they are the service's pattern."""
    if row.can_turn is False:
        return []
    turning = row.turning
    pairs = list(_match(arriving, leaving, row.turn_round or SHORTEST_TURNING, turning, longest))
    hurried = sum(second.start - first.end < turning for first, second in pairs)
    if 0 < hurried < HURRIED_SHARE * len(pairs):
        return list(_match(arriving, leaving, turning, turning, longest))
    return pairs


def _match(
    arriving: Sequence[Trip], leaving: Sequence[Trip], shortest: int, turning: int, longest: int
) -> Iterator[tuple[Trip, Trip]]:
    """First in, first out: as many pairs as can be, neither tight nor long idle.

    A tight pair is thus taken where service is sparse, and the next departure where it is dense.
    """
    starts, best = [train.start for train in leaving], [_Matching()]
    for first in arriving:
        journey = first.end - first.start
        ample = turning + min(max(LEAST_RECOVERY, RECOVERY_SHARE * journey), MOST_RECOVERY)
        low = bisect_left(starts, first.end + shortest)
        high = min(low + CHOICES, bisect_right(starts, first.end + longest))
        # best[n] is the best matching of the arrivals so far with the first n departures.
        best += best[-1:] * (high + 1 - len(best))
        for place, rest in enumerate(best[low:high], low):
            second = leaving[place]
            seconds = second.start - first.end
            gain = longest - max(seconds - ample, TIGHTNESS * (ample - seconds))
            offers = [best[place + 1], best[place]]
            if seconds >= SHORTEST_SHARE * min(journey, second.end - second.start):
                offers.append(_Matching(rest.gain + max(1, gain), (first, second), rest))
            best[place + 1] = max(offers, key=lambda offer: offer.gain)
    matching: _Matching | None = best[-1]
    while matching and matching.last:
        yield matching.last
        matching = matching.rest
