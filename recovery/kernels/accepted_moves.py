"""Moves that one worker has accepted, for another to repeat.

All that a move draws follows from the state of the rng when it begins. So that number and the
move's subjects (its trains or passengers) identify it, and on a plan that differs only elsewhere
they give the same move.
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
    """The moves that a worker has accepted this round, and those that it is to repeat."""

    counts: Records
    source: Rng
    """The rng that seeds the worker's own moves."""
    move: Records
    """The move that is being made."""
    given: Records
    """Other workers' moves, to be repeated first."""
    found: Records
    """The moves that this worker has accepted."""


def new_accepted_moves(source: Rng) -> AcceptedMoves:
    return AcceptedMoves(
        np.zeros(1, COUNTS), source, np.zeros(1, MOVE), *np.zeros((2, MOST_MOVES), MOVE)
    )


def pass_on(others: Sequence[AcceptedMoves], leader: AcceptedMoves) -> None:
    """Gives the leader the others' accepted moves, in place of any that it has not repeated yet."""
    moves = [accepted.found[: accepted.counts["found"][0]] for accepted in others]
    given = np.concatenate([leader.given[:0], *moves], dtype=MOVE)[:MOST_MOVES]
    leader.given[: len(given)] = given
    for accepted in *others, leader:
        accepted.counts[:] = 0
    leader.counts["given"] = len(given)


@inline
def begin_move(accepted: AcceptedMoves, rng: Rng) -> None:
    """Seeds the rng for the next move to repeat, or else for a new move."""
    counts, move = accepted.counts[0], accepted.move[0]
    is_repeated = counts.begun < counts.given
    move.rng = rng[0] = accepted.given[counts.begun].rng if is_repeated else draw(accepted.source)
    counts.begun += 1


@inline
def subject_of(accepted: AcceptedMoves, place: int, drawn: int) -> int:
    """A subject of the current move: `drawn`, or in a repeated move the one that was recorded.

    The same random numbers would draw another subject from a list that has changed.
    """
    counts, move = accepted.counts[0], accepted.move[0]
    is_repeated = counts.begun <= counts.given
    move.subjects[place] = (
        accepted.given[counts.begun - 1].subjects[place] if is_repeated else drawn
    )
    return int(move.subjects[place])


@inline
def recommend(accepted: AcceptedMoves) -> None:
    """Records the current move as accepted, for the leader to repeat."""
    counts = accepted.counts[0]
    if counts.found < len(accepted.found):
        accepted.found[counts.found] = accepted.move[0]
        counts.found += 1
