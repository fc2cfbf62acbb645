"""Which trains run close to each other in a plan, for methods that choose a few to plan again."""

import numpy as np
from numpy.typing import NDArray

from domains.rail.model.graph import NONE, TICK_BITS, Graph, Plan

FREE_TRAINS = 4
"""The most trains that are chosen together."""
NEAR_SECONDS = 300
"""Trains that use a resource within about this time of each other count as neighbours."""


def uses_in_order(graph: Graph, starts: NDArray[np.int64]) -> NDArray[np.void]:
    """The uses on a path, by resource and then by start, which may be a stamp or a second."""
    uses = graph.uses[starts[graph.uses["operation"]] != NONE]
    return np.asarray(uses[np.lexsort((starts[uses["operation"]], uses["resource"]))])


def costly_train_and_blockers(
    graph: Graph, plan: Plan, excess: NDArray[np.float64], rng: np.random.Generator
) -> NDArray[np.int64]:
    """A train that costs more than it would alone, and some that use a resource just before it."""
    weights = np.maximum(excess, 0) + 1e-9
    seed = rng.choice(len(weights), p=weights / weights.sum())
    uses = uses_in_order(graph, plan >> TICK_BITS)
    times = plan[uses["operation"]] >> TICK_BITS
    ahead, behind = uses[:-1], uses[1:]
    is_blocker = (behind["train"] == seed) & (ahead["resource"] == behind["resource"])
    nearness = 1 / (NEAR_SECONDS + np.diff(times)[is_blocker]) ** 2
    scores = np.zeros(len(weights))
    np.maximum.at(scores, ahead["train"][is_blocker], nearness * rng.random(len(nearness)))
    scores[seed] = np.inf
    return np.argsort(-scores, kind="stable")[: min(FREE_TRAINS, np.count_nonzero(scores))]
