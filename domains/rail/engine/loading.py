"""Whole-train steps that Python strings together: load a plan, insert a train."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from domains.rail.engine.costs import link_holds, total_cost
from domains.rail.engine.labels import Router
from domains.rail.engine.paths import cut, extend
from domains.rail.engine.router import route
from domains.rail.engine.schedule import LAST_STAMP, Schedule, new_schedule
from domains.rail.engine.timing import propagate
from domains.rail.engine.undo_log import commit, set_time, undo
from domains.rail.model.graph import NONE, Graph, Plan
from domains.rail.model.stamps import stamp
from recovery.kernels.jit import entry


def load(
    graph: Graph,
    plan: Plan,
    *,
    holds: NDArray[np.int64] | None = None,
    kept_links: Sequence[bool] | None = None,
) -> Schedule | None:
    """The earliest schedule with the paths and orders of a plan, or None if no times fit them.

    The plan may hold only the start of a path; that train then stays until its stamp in `holds`.
    A link that may be broken is enforced if it is in `kept_links`, or else if it holds in the plan.
    """
    schedule = new_schedule(graph)
    if holds is not None:
        schedule.journeys["hold"] = holds
    if kept_links is not None:
        schedule.enforced[:] = np.isinf(graph.links["break_cost"]) | np.array(kept_links, bool)
    is_loaded = _load(graph, schedule, plan, _in_order(plan), kept_links is None, True)
    return schedule if is_loaded else None


def load_timed(graph: Graph, plan: Plan) -> Schedule | None:
    """Like `load`, for a plan whose own times are meant to fit.

    In a long queue with greatest durations, times that rise from their bounds can pass for a
    deadlock. They then start from the plan's own.
    """
    if schedule := load(graph, plan):
        return schedule
    schedule = new_schedule(graph)
    return schedule if _load(graph, schedule, plan, _in_order(plan), True, False) else None


def reload(graph: Graph, plan: Plan) -> Schedule:
    """The schedule of a plan that `plan_of` has made, which always has one."""
    schedule = load_timed(graph, plan)
    assert schedule, "The plan's own times fit its paths and orders."
    return schedule


def _in_order(plan: Plan) -> NDArray[np.int64]:
    taken = np.flatnonzero(plan != NONE)
    return taken[np.argsort(plan[taken], kind="stable")]


@entry
def cost_of(graph: Graph, schedule: Schedule) -> float:
    """The cost of a schedule, for callers in Python."""
    return total_cost(graph, schedule)


@entry
def insert(graph: Graph, schedule: Schedule, router: Router, train: int) -> bool:
    """Routes a train from its entry, in place of what it has. If that fails, nothing changes."""
    hold = schedule.journeys[train].hold
    cut(graph, schedule, train, NONE, NONE)
    if route(graph, schedule, router, train) and propagate(graph, schedule, LAST_STAMP, np.inf):
        commit(schedule)
        return True
    undo(graph, schedule)
    schedule.journeys[train].hold = hold
    return False


@entry
def _load(
    graph: Graph,
    schedule: Schedule,
    plan: Plan,
    in_order: NDArray[np.int64],
    infer_links: bool,
    from_bounds: bool,
) -> bool:
    for operation in in_order:
        extend(graph, schedule, operation, plan[operation])
    for index in range(len(graph.links)):
        if graph.links[index].break_cost < np.inf and infer_links:
            schedule.enforced[index] = link_holds(graph, schedule, index)
    # Times that only rise end at the earliest schedule, even with greatest durations.
    if from_bounds:
        for operation in in_order:
            set_time(graph, schedule, operation, stamp(graph.operations[operation].earliest))
    is_feasible = propagate(graph, schedule, LAST_STAMP, np.inf)
    commit(schedule)
    return is_feasible
