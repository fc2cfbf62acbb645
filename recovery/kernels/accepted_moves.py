"""Moves that one worker has found worth making, for another to repeat.

All that a move draws follows from the state of the rng when it begins. So that number and the
move's subjects name it, and on a plan that differs only elsewhere they give the same move.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from recovery.kernels.jit import Records, inline, record
from recovery.kernels.rng import Rng, draw

MOST_MOVES = 8192
SUBJECTS = 8
MOVE = record(rng=np.uint64, subjects=np.dtype((np.int32, SUBJECTS)))
COUNTS = record(given=np.int64, begun=np.int64, found=np.int64)


class AcceptedMoves(NamedTuple):
    counts: Records
    source: Rng
    """Of the worker's own moves."""
    move: Records
    """The present one."""
    given: Records
    found: Records


def new_accepted_moves(source: Rng) -> AcceptedMoves:
    return AcceptedMoves(
        np.zeros(1, COUNTS), source, np.zeros(1, MOVE), *np.zeros((2, MOST_MOVES), MOVE)
    )


def pass_on(finders: Sequence[AcceptedMoves], taker: AcceptedMoves) -> None:
    """What the taker has not followed yet is out of date."""
    moves = [accepted.found[: accepted.counts["found"][0]] for accepted in finders]
    given = np.concatenate([taker.given[:0], *moves], dtype=MOVE)[:MOST_MOVES]
    taker.given[: len(given)] = given
    for accepted in *finders, taker:
        accepted.counts[:] = 0
    taker.counts["given"] = len(given)


@inline
def begin_move(accepted: AcceptedMoves, rng: Rng) -> None:
    """Sets the rng to the next tip, or else to a new move."""
    counts, move = accepted.counts[0], accepted.move[0]
    is_repeated = counts.begun < counts.given
    move.rng = rng[0] = accepted.given[counts.begun].rng if is_repeated else draw(accepted.source)
    counts.begun += 1


@inline
def subject_of(accepted: AcceptedMoves, place: int, drawn: int) -> int:
    """What the move is about. The same rng would draw another from a list that has changed."""
    counts, move = accepted.counts[0], accepted.move[0]
    is_repeated = counts.begun <= counts.given
    move.subjects[place] = (
        accepted.given[counts.begun - 1].subjects[place] if is_repeated else drawn
    )
    return int(move.subjects[place])


@inline
def recommend(accepted: AcceptedMoves) -> None:
    """The move that has just been made."""
    counts = accepted.counts[0]
    if counts.found < len(accepted.found):
        accepted.found[counts.found] = accepted.move[0]
        counts.found += 1
