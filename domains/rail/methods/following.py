"""Giving times to a sketch: the earliest that keep its paths and orders."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from domains.rail.engine.loading import load
from domains.rail.engine.schedule import Schedule, plan_of
from domains.rail.model.graph import NEVER, NONE, TICK_BITS, Graph
from domains.rail.model.instance import Sketch


def follow(graph: Graph, sketch: Sketch, has_time: Callable[[], bool]) -> Schedule | None:
    """The earliest schedule that keeps a sketch's paths and orders, or None.

    An operation that misses its time window gives way to its next choice, earliest first.
    """
    unbounded = graph._replace(operations=graph.operations.copy())
    unbounded.operations["latest"], unbounded.operations["latest_end"] = NEVER - 1, NEVER
    turns = np.array([step.turn for step in sketch.steps], np.int64) << TICK_BITS
    taken = np.array([step.choices[0] for step in sketch.steps], np.int64)
    while True:
        plan = np.full(len(graph.operations), NONE)
        plan[taken] = turns
        schedule = load(unbounded, plan, kept_links=sketch.kept_links)
        if schedule is None:
            return None
        missed = _first_missed(graph, schedule, taken)
        if missed is None:
            return schedule
        choices = sketch.steps[missed].choices
        if taken[missed] == choices[-1] or not has_time():
            return None
        taken[missed] = choices[choices.index(taken[missed]) + 1]


def _first_missed(graph: Graph, schedule: Schedule, taken: NDArray[np.int64]) -> int | None:
    """The earliest step that misses its window, or None.

    Later ones may not matter: a train that gets past a restriction may then be faster than now.
    """
    starts, rows = plan_of(schedule) >> TICK_BITS, graph.operations[taken]
    following = schedule.events["next"][taken]
    ends = np.where(following == NONE, 0, starts[following])
    missed = np.flatnonzero((starts[taken] > rows["latest"]) | (ends > rows["latest_end"]))
    return int(missed[starts[taken[missed]].argmin()]) if len(missed) else None
