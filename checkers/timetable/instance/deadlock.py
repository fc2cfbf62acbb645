"""Whether the trains on the line can still get past each other, as far as the next crossing.

They can if some order of moves takes each through the next place with a choice of tracks and the
way beyond it, also after turning at a platform. No train follows or passes one that must come back
over the same track. A search of 10,000 positions that finds no answer counts as no deadlock.
"""

from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import NamedTuple

from checkers.timetable.instance.line import Resource
from checkers.timetable.instance.occupancy import Stay

MOST_STATES = 10_000


class Piece(NamedTuple):
    """A vehicle in the puzzle: where it is, and what it must get through to leave it."""

    stay: Stay
    resource: Resource
    to_go: tuple[Stay, ...]
    entered: int | None = None
    """None once it has been moved."""

    @classmethod
    def of(cls, stay: Stay, onward: Iterable[Stay], entered: int | None) -> "Piece":
        """A vehicle's piece, which leaves before the second place with a choice of tracks."""
        stays = list(onward)
        roomy = [number for number, own in enumerate(stays) if len(own.choices) > 1]
        return cls(stay, stay.resource, tuple(stays[: roomy[1]] if roomy[1:] else stays), entered)


def is_deadlock(others: Sequence[Piece], new: Piece) -> bool:
    """Whether no order of moves clears the line of these. The `others` alone are no deadlock."""
    if _can_leave(new, others):
        return False
    seen, frontier = set[frozenset[Piece]](), [{new, *others}]
    while frontier:
        pieces = frontier.pop()
        while gone := [piece for piece in pieces if _can_leave(piece, pieces)]:
            pieces.difference_update(gone)
        if not pieces:
            return False
        if (state := frozenset(pieces)) not in seen:
            seen.add(state)
            frontier += _after_one_move(pieces)
        if len(seen) == MOST_STATES:
            return False
    return True


def _free(piece: Piece, stay: Stay, pieces: Collection[Piece]) -> set[Resource]:
    if any(_is_ahead(own, piece) and _comes_back(own) for own in pieces):
        return set()
    near = (own for own in pieces if own is not piece and own.resource in stay.choices)
    barred = {own.resource for own in near if not stay.may_follow(own.stay) or _comes_back(own)}
    return set(stay.choices) - barred


def _is_ahead(one: Piece, other: Piece) -> bool:
    if one.resource is not other.resource or one.entered is None or other.entered is None:
        return False
    return one.entered < other.entered


def _comes_back(piece: Piece) -> bool:
    """Other pieces may pass each other within a section, but none passes such a one."""
    way = piece.stay.direction
    return any(own.choices == (piece.resource,) and own.direction != way for own in piece.to_go)


def _can_leave(piece: Piece, pieces: Collection[Piece]) -> bool:
    return all(_free(piece, stay, pieces) for stay in piece.to_go)


def _after_one_move(pieces: set[Piece]) -> Iterator[set[Piece]]:
    for piece in pieces:
        stay, *rest = piece.to_go
        for resource in _free(piece, stay, pieces):
            yield pieces - {piece} | {Piece(stay, resource, tuple(rest))}
