"""The gaps between other trains' bookings, in which an operation might take its resources.

A gap need not be long enough: the train may push those behind it. To rule out deadlock, the router
tracks a *rank*, the stamp of the last event that the train has gone after, and goes only before
events with a later stamp. Nothing that the train waits for can then be waiting for the train.
"""

import numpy as np

from domains.rail.engine.schedule import FAR, LAST_STAMP, Schedule, end_of
from domains.rail.engine.sequences import bookings_ahead, entry_headway, next_other_train, slot_at
from domains.rail.model.graph import NONE, Graph
from domains.rail.model.stamps import second
from recovery.kernels.jit import Records, inline

GAP_FIELDS = {
    # Ranks, as stamps.
    "enter_after": np.int64,
    "enter_before": np.int64,
    "leave_after": np.int64,
    "leave_before": np.int64,
    # Times, in seconds. After `enter_by` or `leave_by`, the train pushes the next one.
    "enter_from": np.int64,
    "enter_by": np.int64,
    "leave_from": np.int64,
    "leave_by": np.int64,
    # The events that set `enter_from` and `leave_by`.
    "blocker": np.int32,
    "follower": np.int32,
}


@inline
def find_gap(
    graph: Graph, schedule: Schedule, operation: int, time: int, gaps: Records, index: int
) -> None:
    """Writes into `gaps[index]` the gap behind all that start on the resources by `time`."""
    row, gap = graph.operations[operation], gaps[index]
    gap.enter_after = gap.leave_after = gap.enter_from = gap.leave_from = 0
    gap.enter_before = gap.leave_before = LAST_STAMP
    gap.enter_by = gap.leave_by = FAR
    gap.blocker = gap.follower = NONE
    for use in range(row.first_use, row.end_use):
        resource = graph.uses[use].resource
        slot = slot_at(schedule, resource, time)
        for ahead in bookings_ahead(schedule, resource, slot, row.train):
            _go_after(graph, schedule, use, schedule.bookings[ahead].use, gaps, index)
        behind = next_other_train(schedule, resource, slot, row.train)
        if behind < schedule.sequences[resource].end:
            _go_before(graph, schedule, use, schedule.bookings[behind].use, gaps, index)


@inline
def _go_after(
    graph: Graph, schedule: Schedule, use: int, ahead: int, gaps: Records, index: int
) -> None:
    own, other, gap = graph.uses[use], graph.uses[ahead], gaps[index]
    passed, distance = end_of(graph, schedule, other.operation), other.release
    if own.convoy and own.convoy == other.convoy:
        gap.leave_after = max(gap.leave_after, passed)
        gap.leave_from = max(gap.leave_from, second(passed) + other.headway)
        passed, distance = schedule.events[other.operation].time, entry_headway(graph, ahead, use)
    gap.enter_after = max(gap.enter_after, passed)
    if second(passed) + distance > gap.enter_from:
        gap.enter_from = second(passed) + distance
        gap.blocker = other.operation


@inline
def _go_before(
    graph: Graph, schedule: Schedule, use: int, behind: int, gaps: Records, index: int
) -> None:
    own, other, gap = graph.uses[use], graph.uses[behind], gaps[index]
    coming, distance = schedule.events[other.operation].time, own.release
    gap.enter_before = min(gap.enter_before, coming)
    if own.convoy and own.convoy == other.convoy:
        gap.enter_by = min(gap.enter_by, second(coming) - entry_headway(graph, use, behind))
        coming, distance = end_of(graph, schedule, other.operation), own.headway
    gap.leave_before = min(gap.leave_before, coming)
    if second(coming) - distance < gap.leave_by:
        gap.leave_by = second(coming) - distance
        gap.follower = other.operation
