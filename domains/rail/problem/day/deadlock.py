"""Whether the trains that are on the line can all get past each other."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import NamedTuple

from domains.rail.problem.line import Track
from domains.rail.problem.trains import Call, Run

MOST_STATES = 10_000
"""A search that is still undecided after so many takes the trains to be free."""


class Position(NamedTuple):
    """Where a vehicle is, and the stays that it must get through."""

    stay: Call | Run
    track: Track
    ahead: tuple[Call | Run, ...]
    since: int | None = None
    """When it entered, unless the search has moved it there."""


def near(onward: Iterable[Call | Run]) -> tuple[Call | Run, ...]:
    """The stays up to the second with a choice of tracks: a crossing, and the way beyond it."""
    ahead, choices = [], 0
    for stay in (stay for stay in onward if stay.track):
        if isinstance(stay, Call) and stay.is_covered and stay.has_arrival:
            continue  # a train that merges needs no platform of its own
        if (choices := choices + (len(stay.allowed) > 1)) == 2:
            break
        ahead.append(stay)
    return tuple(ahead)


def is_following(stay: Call | Run, other: Call | Run) -> bool:
    """Whether two stays on one track can be there at once."""
    return isinstance(stay, Run) and bool(stay.headway) and stay.direction == other.direction


def deadlocks(new: Position, others: Sequence[Position]) -> bool:
    """Whether one more vehicle leaves some stuck for good. The others alone are not."""
    if _Occupancy(others).is_clear(new):
        return False
    pending, seen = [frozenset([new, *others])], set[frozenset[Position]]()
    while pending and len(seen) < MOST_STATES:
        if not (state := _hindered(pending.pop())):
            return False
        if state not in seen:
            seen.add(state)
            pending += _moves(state)
    return len(seen) < MOST_STATES


def _can_follow(stay: Call | Run, leader: Position) -> bool:
    """Within a section the search lets vehicles pass each other, but not one that comes back."""
    return is_following(stay, leader.stay) and not any(
        own.allowed == (leader.track,) and own.direction != stay.direction for own in leader.ahead
    )


class _Occupancy:
    def __init__(self, positions: Iterable[Position]) -> None:
        self._on = defaultdict[Track, list[Position]](list)
        for position in positions:
            self._on[position.track].append(position)

    def open_to(self, position: Position, stay: Call | Run) -> Iterator[Track]:
        if position.since is not None and any(
            o.since is not None and o.since < position.since and not _can_follow(position.stay, o)
            for o in self._on.get(position.track, ())
        ):
            return
        for track in stay.allowed:
            if all(o is position or _can_follow(stay, o) for o in self._on.get(track, ())):
                yield track

    def is_clear(self, position: Position) -> bool:
        return all(any(self.open_to(position, stay)) for stay in position.ahead)


def _hindered(state: Collection[Position]) -> frozenset[Position]:
    """The vehicles that are left when, again and again, each with a clear way has gone."""
    while True:
        occupancy = _Occupancy(state)
        left = frozenset(position for position in state if not occupancy.is_clear(position))
        if len(left) == len(state):
            return left
        state = left


def _moves(state: frozenset[Position]) -> Iterator[frozenset[Position]]:
    occupancy = _Occupancy(state)
    for position in state:
        for track in occupancy.open_to(position, position.ahead[0]):
            yield state - {position} | {Position(position.ahead[0], track, position.ahead[1:])}
