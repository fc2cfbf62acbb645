"""The sequence of trains on a resource: who comes before and after a train.

A train need not keep clear of itself, and its earlier use may outlast its later one. So what it
must keep clear of is all the consecutive bookings of the nearest other train.
"""

from domains.rail.engine.schedule import Schedule
from domains.rail.model.graph import Graph
from recovery.kernels.jit import inline


@inline
def entry_headway(graph: Graph, ahead: int, behind: int) -> int:
    """The least time between the starts of two uses of one convoy."""
    if len(graph.headways):
        return int(graph.headways[ahead, graph.headways[behind, 0]])
    return int(graph.uses[ahead].headway)


@inline
def slot_at(schedule: Schedule, resource: int, time: int) -> int:
    """The slot of a resource's first booking that starts after `time`."""
    low: int = schedule.sequences[resource].first
    high = schedule.sequences[resource].end
    while low < high:
        middle = (low + high) >> 1
        if schedule.events[schedule.bookings[middle].operation].time <= time:
            low = middle + 1
        else:
            high = middle
    return low


@inline
def bookings_ahead(schedule: Schedule, resource: int, slot: int, train: int) -> range:
    """The slots of the consecutive bookings of the nearest other train before `slot`."""
    bookings, first = schedule.bookings, schedule.sequences[resource].first
    end = slot
    while end > first and bookings[end - 1].train == train:
        end -= 1
    start = end
    while start > first and bookings[start - 1].train == bookings[end - 1].train:
        start -= 1
    return range(start, end)


@inline
def next_other_train(schedule: Schedule, resource: int, slot: int, train: int) -> int:
    """The first slot from `slot` on that is another train's, or the end of the sequence."""
    while slot < schedule.sequences[resource].end and schedule.bookings[slot].train == train:
        slot += 1
    return slot
