"""Trains whose times are fixed, and the conflicts that another would have with them."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from domains.rail.model.graph import NEVER, NONE, Graph
from recovery.kernels.jit import Records, inline, kernel, record

# A fixed train's use of a resource. An operation is clear of it if it starts and ends no earlier
# than `start_from` and `end_from`, or no later than `start_by` and `end_by`.
OBSTACLE = record(start_from=np.int64, end_from=np.int64, start_by=np.int64, end_by=np.int64)


class FixedTrains(NamedTuple):
    """The times of the trains that are scheduled already, which the next must keep clear of."""

    starts: NDArray[np.int64]
    """The start of each operation in seconds, or NONE."""
    ends: NDArray[np.int64]
    by_resource: NDArray[np.int64]
    """The graph's uses, sorted by resource."""
    firsts: NDArray[np.int64]
    """Where each resource's uses begin in `by_resource`."""
    obstacles: Records
    """The list that `gather_obstacles` fills."""


def new_fixed_trains(graph: Graph) -> FixedTrains:
    resources, count = graph.uses["resource"], len(graph.operations)
    firsts = np.append(0, np.bincount(resources).cumsum()).astype(np.int64)
    order = np.argsort(resources, kind="stable").astype(np.int64)
    starts, ends = np.full(count, NONE, np.int64), np.zeros(count, np.int64)
    return FixedTrains(starts, ends, order, firsts, np.zeros(len(order), OBSTACLE))


@kernel
def gather_obstacles(graph: Graph, fixed: FixedTrains, operation: int, since: int) -> int:
    """Lists the obstacles to an operation that starts from `since` on, and returns their count.

    Every gap is at least a second, so that no two trains swap places.
    """
    row, count = graph.operations[operation], 0
    for use in range(row.first_use, row.end_use):
        own = graph.uses[use]
        for place in range(fixed.firsts[own.resource], fixed.firsts[own.resource + 1]):
            other = graph.uses[fixed.by_resource[place]]
            start, end = fixed.starts[other.operation], fixed.ends[other.operation]
            if start == NONE or other.train == own.train:
                continue
            obstacle = fixed.obstacles[count]
            if own.convoy and own.convoy == other.convoy:
                behind, ahead = max(1, other.headway), max(1, own.headway)
                obstacle.start_from, obstacle.end_from = start + behind, end + behind
                obstacle.start_by, obstacle.end_by = start - ahead, end - ahead
            else:
                obstacle.start_from, obstacle.end_from = end + max(1, other.release), 0
                obstacle.start_by = obstacle.end_by = start - max(1, own.release)
            count += max(obstacle.start_from, obstacle.end_from) > since
    return count


@inline
def free_ends(fixed: FixedTrains, obstacles: int, start: int) -> tuple[int, int]:
    """The first and last end that an operation from `start` can have without a conflict."""
    first, last = 0, NEVER
    for index in range(obstacles):
        obstacle = fixed.obstacles[index]
        if start >= obstacle.start_from:
            first = max(first, obstacle.end_from)
        elif start <= obstacle.start_by:
            last = min(last, obstacle.end_by)
        else:
            return 0, NONE
    return first, last


@inline
def count_conflicts(fixed: FixedTrains, obstacles: int, start: int, end: int) -> int:
    """How many of the gathered obstacles an operation from `start` to `end` runs into."""
    conflicts = 0
    for index in range(obstacles):
        obstacle = fixed.obstacles[index]
        is_behind = start >= obstacle.start_from and end >= obstacle.end_from
        conflicts += not (is_behind or (start <= obstacle.start_by and end <= obstacle.end_by))
    return conflicts


@kernel
def link_cost(graph: Graph, fixed: FixedTrains, operation: int, start: int) -> tuple[float, int]:
    """The price of the links that a start breaks, and how many unbreakable ones it breaks."""
    row, cost, conflicts = graph.operations[operation], 0.0, 0
    for position in range(row.first_link, row.end_link):
        link = graph.links[graph.operation_links[position]]
        is_target = link.first_target <= operation < link.end_target
        first = link.first_source if is_target else link.first_target
        for other in range(first, link.end_source if is_target else link.end_target):
            lag = start - fixed.starts[other] if is_target else fixed.starts[other] - start
            is_fixed = fixed.starts[other] != NONE and graph.operations[other].train != row.train
            if is_fixed and not link.least <= lag <= link.most:
                cost += link.break_cost if link.break_cost < math.inf else 0.0
                conflicts += link.break_cost == math.inf
    return cost, conflicts
