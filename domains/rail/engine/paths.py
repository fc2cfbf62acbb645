"""Cutting a part out of a train's path, and putting operations into it."""

from domains.rail.engine.schedule import BOUND, Schedule, end_of
from domains.rail.engine.sequences import slot_at
from domains.rail.engine.timing import enqueue, enqueue_followers, enqueue_linked
from domains.rail.engine.undo_log import book, save, set_time, unbook
from domains.rail.model.graph import NONE, Graph
from recovery.kernels.jit import inline, kernel


@kernel
def cut(graph: Graph, schedule: Schedule, train: int, head: int, tail: int) -> None:
    """Removes what lies between two operations of a path. NONE stands for the path's end."""
    journey, events = schedule.journeys[train], schedule.events
    journey.head = head
    journey.tail = tail
    journey.hold = 0 if head == NONE else end_of(graph, schedule, head)
    journey.resume = 0 if tail == NONE else events[tail].time
    operation = graph.trains[train].entry if head == NONE else events[head].next
    while operation != tail and events[operation].time != NONE:
        following = events[operation].next
        _remove(graph, schedule, operation)
        operation = following
    _join(schedule, head, NONE)
    _join(schedule, NONE, tail)


@kernel
def extend(graph: Graph, schedule: Schedule, operation: int, time: int) -> None:
    """Adds an operation to its train's head, behind whoever starts on its resources by `time`."""
    row = graph.operations[operation]
    journey = schedule.journeys[row.train]
    _join(schedule, journey.head, operation)
    if operation != journey.tail:
        set_time(graph, schedule, operation, time)
        for use in range(row.first_use, row.end_use):
            book(graph, schedule, use, _slot_for(graph, schedule, use, time))
        enqueue_followers(graph, schedule, operation)
        enqueue_linked(graph, schedule, operation)
    enqueue(schedule, operation)
    journey.head = operation


@inline
def _slot_for(graph: Graph, schedule: Schedule, use: int, time: int) -> int:
    """The slot for a new booking. A train's own bookings stay in the order of its path."""
    own, bookings = graph.uses[use], schedule.bookings
    sequence = schedule.sequences[own.resource]
    slot = slot_at(schedule, own.resource, time)
    while slot > sequence.first and bookings[slot - 1].train == own.train:
        slot -= 1
    while slot < sequence.end and bookings[slot].train == own.train and bookings[slot].use < use:
        slot += 1
    return slot


@inline
def _remove(graph: Graph, schedule: Schedule, operation: int) -> None:
    row, event = graph.operations[operation], schedule.events[operation]
    enqueue_followers(graph, schedule, operation)
    enqueue_linked(graph, schedule, operation)
    for use in range(row.first_use, row.end_use):
        unbook(graph, schedule, use)
    set_time(graph, schedule, operation, NONE)
    event.previous = event.next = event.cause = NONE
    event.reason = BOUND
    event.rises = 0


@inline
def _join(schedule: Schedule, first: int, second: int) -> None:
    if first != NONE:
        save(schedule, first)
        schedule.events[first].next = second
    if second != NONE:
        save(schedule, second)
        schedule.events[second].previous = first
