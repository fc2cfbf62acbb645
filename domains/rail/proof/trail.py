"""Raising bounds, and taking them back."""

from domains.rail.proof.state import ONE, State
from recovery.kernels import heap
from recovery.kernels.jit import inline, kernel


@inline
def is_true(state: State, side: int, bound: int) -> bool:
    """Whether a side is known to reach a bound."""
    return bool(state.sides[side].bound >= bound)


@inline
def is_false(state: State, side: int, bound: int) -> bool:
    """Whether a side is known to stay below a bound."""
    return bool(state.sides[side ^ 1].bound >= -bound)


@inline
def is_open(state: State, flag: int) -> bool:
    """Whether a flag is neither set nor cleared."""
    return not (is_true(state, flag, ONE) or is_false(state, flag, ONE))


@kernel
def infer(state: State, side: int, bound: int, kind: int, reason: int) -> bool:
    """Makes a literal true. If it is false, records the failure and returns False."""
    own, totals = state.sides[side], state.totals[0]
    if bound <= own.bound:
        return True
    if is_false(state, side, bound):
        return fail(state, side, kind, reason)
    if totals.events == len(state.trail):
        totals.is_full = True
        return True
    event = state.trail[totals.events]
    event.side, event.bound, event.previous = side, bound, own.event
    event.kind, event.reason, event.level = kind, reason, totals.level
    own.bound, own.event = bound, totals.events
    totals.events += 1
    return True


@inline
def fail(state: State, side: int, kind: int, reason: int) -> bool:
    """Records the inference that has failed, for `analyse`. Returns False."""
    totals = state.totals[0]
    totals.failed_side, totals.failed_kind, totals.failed_reason = side, kind, reason
    return False


@inline
def event_of(state: State, side: int, bound: int) -> int:
    """The event that made a literal true, or 0 if it holds at the root."""
    if state.sides[side].root >= bound:
        return 0
    index: int = state.sides[side].event
    while state.trail[index].previous and state.trail[state.trail[index].previous].bound >= bound:
        index = state.trail[index].previous
    return index


@inline
def bound_before(state: State, side: int, position: int) -> int:
    """A side's bound just before an event."""
    index = state.sides[side].event
    while index >= position:
        index = state.trail[index].previous
    return int(state.trail[index].bound if index else state.sides[side].root)


@kernel
def backtrack(state: State, level: int) -> None:
    """Undoes every level above `level`. Flags keep their values as phases."""
    totals = state.totals[0]
    while state.trail[totals.events - 1].level > level:
        totals.events -= 1
        event = state.trail[totals.events]
        own, flag = state.sides[event.side], state.flags[event.side >> 1]
        own.event = event.previous
        own.bound = state.trail[event.previous].bound if event.previous else own.root
        flag.phase = event.side & 1 == 0
        if flag.activity > 0:
            put_on_agenda(state, event.side >> 1)
    totals.level, totals.next_choice = level, 0
    totals.propagated = min(totals.propagated, totals.events)


@inline
def settle(state: State) -> None:
    """Makes the root's events facts, and empties the trail."""
    totals = state.totals[0]
    for index in range(1, totals.events):
        own = state.sides[state.trail[index].side]
        own.root, own.event = own.bound, 0
    totals.events = totals.propagated = 1


@kernel
def put_on_agenda(state: State, variable: int) -> None:
    """Queues a flag for branching. An entry under an older activity stays, and is passed over."""
    flag, agenda = state.flags[variable], state.agenda
    if flag.queued != flag.activity:
        if agenda[0].value + 1 == len(agenda):
            for place in range(1, len(agenda)):
                state.flags[agenda[place].value].queued = 0
            heap.clear(agenda)
        flag.queued = flag.activity
        heap.push(agenda, -flag.activity, variable)
