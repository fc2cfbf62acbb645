"""Choosing the next decision: the most active flag that the earliest times leave in need."""

import numpy as np
from numpy.typing import NDArray

from domains.rail.model.graph import NONE
from domains.rail.proof.conflicts import is_taken
from domains.rail.proof.edges import overshoot
from domains.rail.proof.learning import DECAY
from domains.rail.proof.state import ONE, State
from domains.rail.proof.trail import is_false, is_open, is_true, put_on_agenda
from recovery.kernels import heap
from recovery.kernels.jit import inline, kernel

RECENT_FAILURES = 40
"""An order that had a part in one of so many last failures is decided even with no overlap."""


@kernel
def from_agenda(state: State) -> int:
    """The side of a flag to decide for, or NONE once the agenda is empty."""
    while not heap.is_empty(state.agenda):
        activity = -heap.least_key(state.agenda)
        variable = heap.pop(state.agenda)
        flag = state.flags[variable]
        state.totals[0].work += 4
        if flag.queued != activity:
            continue
        flag.queued = 0
        if flag.disjunction:
            side = _for_disjunction(state, variable)
            if side != NONE:
                return side
        elif state.is_active[flag.owner] and is_open(state, 2 * variable):
            return 2 * variable + (not flag.phase)
    return NONE


@inline
def _for_disjunction(state: State, variable: int) -> int:
    """The side to decide if two uses are in conflict: a route first, then the order."""
    row = state.disjunctions[state.flags[variable].disjunction]
    for use in state.uses[row.use], state.uses[row.other_use]:
        if not (state.is_active[use.train] and is_taken(state, use.taken)):
            return NONE
    delay, other_delay = overshoot(state, row.edge), overshoot(state, row.other_edge)
    flag, other = int(state.edges[row.edge].flag), int(state.edges[row.other_edge].flag)
    idle_failures = state.totals[0].failures - state.flags[variable].activity / DECAY
    is_undecided = is_open(state, flag) and is_open(state, other)
    if min(delay, other_delay) <= 0 and not (is_undecided and idle_failures < RECENT_FAILURES):
        return NONE
    for use in state.uses[row.use], state.uses[row.other_use]:
        if not is_true(state, use.taken, ONE):
            put_on_agenda(state, variable)
            return int(use.taken)
    if is_false(state, flag, ONE) or is_false(state, other, ONE):
        return other if is_false(state, flag, ONE) else flag
    if state.flags[flag >> 1].phase != state.flags[other >> 1].phase:
        return flag if state.flags[flag >> 1].phase else other
    return flag if delay <= other_delay else other


@inline
def from_choices(state: State, choices: NDArray[np.int64]) -> int:
    """The next open choice, with its last value; or NONE. Those that were set come first."""
    totals = state.totals[0]
    while totals.next_choice < 2 * len(choices):
        is_second_lap = totals.next_choice >= len(choices)
        variable = int(choices[totals.next_choice - is_second_lap * len(choices)])
        totals.next_choice += 1
        if is_open(state, 2 * variable) and (is_second_lap or state.flags[variable].phase):
            return 2 * variable + (not state.flags[variable].phase)
    totals.work += len(choices)
    totals.next_choice += 1
    return NONE
