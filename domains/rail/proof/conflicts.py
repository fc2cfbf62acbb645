"""Finding conflicts: uses of a resource that overlap at their earliest times.

Two uses get their disjunction, and its edges their flags, only once that has happened.
"""

import numpy as np
from numpy.typing import NDArray

from domains.rail.model.graph import NONE, TICK_BITS
from domains.rail.model.stamps import after
from domains.rail.proof.clauses import add_literal, close_clause
from domains.rail.proof.edges import reach
from domains.rail.proof.state import ONE, State, has_room
from domains.rail.proof.trail import is_false, is_true, put_on_agenda
from recovery.kernels.jit import inline, kernel

Edge = tuple[int, int, int]
"""The sides of an earlier moment and of a later one, and the seconds between them."""


@inline
def is_taken(state: State, flag: int) -> bool:
    """Whether a flag is set, or is open and was set last. So a route in no conflict stays open."""
    is_likely = state.flags[flag >> 1].phase and not is_false(state, flag, ONE)
    return bool(is_likely or is_true(state, flag, ONE))


@kernel
def find_conflicts(state: State, uses: NDArray[np.int64]) -> int:
    """Puts the conflicts among these uses on the agenda, and returns how many there are."""
    count = conflicts = 0
    state.totals[0].work += len(uses)
    for place in range(len(uses)):
        use = state.uses[uses[place]]
        if is_taken(state, use.taken):
            _occupy(state, uses[place], count)
            count += 1
        if place + 1 == len(uses) or state.uses[uses[place + 1]].resource != use.resource:
            conflicts += _conflicts_on_resource(state, count)
            count = 0
    return conflicts


@inline
def _occupy(state: State, use: int, count: int) -> None:
    """Sorts a use in among the resource's first `count`, which come nearly in order."""
    start, row = state.sides[state.uses[use].start].bound, state.occupancies
    while count and row[count - 1].start > start:
        row[count] = row[count - 1]
        count -= 1
    row[count].start, row[count].use = start, use


@inline
def _conflicts_on_resource(state: State, count: int) -> int:
    row, conflicts, clear = state.occupancies, 0, 0
    for place in range(count):
        use, earlier = state.uses[row[place].use], place - 1
        while earlier >= 0 and row[earlier].clear > row[place].start:
            if state.uses[row[earlier].use].train != use.train:
                conflicts += _conflicts_of(state, row[earlier].use, row[place].use)
            earlier -= 1
        end = max(state.sides[use.end].bound, row[place].start)
        row[place].clear = clear = max(clear, after(end, max(use.release, use.headway)))
    return conflicts


@kernel
def _conflicts_of(state: State, one: int, other: int) -> int:
    """Puts two uses' conflicts on the agenda, and counts them. A convoy can have four."""
    one, other = min(one, other), max(one, other)
    first, second, conflicts = state.uses[one], state.uses[other], 0
    is_convoy = first.convoy != 0 and first.convoy == second.convoy
    for variant in range(4 if is_convoy else 1):
        ahead = _order(state, one, other, is_convoy, variant & 1)
        behind = _order(state, other, one, is_convoy, variant & 2)
        if not (_holds(state, ahead) or _holds(state, behind)):
            _demand(state, one, other, variant, ahead, behind)
            conflicts += 1
    return conflicts


@inline
def _order(state: State, ahead: int, behind: int, is_convoy: bool, at_end: int) -> Edge:
    """An edge that keeps one use ahead of another."""
    first, second = state.uses[ahead], state.uses[behind]
    if not is_convoy:
        return first.end, second.start, first.release
    if at_end:
        return first.end, second.end, first.headway
    return first.start, second.start, first.headway


@inline
def _holds(state: State, edge: Edge) -> bool:
    """Whether the earliest times keep an edge."""
    return is_true(state, edge[1], after(state.sides[edge[0]].bound, edge[2]))


@inline
def _demand(state: State, one: int, other: int, variant: int, ahead: Edge, behind: Edge) -> None:
    """Puts a disjunction on the agenda, and first makes it if it is new."""
    totals, slot = state.totals[0], state.known[_slot_of(state, ~one, other, variant)]
    if not slot.row:
        if not has_room(state):
            return
        slot.first, slot.second, slot.third, slot.row = ~one, other, variant, totals.disjunctions
        totals.disjunctions += 1
        new = state.disjunctions[slot.row]
        new.use, new.other_use = one, other
        new.edge, new.other_edge = _edge_of(state, ahead), _edge_of(state, behind)
        for use in one, other:
            if state.uses[use].taken:
                add_literal(state, state.uses[use].taken ^ 1, -ONE)
        for edge in new.edge, new.other_edge:
            add_literal(state, state.edges[edge].flag, ONE)
        close_clause(state, 0)
    for edge in state.disjunctions[slot.row].edge, state.disjunctions[slot.row].other_edge:
        state.flags[state.edges[edge].flag >> 1].disjunction = slot.row
        put_on_agenda(state, state.edges[edge].flag >> 1)


@kernel
def _edge_of(state: State, wanted: Edge) -> int:
    """An edge's row. All uses between the same moments share it, so an order is decided once."""
    source, target, gap = wanted
    totals, slot = state.totals[0], state.known[_slot_of(state, source, target, gap)]
    if not slot.row:
        slot.first, slot.second, slot.third, slot.row = source, target, gap, totals.edges
        edge, flag = state.edges[totals.edges], state.flags[totals.variables]
        edge.source, edge.target, edge.flag = source, target, 2 * totals.variables
        edge.gap, edge.ticks = gap, NONE if gap else 1
        cleared = state.sides[edge.flag ^ 1]
        cleared.bound = cleared.root = -2 * ONE
        reference = state.reference
        flag.phase = reach(state, slot.row, reference[source >> 1]) <= reference[target >> 1]
        # Until failures rank them, conflicts are settled in order of time.
        flag.activity = -1.0 - (state.sides[target].bound >> TICK_BITS)
        totals.edges += 2
        totals.variables += 1
    return int(slot.row)


@kernel
def _slot_of(state: State, first: int, second: int, third: int) -> int:
    """The slot of a key in `known`, or the free one that it would take."""
    mask = len(state.known) - 1
    place = (first * 0x9E3779B1 + second * 0x5BD1E995 + (third & 0xFFFFFF) * 0x27D4EB2F) >> 8 & mask
    while state.known[place].row:
        slot = state.known[place]
        if slot.first == first and slot.second == second and slot.third == third:
            break
        place = place + 1 & mask
    return place
