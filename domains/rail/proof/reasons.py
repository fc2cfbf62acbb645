"""Why a literal holds: the weakest literals from which its clause, edge or sum infers it."""

from domains.rail.model.graph import TICK_BITS
from domains.rail.proof.edges import source_for
from domains.rail.proof.state import BLOCKED, CLAUSE, CYCLE, EDGE, ONE, State
from domains.rail.proof.trail import bound_before
from recovery.kernels.jit import inline, kernel


@kernel
def explain(state: State, side: int, bound: int, kind: int, reason: int, position: int) -> None:
    """Fills `reasons` with literals from before `position` on the trail that imply this one."""
    state.totals[0].reasons = 0
    if kind == CLAUSE:
        clause = state.clauses[reason]
        clause.last_used = state.totals[0].failures
        for place in range(clause.first, clause.end):
            if state.literals[place].side != side:
                _add(state, state.literals[place].side ^ 1, -state.literals[place].bound)
    elif kind == EDGE:
        _add(state, state.edges[reason].flag, ONE)
        _add(state, state.edges[reason].source, source_for(state, reason, bound))
    elif kind == BLOCKED:
        edge = state.edges[reason]
        latest = bound_before(state, edge.target ^ 1, position)
        _add(state, edge.target ^ 1, latest)
        _add(state, edge.source, source_for(state, reason, -latest))
    else:
        _explain_sum(state, side, bound, reason, position)


@inline
def explain_failure(state: State) -> None:
    """Fills `reasons` with literals that hold, but cannot all."""
    totals = state.totals[0]
    side, reason = totals.failed_side, totals.failed_reason
    if totals.failed_kind == CYCLE:
        totals.reasons = 0
        _add(state, state.edges[reason].flag, ONE)
        event = state.trail[state.sides[state.edges[reason].source].event]
        while event.side != side:
            _add(state, state.edges[event.reason].flag, ONE)
            event = state.trail[event.cause]
    else:
        opposed = state.sides[side ^ 1].bound
        if totals.failed_kind == CLAUSE:
            opposed = -state.literals[_place_in(state, reason, side)].bound
        explain(state, side, -opposed, totals.failed_kind, reason, totals.events)
        _add(state, side ^ 1, opposed)


@inline
def _place_in(state: State, clause: int, side: int) -> int:
    first: int = state.clauses[clause].first
    return first if state.literals[first].side == side else first + 1


@inline
def _explain_sum(state: State, side: int, bound: int, index: int, position: int) -> None:
    """Adds the bounds of a sum's other terms. Their slack drops some, and weakens the last."""
    row, totals = state.sums[index], state.totals[0]
    spare = -row.limit - 1
    for number in range(row.first, row.end):
        term = state.terms[number]
        if term.side == side ^ 1:
            spare += term.weight * (-bound >> TICK_BITS)
        else:
            spare += term.weight * (bound_before(state, term.side, position) >> TICK_BITS)
    weight = 0
    for number in range(row.end - 1, row.first - 1, -1):
        term = state.terms[number]
        if term.side != side ^ 1:
            least = bound_before(state, term.side, position) >> TICK_BITS
            rise = term.weight * (least - (state.sides[term.side].root >> TICK_BITS))
            if rise <= spare:
                spare -= rise
            else:
                weight = term.weight
                _add(state, term.side, least << TICK_BITS)
    if weight:
        state.reasons[totals.reasons - 1].bound -= spare // weight << TICK_BITS


@inline
def _add(state: State, side: int, bound: int) -> None:
    if bound > state.sides[side].root:
        literal = state.reasons[state.totals[0].reasons]
        literal.side, literal.bound = side, bound
        state.totals[0].reasons += 1
