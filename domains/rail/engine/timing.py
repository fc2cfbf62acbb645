"""Keeps every event as early as the paths and orders allow, visiting only those that may move."""

from domains.rail.engine.precedence import earliest_start, linked_event
from domains.rail.engine.schedule import Schedule
from domains.rail.engine.sequences import next_other_train
from domains.rail.engine.undo_log import save, set_time
from domains.rail.model.graph import NEVER, NONE, Graph
from domains.rail.model.stamps import second
from recovery.kernels import heap
from recovery.kernels.jit import inline, kernel

MOST_RISES = 2000
"""How often one move may make an event later before that counts as a deadlock."""


@kernel
def propagate(graph: Graph, schedule: Schedule, until: int, ceiling: float) -> bool:
    """Retimes the queued events up to the stamp `until`, and those that they move.

    False if the orders deadlock or break a bound, or as soon as the cost passes `ceiling`.
    """
    while not heap.is_empty(schedule.queue) and heap.least_key(schedule.queue) <= until:
        event = schedule.events[heap.pop(schedule.queue)]
        event.queued = False
        schedule.totals[0].work += 1
        if event.time != NONE and not _retime(graph, schedule, event.operation):
            return False
        if schedule.totals[0].cost > ceiling:
            return False
    return True


@inline
def enqueue(schedule: Schedule, operation: int) -> None:
    """Queues an event, so that `propagate` works out its time again."""
    if operation != NONE and not schedule.events[operation].queued:
        schedule.events[operation].queued = True
        heap.push(schedule.queue, schedule.events[operation].time, operation)


@inline
def enqueue_followers(graph: Graph, schedule: Schedule, operation: int) -> None:
    """Queues the events of the next train on each of an operation's resources."""
    row, bookings = graph.operations[operation], schedule.bookings
    for use in range(row.first_use, row.end_use):
        own = graph.uses[use]
        first = next_other_train(schedule, own.resource, schedule.slots[use] + 1, own.train)
        for slot in range(first, schedule.sequences[own.resource].end):
            if bookings[slot].train != bookings[first].train:
                break
            enqueue(schedule, bookings[slot].operation)
            if not own.convoy:
                break
            enqueue(schedule, schedule.events[bookings[slot].operation].next)


@inline
def enqueue_linked(graph: Graph, schedule: Schedule, operation: int) -> None:
    """Queues the events at the other ends of an operation's links."""
    row = graph.operations[operation]
    for position in range(row.first_link, row.end_link):
        enqueue(schedule, linked_event(graph, schedule, graph.operation_links[position], operation))


@inline
def _retime(graph: Graph, schedule: Schedule, operation: int) -> bool:
    """Moves an event to its earliest start. False if that breaks a bound or shows a deadlock."""
    event = schedule.events[operation]
    time, cause, reason = earliest_start(graph, schedule, operation)
    if second(time) > graph.operations[operation].latest:
        return False
    if event.previous != NONE and second(time) > graph.operations[event.previous].latest_end:
        return False
    if time == event.time and cause == event.cause and reason == event.reason:
        return True
    old_time = event.time
    save(schedule, operation)
    event.cause = cause
    event.reason = reason
    enqueue(schedule, event.next)
    if event.previous != NONE and graph.operations[event.previous].max_duration < NEVER:
        enqueue(schedule, event.previous)
    if time != old_time:
        set_time(graph, schedule, operation, time)
        _enqueue_other_trains(graph, schedule, operation)
    event.rises += time > old_time
    return time <= old_time or event.rises < 3 or not _waits_for_itself(schedule, operation)


@inline
def _enqueue_other_trains(graph: Graph, schedule: Schedule, operation: int) -> None:
    row, event = graph.operations[operation], schedule.events[operation]
    if event.previous != NONE:
        enqueue_followers(graph, schedule, event.previous)
    start_matters = event.next == NONE
    for use in range(row.first_use, row.end_use):
        start_matters |= graph.uses[use].convoy != 0
    if start_matters:
        enqueue_followers(graph, schedule, operation)
    enqueue_linked(graph, schedule, operation)


@kernel
def _waits_for_itself(schedule: Schedule, operation: int) -> bool:
    """Whether an event is in a deadlock: it rises for ever, and its causes run in a circle."""
    cause = operation
    for _ in range(schedule.totals[0].logged_events + 1):
        cause = schedule.events[cause].cause
        if cause == NONE or not schedule.events[cause].rises:
            return bool(schedule.events[operation].rises > MOST_RISES)
        if cause == operation:
            break
    return True
