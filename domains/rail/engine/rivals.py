"""Trains whose times are fixed, and the conflicts that another would have with them."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from domains.rail.model.graph import NEVER, NONE, Graph
from recovery.kernels.jit import Records, inline, kernel, record

# A stay is clear of a rival if it starts and ends from the first two times on, or by the last two.
RIVAL = record(start_from=np.int64, end_from=np.int64, start_by=np.int64, end_by=np.int64)


class Traffic(NamedTuple):
    starts: NDArray[np.int64]
    """Of each operation, in seconds, or NONE."""
    ends: NDArray[np.int64]
    by_resource: NDArray[np.int64]
    """The uses."""
    firsts: NDArray[np.int64]
    """Where each resource's begin there."""
    rivals: Records


def new_traffic(graph: Graph) -> Traffic:
    resources, count = graph.uses["resource"], len(graph.operations)
    firsts = np.append(0, np.bincount(resources).cumsum()).astype(np.int64)
    order = np.argsort(resources, kind="stable").astype(np.int64)
    starts, ends = np.full(count, NONE, np.int64), np.zeros(count, np.int64)
    return Traffic(starts, ends, order, firsts, np.zeros(len(order), RIVAL))


@kernel
def gather_rivals(graph: Graph, traffic: Traffic, operation: int, since: int) -> int:
    """Lists those that bear on a start from `since` on, and returns how many there are.

    Every gap is at least a second, so that no two trains swap places.
    """
    row, count = graph.operations[operation], 0
    for use in range(row.first_use, row.end_use):
        own = graph.uses[use]
        for place in range(traffic.firsts[own.resource], traffic.firsts[own.resource + 1]):
            other = graph.uses[traffic.by_resource[place]]
            start, end = traffic.starts[other.operation], traffic.ends[other.operation]
            if start == NONE or other.train == own.train:
                continue
            rival = traffic.rivals[count]
            if own.convoy and own.convoy == other.convoy:
                behind, ahead = max(1, other.headway), max(1, own.headway)
                rival.start_from, rival.end_from = start + behind, end + behind
                rival.start_by, rival.end_by = start - ahead, end - ahead
            else:
                rival.start_from, rival.end_from = end + max(1, other.release), 0
                rival.start_by = rival.end_by = start - max(1, own.release)
            count += max(rival.start_from, rival.end_from) > since
    return count


@inline
def free_ends(traffic: Traffic, rivals: int, start: int) -> tuple[int, int]:
    """The first and last end that a stay from `start` can have without a conflict."""
    first, last = 0, NEVER
    for index in range(rivals):
        rival = traffic.rivals[index]
        if start >= rival.start_from:
            first = max(first, rival.end_from)
        elif start <= rival.start_by:
            last = min(last, rival.end_by)
        else:
            return 0, NONE
    return first, last


@inline
def count_conflicts(traffic: Traffic, rivals: int, start: int, end: int) -> int:
    conflicts = 0
    for index in range(rivals):
        rival = traffic.rivals[index]
        is_behind = start >= rival.start_from and end >= rival.end_from
        conflicts += not (is_behind or (start <= rival.start_by and end <= rival.end_by))
    return conflicts


@kernel
def link_cost(graph: Graph, traffic: Traffic, operation: int, start: int) -> tuple[float, int]:
    """The price of the links that this start breaks, and how many it breaks that have none."""
    row, cost, conflicts = graph.operations[operation], 0.0, 0
    for position in range(row.first_link, row.end_link):
        link = graph.links[graph.operation_links[position]]
        is_target = link.first_target <= operation < link.end_target
        first = link.first_source if is_target else link.first_target
        for other in range(first, link.end_source if is_target else link.end_target):
            lag = start - traffic.starts[other] if is_target else traffic.starts[other] - start
            is_fixed = traffic.starts[other] != NONE and graph.operations[other].train != row.train
            if is_fixed and not link.least <= lag <= link.most:
                cost += link.break_cost if link.break_cost < math.inf else 0.0
                conflicts += link.break_cost == math.inf
    return cost, conflicts
