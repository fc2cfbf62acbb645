"""Learning from a failure: a nogood at its first unique implication point, or else a core."""

import math

from domains.rail.proof.clauses import add_literal, close_clause
from domains.rail.proof.reasons import explain, explain_failure
from domains.rail.proof.state import ASSUMED, DECISION, State
from domains.rail.proof.trail import backtrack, event_of
from recovery.kernels import heap
from recovery.kernels.jit import inline, kernel

DECAY = 0.05
"""In each failure, the earlier ones lose this share of their weight in the flags' activities."""
LONGEST_PROOF = 50
"""The most events traced to show a literal needless. Beyond that, it stays in its clause."""
WORK_OF_A_REASON = 6


@kernel
def analyse(state: State) -> int:
    """Fills `nogood` with the events that a failure rests on, and returns their highest level.

    If that is ASSUMED, they are assumptions: a core.
    """
    totals, marked = state.totals[0], state.marked
    totals.failures += 1
    totals.nogood = level = 0
    explain_failure(state)
    _mark_reasons(state)
    while not heap.is_empty(marked):
        index = heap.pop(marked)
        event = state.trail[index]
        is_alone = heap.is_empty(marked) or state.trail[marked[1].value].level < event.level
        if level > ASSUMED or event.kind == DECISION or (is_alone and event.level > ASSUMED):
            level = max(level, event.level)
            _keep(state, index)
        else:
            event.is_marked = False
            explain(state, event.side, event.needed, event.kind, event.reason, index)
            _mark_reasons(state)
    if level > ASSUMED:
        _drop_implied(state)
    for place in range(totals.nogood):
        _release(state, state.nogood[place])
    return level


@inline
def learn(state: State) -> None:
    """Adds the nogood as a clause, and goes back to where it infers a bound."""
    glue = last_level = back_to = 0
    for place in range(state.totals[0].nogood):
        event = state.trail[state.nogood[place]]
        add_literal(state, event.side ^ 1, -event.needed)
        glue += event.level != last_level
        last_level = event.level
        back_to = event.level if place == 1 else back_to
    close_clause(state, glue)
    backtrack(state, back_to)


@kernel
def _mark_reasons(state: State) -> None:
    totals = state.totals[0]
    totals.work += WORK_OF_A_REASON * totals.reasons
    for place in range(totals.reasons):
        literal = state.reasons[place]
        index = event_of(state, literal.side, literal.bound)
        event = state.trail[index]
        if event.is_marked:
            event.needed = max(event.needed, literal.bound)
        else:
            event.is_marked, event.needed = True, literal.bound
            heap.push(state.marked, -index, index)
            _bump(state, literal.side >> 1)


@inline
def _bump(state: State, variable: int) -> None:
    flag, weight = state.flags[variable], DECAY * state.totals[0].failures
    if flag.is_choice or flag.disjunction:
        lesser = math.exp(-abs(flag.activity - weight))
        flag.activity = max(flag.activity, weight) + math.log1p(lesser)


@inline
def _keep(state: State, index: int) -> None:
    """Puts an event into the nogood, unless a later one of its side is there."""
    totals, own = state.totals[0], state.sides[state.trail[index].side]
    if own.kept:
        state.trail[index].is_marked = False
    else:
        own.kept = state.nogood[totals.nogood] = index
        totals.nogood += 1


@inline
def _release(state: State, index: int) -> None:
    state.trail[index].is_marked = False
    state.sides[state.trail[index].side].kept = 0


@inline
def _drop_implied(state: State) -> None:
    """Takes out of the nogood each event that follows from its earlier ones."""
    totals, levels, count, proven = state.totals[0], 0, 1, 0
    for place in range(1, totals.nogood):
        levels |= 1 << (state.trail[state.nogood[place]].level & 31)
    for place in range(1, totals.nogood):
        index = state.nogood[place]
        reached = _prove(state, index, levels, proven)
        if reached > proven:
            proven = reached
        else:
            state.nogood[count] = index
            count += 1
    for place in range(proven):
        state.trail[state.visited[place]].is_marked = False
        own = state.sides[state.trail[state.visited[place]].side]
        own.kept = 0 if own.kept == state.visited[place] else own.kept
    totals.nogood = count


@kernel
def _prove(state: State, start: int, levels: int, first: int) -> int:
    """Traces an event back to the nogood, and lists the events on the way in `visited`.

    Returns the new end of that list, or `first` if the trace ends at anything else.
    """
    totals, visited = state.totals[0], state.visited
    visited[first], place, end, is_implied = start, first, first + 1, True
    while is_implied and place < end:
        index, event = visited[place], state.trail[visited[place]]
        place += 1
        is_implied = event.kind != DECISION and end - first < LONGEST_PROOF
        if is_implied:
            explain(state, event.side, event.needed, event.kind, event.reason, index)
            totals.work += WORK_OF_A_REASON * totals.reasons
        for number in range(totals.reasons if is_implied else 0):
            side, bound = state.reasons[number].side, state.reasons[number].bound
            kept = state.sides[side].kept
            if 0 < kept < index and state.trail[kept].needed >= bound:
                continue
            cause = event_of(state, side, bound)
            other = state.trail[cause]
            if other.is_marked and other.needed >= bound:
                continue
            if other.is_marked or other.kind == DECISION or not levels >> (other.level & 31) & 1:
                is_implied = False
                break
            other.is_marked, other.needed, visited[end] = True, bound, cause
            end += 1
    if is_implied:
        return end
    for place in range(first + 1, end):
        state.trail[visited[place]].is_marked = False
    return first
