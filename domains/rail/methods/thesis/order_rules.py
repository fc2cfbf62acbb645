"""The rules that keep trains apart. Numbers in brackets are the thesis's equations."""

from typing import Any

from domains.rail.methods.thesis.space import Pair, SearchSpace
from domains.rail.methods.thesis.variables import Rows, orders, uses


def some_order(model: Any, space: SearchSpace) -> Rows:
    """Of two trains on one track, one goes first (4.13)."""
    for pair in space.pairs:
        ordered = _ordered(model, pair)
        for t, track in enumerate(pair.tracks):
            both = uses(model, space, pair.one, track) + uses(model, space, pair.other, track)
            yield (pair.one, pair.other, t), both - ordered <= 1


def one_order(model: Any, space: SearchSpace) -> Rows:
    """Two trains do not both go first (4.14)."""
    for pair in space.pairs:
        if pair.may_keep and pair.may_swap:
            yield pair[:2], _ordered(model, pair) <= 1


def separation(model: Any, space: SearchSpace) -> Rows:
    """A train enters some time after the one ahead has left (4.15-4.18, 4.34, 4.35)."""
    return _spacing(model, space, is_following=False)


def headway(model: Any, space: SearchSpace) -> Rows:
    """Where trains may follow, the second enters and leaves a headway behind (4.30-4.33)."""
    return _spacing(model, space, is_following=True)


def least_wait(model: Any, space: SearchSpace) -> Rows:
    """A train waits at least for the earliest time of the one ahead. It tightens the LP."""
    for ahead, behind, is_chosen in orders(model):
        earlier, later, gap = space.numbering.gaps(ahead, behind)[-1]
        if (wait := space.earliest[earlier] + gap - space.earliest[later]) > 0:
            yield (ahead, behind), model.time[later] - wait * is_chosen >= space.earliest[later]


def _ordered(model: Any, pair: Pair) -> Any:
    keeps = model.keeps_order[pair[:2]] if pair.may_keep else 0
    return keeps + model.swaps_order[pair[:2]] if pair.may_swap else keeps


def _spacing(model: Any, space: SearchSpace, *, is_following: bool) -> Rows:
    time = model.time
    for ahead, behind, is_chosen in orders(model):
        gaps = space.numbering.gaps(ahead, behind)
        for n, (earlier, later, gap) in enumerate(gaps if (len(gaps) > 1) == is_following else ()):
            if (big_m := space.overlap(earlier, later, gap)) > 0:
                spaced = time[later] - time[earlier] - big_m * is_chosen >= gap - big_m
                yield (ahead, behind, n), spaced
