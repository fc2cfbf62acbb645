"""Whether the trains on the line can still get past each other, as far as the next crossing."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from checkers.timetable.instance.line import Resource
from checkers.timetable.instance.occupancy import Stay

MOST_STATES = 10_000


class Piece(NamedTuple):
    """A vehicle in the puzzle: where it is, and what it must get through to leave it."""

    stay: Stay
    resource: Resource
    to_go: tuple[Stay, ...]

    @classmethod
    def of(cls, stay: Stay, onward: Iterable[Stay]) -> "Piece":
        """A vehicle's piece, which leaves before the second place with a choice of tracks."""
        stays = list(onward)
        roomy = [number for number, own in enumerate(stays) if len(own.choices) > 1]
        return cls(stay, stay.resource, tuple(stays[: roomy[1]] if roomy[1:] else stays))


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


def _free(piece: Piece, stay: Stay, pieces: Iterable[Piece]) -> set[Resource]:
    barred = {o.resource for o in pieces if o is not piece and not stay.may_follow(o.stay)}
    return set(stay.choices) - barred


def _can_leave(piece: Piece, pieces: Iterable[Piece]) -> bool:
    return all(_free(piece, stay, pieces) for stay in piece.to_go)


def _after_one_move(pieces: set[Piece]) -> Iterator[set[Piece]]:
    for piece in pieces:
        stay, *rest = piece.to_go
        for resource in _free(piece, stay, pieces):
            yield pieces - {piece} | {Piece(stay, resource, tuple(rest))}
