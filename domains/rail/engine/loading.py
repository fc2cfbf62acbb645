"""Whole-train steps that Python strings together: load a plan, reserve a place, insert a train."""

import numpy as np
from numpy.typing import NDArray

from domains.rail.engine.costs import link_holds
from domains.rail.engine.labels import Router
from domains.rail.engine.paths import cut, extend
from domains.rail.engine.router import route
from domains.rail.engine.schedule import LAST_STAMP, Schedule, new_schedule
from domains.rail.engine.timing import settle
from domains.rail.engine.trail import commit, undo
from domains.rail.model.graph import NONE, Graph, Plan
from recovery.kernels.jit import entry


def load(graph: Graph, plan: Plan, holds: NDArray[np.int64] | None = None) -> Schedule | None:
    """The schedule with the paths and orders of a plan, or None if no times fit them.

    The plan may hold only the start of a path. That train then stays until its stamp in `holds`.
    """
    schedule = new_schedule(graph)
    if holds is not None:
        schedule.journeys["hold"] = holds
    taken = np.flatnonzero(plan != NONE)
    in_order = taken[np.argsort(plan[taken], kind="stable")]
    return schedule if _load(graph, schedule, plan, in_order) else None


@entry
def _load(graph: Graph, schedule: Schedule, plan: Plan, in_order: NDArray[np.int64]) -> bool:
    for operation in in_order:
        extend(graph, schedule, operation, plan[operation])
    for index in range(len(graph.links)):
        if graph.links[index].break_cost < np.inf:
            schedule.enforced[index] = link_holds(graph, schedule, index)
    settled = settle(graph, schedule, LAST_STAMP)
    commit(schedule)
    return settled


@entry
def insert(graph: Graph, schedule: Schedule, router: Router, train: int) -> bool:
    """Routes a train from its entry, in place of what it has. If that fails, nothing changes."""
    hold = schedule.journeys[train].hold
    cut(graph, schedule, train, NONE, NONE)
    if route(graph, schedule, router, train) and settle(graph, schedule, LAST_STAMP):
        commit(schedule)
        return True
    undo(graph, schedule)
    schedule.journeys[train].hold = hold
    return False
