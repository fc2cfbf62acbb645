"""Edges: one moment follows another by some time, if a flag is set."""

from domains.rail.model.graph import NONE, TICK_BITS
from domains.rail.proof.state import BLOCKED, CYCLE, EDGE, ONE, State
from domains.rail.proof.trail import fail, infer, is_false, is_true
from recovery.kernels.jit import inline, kernel


@inline
def reach(state: State, index: int, source: int) -> int:
    """The bound that an edge puts on its target, for a bound on its source."""
    edge = state.edges[index]
    if edge.ticks == NONE:
        return int((source >> TICK_BITS) + edge.gap << TICK_BITS)
    return int(source + edge.ticks)


@inline
def source_for(state: State, index: int, target: int) -> int:
    """The least bound on an edge's source that gives its target this one."""
    edge = state.edges[index]
    if edge.ticks == NONE:
        return int((target + ONE - 1 >> TICK_BITS) - edge.gap << TICK_BITS)
    return int(target - edge.ticks)


@inline
def overshoot(state: State, index: int) -> int:
    """By how much an edge would raise its target."""
    edge = state.edges[index]
    return int(reach(state, index, state.sides[edge.source].bound) - state.sides[edge.target].bound)


@kernel
def attach_edge(state: State, index: int) -> bool:
    """Writes an edge's mirror image into the next row, lists both, and applies them."""
    edge, mirror = state.edges[index], state.edges[index + 1]
    mirror.gap, mirror.ticks, mirror.flag = edge.gap, edge.ticks, edge.flag
    mirror.source, mirror.target = edge.target ^ 1, edge.source ^ 1
    for number in range(index, index + 2):
        row = state.edges[number]
        row.next, state.sides[row.source].first_edge = state.sides[row.source].first_edge, number
        row.next_enabled = state.sides[row.flag].first_enabled
        state.sides[row.flag].first_enabled = number
    return _apply(state, index) and _apply(state, index + 1)


@inline
def propagate_edges(state: State, side: int) -> bool:
    """Applies the edges that start at a side, and those that it enables."""
    index, visits = state.sides[side].first_edge, 0
    while index:
        if not _apply(state, index):
            return False
        index, visits = state.edges[index].next, visits + 1
    state.totals[0].work += visits
    index = state.sides[side].first_enabled
    while index:
        if not _apply(state, index):
            return False
        index = state.edges[index].next_enabled
    return True


@inline
def _apply(state: State, index: int) -> bool:
    edge = state.edges[index]
    source, target = state.sides[edge.source], state.sides[edge.target]
    bound = reach(state, index, source.bound)
    if bound <= target.bound:
        return True
    if not is_true(state, edge.flag, ONE):
        if is_false(state, edge.target, bound) and not is_false(state, edge.flag, ONE):
            return infer(state, edge.flag ^ 1, -ONE, BLOCKED, index)
        return True
    has_risen = edge.flag != 0 and state.trail[target.event].level == state.totals[0].level
    if has_risen and _closes_cycle(state, index):
        return fail(state, edge.target, CYCLE, index)
    state.trail[min(state.totals[0].events, len(state.trail) - 1)].cause = source.event
    return infer(state, edge.target, bound, EDGE, index)


@kernel
def _closes_cycle(state: State, index: int) -> bool:
    """Whether an edge's target has caused its source to rise, so that both would rise for ever."""
    edge = state.edges[index]
    seconds, is_in_ticks = edge.gap, edge.ticks != NONE
    event = state.trail[state.sides[edge.source].event]
    while event.side != edge.target:
        if event.kind != EDGE or event.level < state.totals[0].level:
            return False
        seconds += state.edges[event.reason].gap
        is_in_ticks &= state.edges[event.reason].ticks != NONE
        event = state.trail[event.cause]
    # An edge in seconds drops the ticks, so a cycle with one must gain a whole second.
    return bool(seconds > 0 or is_in_ticks)
