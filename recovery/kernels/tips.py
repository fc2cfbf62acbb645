"""Moves that one worker has found worth making, for another to repeat.

All that a move draws follows from the state of the dice when it begins. So that number and the
move's subjects name it, and on a plan that differs only elsewhere they give the same move.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from recovery.kernels.chance import Dice, draw
from recovery.kernels.jit import Records, inline, record

MOST_TIPS = 8192
SUBJECTS = 8
TIP = record(dice=np.uint64, subjects=np.dtype((np.int32, SUBJECTS)))
COUNTS = record(given=np.int64, begun=np.int64, found=np.int64)


class Tips(NamedTuple):
    counts: Records
    source: Dice
    """Of the worker's own moves."""
    move: Records
    """The present one."""
    given: Records
    found: Records


def new_tips(source: Dice) -> Tips:
    return Tips(np.zeros(1, COUNTS), source, np.zeros(1, TIP), *np.zeros((2, MOST_TIPS), TIP))


def pass_on(finders: Sequence[Tips], taker: Tips) -> None:
    """What the taker has not followed yet is out of date."""
    moves = [tips.found[: tips.counts["found"][0]] for tips in finders]
    given = np.concatenate([taker.given[:0], *moves], dtype=TIP)[:MOST_TIPS]
    taker.given[: len(given)] = given
    for tips in *finders, taker:
        tips.counts[:] = 0
    taker.counts["given"] = len(given)


@inline
def begin_move(tips: Tips, dice: Dice) -> None:
    """Sets the dice to the next tip, or else to a new move."""
    counts, move = tips.counts[0], tips.move[0]
    is_tip = counts.begun < counts.given
    move.dice = dice[0] = tips.given[counts.begun].dice if is_tip else draw(tips.source)
    counts.begun += 1


@inline
def subject_of(tips: Tips, place: int, drawn: int) -> int:
    """What the move is about. The same dice would draw another from a list that has changed."""
    counts, move = tips.counts[0], tips.move[0]
    is_tip = counts.begun <= counts.given
    move.subjects[place] = tips.given[counts.begun - 1].subjects[place] if is_tip else drawn
    return int(move.subjects[place])


@inline
def recommend(tips: Tips) -> None:
    """The move that has just been made."""
    counts = tips.counts[0]
    if counts.found < len(tips.found):
        tips.found[counts.found] = tips.move[0]
        counts.found += 1
