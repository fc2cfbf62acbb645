"""Weighted sums with a limit: costs, and the choice of one route among several."""

from domains.rail.model.graph import TICK_BITS
from domains.rail.proof.state import SUM, State
from domains.rail.proof.trail import infer
from recovery.kernels.jit import inline, kernel


@inline
def attach_sum(state: State, index: int) -> None:
    for number in range(state.sums[index].first, state.sums[index].end):
        term = state.terms[number]
        term.sum, term.next = index, state.sides[term.side].first_term
        state.sides[term.side].first_term = number
    _make_due(state, index)


@inline
def wake_sums(state: State, side: int) -> None:
    """Queues the sums in which a side is a term, since its bound has risen."""
    number = state.sides[side].first_term
    while number:
        _make_due(state, state.terms[number].sum)
        number = state.terms[number].next


@inline
def _make_due(state: State, index: int) -> None:
    row, totals = state.sums[index], state.totals[0]
    if not row.is_due:
        row.is_due, row.next_due, totals.first_due = True, totals.first_due, index


@kernel
def propagate_due_sum(state: State) -> bool:
    """Leaves each term of the next sum that is due no more than the others' slack."""
    totals = state.totals[0]
    index, row = totals.first_due, state.sums[totals.first_due]
    row.is_due, totals.first_due, slack = False, row.next_due, row.limit
    totals.work += row.end - row.first
    for number in range(row.first, row.end):
        term = state.terms[number]
        slack -= term.weight * (state.sides[term.side].bound >> TICK_BITS)
    for number in range(row.first, row.end):
        term = state.terms[number]
        least = state.sides[term.side].bound >> TICK_BITS
        most = least + slack // term.weight
        is_tighter = ~most > state.sides[term.side ^ 1].bound >> TICK_BITS
        if is_tighter and not infer(
            state, term.side ^ 1, ~max(most, least - 1) << TICK_BITS, SUM, index
        ):
            return False
    return True
