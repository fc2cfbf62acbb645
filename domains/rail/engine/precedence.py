"""The rules of the graph, each as a lower bound on one event, given all the others."""

from domains.rail.engine.schedule import BOUND, LINKED, PULL, RUN, WAIT, Schedule, end_of, on_path
from domains.rail.engine.sequences import bookings_ahead, entry_headway
from domains.rail.model.graph import NEVER, NONE, Graph
from domains.rail.model.stamps import after, second, stamp
from recovery.kernels.jit import inline, kernel

Bound = tuple[int, int, int]
"""A lower bound on an event: a stamp, the event that causes it, and the reason."""


@inline
def earliest_start(graph: Graph, schedule: Schedule, operation: int) -> Bound:
    """The tightest lower bound that any rule puts on an operation's start."""
    row, event = graph.operations[operation], schedule.events[operation]
    bound = (stamp(row.earliest), NONE, BOUND)
    bound = _later(bound, _after_own_run(graph, schedule, operation))
    for use in range(row.first_use, row.end_use):
        bound = _later(bound, _after_train_ahead(graph, schedule, use))
    if event.previous != NONE:
        left = graph.operations[event.previous]
        for use in range(left.first_use, left.end_use):
            if graph.uses[use].convoy:
                bound = _later(bound, _behind_convoy(graph, schedule, use))
    if row.first_link < row.end_link:
        bound = _later(bound, after_links(graph, schedule, operation))
    if row.max_duration < NEVER and event.next != NONE:
        bound = _later(bound, _within_max_duration(graph, schedule, operation))
    return bound


@kernel
def after_links(graph: Graph, schedule: Schedule, operation: int) -> Bound:
    """The lower bound that enforced links put on an operation's start."""
    row, bound = graph.operations[operation], (0, NONE, BOUND)
    for position in range(row.first_link, row.end_link):
        index = graph.operation_links[position]
        other = linked_event(graph, schedule, index, operation)
        if other != NONE and schedule.enforced[index]:
            link = graph.links[index]
            lag = link.least if link.first_target <= operation < link.end_target else -link.most
            bound = _later(bound, (stamp(second(schedule.events[other].time) + lag), other, LINKED))
    return bound


@inline
def linked_event(graph: Graph, schedule: Schedule, index: int, operation: int) -> int:
    """The event at the other end of a link, or NONE."""
    link = graph.links[index]
    if link.first_target <= operation < link.end_target:
        return on_path(schedule, link.first_source, link.end_source)
    return on_path(schedule, link.first_target, link.end_target)


@inline
def _later(one: Bound, other: Bound) -> Bound:
    return other if other[0] > one[0] else one


@inline
def _after_own_run(graph: Graph, schedule: Schedule, operation: int) -> Bound:
    previous, train = int(schedule.events[operation].previous), graph.operations[operation].train
    if previous == NONE:
        is_tail = operation != graph.trains[train].entry
        return (schedule.journeys[train].resume if is_tail else 0, NONE, BOUND)
    # An event that is pulled by this one cannot also hold it, or neither would ever move back.
    if schedule.events[previous].reason == PULL:
        return (0, NONE, BOUND)
    end = after(schedule.events[previous].time, graph.operations[previous].min_duration)
    return (end, previous, RUN)


@inline
def _within_max_duration(graph: Graph, schedule: Schedule, operation: int) -> Bound:
    end = schedule.events[schedule.events[operation].next]
    if end.reason == RUN:
        return (0, NONE, BOUND)
    start = second(end.time) - graph.operations[operation].max_duration
    return (stamp(start), int(end.operation), PULL)


@inline
def _after_train_ahead(graph: Graph, schedule: Schedule, use: int) -> Bound:
    own, slot, bound = graph.uses[use], schedule.slots[use], (0, NONE, BOUND)
    has_booking_ahead = slot > schedule.sequences[own.resource].first
    if has_booking_ahead and not own.convoy and schedule.bookings[slot - 1].train == own.train:
        return bound
    for ahead in bookings_ahead(schedule, own.resource, slot, own.train):
        other = graph.uses[schedule.bookings[ahead].use]
        event = schedule.events[other.operation]
        if own.convoy and own.convoy == other.convoy:
            headway = entry_headway(graph, schedule.bookings[ahead].use, use)
            time, cause = after(event.time, headway), other.operation
        else:
            time = after(end_of(graph, schedule, other.operation), other.release)
            cause = other.operation if event.next == NONE else event.next
        bound = _later(bound, (time, int(cause), WAIT))
    return bound


@kernel
def _behind_convoy(graph: Graph, schedule: Schedule, use: int) -> Bound:
    """The lower bound on the end of a use: nobody overtakes within a convoy."""
    own, bound = graph.uses[use], (0, NONE, BOUND)
    for ahead in bookings_ahead(schedule, own.resource, schedule.slots[use], own.train):
        other = graph.uses[schedule.bookings[ahead].use]
        if own.convoy == other.convoy:
            time = after(end_of(graph, schedule, other.operation), other.headway)
            leaving = schedule.events[other.operation].next
            cause = other.operation if leaving == NONE else leaving
            bound = _later(bound, (time, int(cause), WAIT))
    return bound
