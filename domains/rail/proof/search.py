"""The search: decide, propagate, and learn from each failure."""

import numpy as np
from numpy.typing import NDArray

from domains.rail.model.graph import NONE
from domains.rail.proof.branching import from_agenda, from_choices
from domains.rail.proof.conflicts import find_conflicts
from domains.rail.proof.learning import analyse, learn
from domains.rail.proof.propagation import propagate
from domains.rail.proof.state import ASSUMED, DECISION, ONE, State, has_room
from domains.rail.proof.trail import backtrack, infer, settle
from recovery.kernels.jit import Records, entry, inline

# How a search ends.
SOLVED = 0  # the sides' bounds are a solution
CORE = 1  # the events of `nogood` are assumptions that cannot all hold
ROOT_CORE = 2  # the assumption that has failed is false at the root, or by another
STOPPED = 3
CROWDED = 4  # learnt clauses must be forgotten first

RESTART_FAILURES = 100


@entry
def search(
    state: State,
    facts: Records,
    assumptions: Records,
    uses: NDArray[np.int64],
    choices: NDArray[np.int64],
    last_work: int,
) -> int:
    """Looks for values of the choices, and orders of the uses, that keep the assumptions."""
    totals, restarts, failures = state.totals[0], 1, 0
    backtrack(state, 0)
    for place in range(len(facts)):
        totals.is_refuted |= not infer(state, facts[place].side, facts[place].bound, DECISION, 0)
    while not (totals.is_refuted or totals.is_full):
        if not propagate(state):
            level = analyse(state) if totals.level else 0
            totals.is_refuted = level == 0
            if level <= ASSUMED:
                return CORE
            if has_room(state):
                learn(state)
            failures += 1
        elif totals.level == 0:
            settle(state)
            if not _assume(state, assumptions):
                return ROOT_CORE
        elif totals.work >= last_work:
            return STOPPED
        elif _is_crowded(state):
            return CROWDED
        elif failures >= RESTART_FAILURES * (restarts & -restarts):
            restarts, failures = restarts + 1, 0
            backtrack(state, ASSUMED)
        elif not _decide(state, uses, choices):
            return SOLVED
    return STOPPED


@inline
def _assume(state: State, assumptions: Records) -> bool:
    state.totals[0].level = ASSUMED
    for place in range(len(assumptions)):
        literal = assumptions[place]
        if not infer(state, literal.side, literal.bound, DECISION, 0):
            return False
    return True


@inline
def _is_crowded(state: State) -> bool:
    totals = state.totals[0]
    is_half_full = 2 * totals.literals > len(state.literals)
    return bool(is_half_full or totals.failures > totals.next_forgetting)


@inline
def _decide(state: State, uses: NDArray[np.int64], choices: NDArray[np.int64]) -> bool:
    """Takes a decision, or finds conflicts to decide on. False if there are neither."""
    totals, side = state.totals[0], from_agenda(state)
    if side == NONE and totals.next_choice:
        side = from_choices(state, choices)
    if side == NONE:
        if find_conflicts(state, uses):
            return True
        side = from_choices(state, choices)
    if side != NONE:
        totals.level += 1
        infer(state, side, -ONE if side & 1 else ONE, DECISION, 0)
    return side != NONE
