"""Clauses of literals, each watched at two of them."""

from domains.rail.proof.state import CLAUSE, State
from domains.rail.proof.trail import event_of, infer, is_false, is_true
from recovery.kernels.jit import inline, kernel


@inline
def add_literal(state: State, side: int, bound: int) -> None:
    """Adds a literal to the clause that `close_clause` will end."""
    literal = state.literals[state.totals[0].literals]
    literal.side, literal.bound = side, bound
    state.totals[0].literals += 1


@inline
def close_clause(state: State, glue: int) -> None:
    """Ends the clause of the literals that were added. `glue` is 0 unless it is learnt."""
    totals = state.totals[0]
    clause = state.clauses[totals.clauses]
    clause.first, clause.end = state.clauses[totals.clauses - 1].end, totals.literals
    clause.glue, clause.last_used = glue, totals.failures
    totals.clauses += 1


@kernel
def attach_clause(state: State, index: int) -> bool:
    """Watches the two literals of a clause that are the last to be false. False if all are."""
    clause, literals = state.clauses[index], state.literals
    for place in range(clause.first, min(clause.first + 2, clause.end)):
        _swap(state, place, _last_to_fail(state, place, clause.end))
    first = literals[clause.first]
    if clause.end - clause.first > 1:
        _watch(state, 2 * index)
        _watch(state, 2 * index + 1)
        if not is_false(state, literals[clause.first + 1].side, literals[clause.first + 1].bound):
            return True
    return infer(state, first.side, first.bound, CLAUSE, index)


@inline
def _last_to_fail(state: State, first: int, end: int) -> int:
    """The place of a literal that is not false, or else of the last that became so."""
    best, latest = first, 0
    for place in range(first, end):
        literal = state.literals[place]
        if not is_false(state, literal.side, literal.bound):
            return place
        event = event_of(state, literal.side ^ 1, -literal.bound)
        if event > latest:
            best, latest = place, event
    return best


@inline
def propagate_clauses(state: State, side: int) -> bool:
    """Visits the clauses in which a side's bound has made a watched literal false."""
    watches, bound = state.watches, state.sides[side].bound
    before, number = 0, state.sides[side].first_watch
    watches[0].next, is_consistent, visits = number, True, 0
    while number and is_consistent:
        watch, following = watches[number], watches[number].next
        visits += 1
        if watch.guard > bound or is_true(state, watch.side, watch.bound):
            before = number
        elif _watch_another(state, number):
            watches[before].next = following
        else:
            is_consistent = infer(state, watch.side, watch.bound, CLAUSE, number >> 1)
            before = number
        number = following
    state.sides[side].first_watch = watches[0].next
    state.totals[0].work += visits
    return is_consistent


@inline
def _watch_another(state: State, number: int) -> bool:
    """Moves a watch off its false literal. If it cannot, it repeats the other watched literal."""
    watch, clause, literals = state.watches[number], state.clauses[number >> 1], state.literals
    other = literals[clause.first + 1 - (number & 1)]
    watch.side, watch.bound = other.side, other.bound
    if not is_true(state, other.side, other.bound):
        for place in range(clause.first + 2, clause.end):
            if not is_false(state, literals[place].side, literals[place].bound):
                _swap(state, clause.first + (number & 1), place)
                _watch(state, number)
                return True
    return False


@inline
def _watch(state: State, number: int) -> None:
    watch, first = state.watches[number], state.clauses[number >> 1].first
    own, other = state.literals[first + (number & 1)], state.literals[first + 1 - (number & 1)]
    watch.guard, watch.side, watch.bound = -own.bound, other.side, other.bound
    watch.next = state.sides[own.side ^ 1].first_watch
    state.sides[own.side ^ 1].first_watch = number


@inline
def _swap(state: State, place: int, other_place: int) -> None:
    one, other = state.literals[place], state.literals[other_place]
    one.side, other.side = other.side, one.side
    one.bound, other.bound = other.bound, one.bound
