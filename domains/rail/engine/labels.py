"""The router's working memory. A label is one way to reach one gap of one operation."""

from typing import NamedTuple

import numpy as np

from domains.rail.engine.gaps import GAP_FIELDS
from domains.rail.engine.schedule import FAR
from domains.rail.model.graph import NEVER, Graph
from recovery.kernels.heap import new_heap
from recovery.kernels.jit import Records, record
from recovery.kernels.rng import Rng

LABEL = record(
    **GAP_FIELDS,
    start=np.int64,
    rank=np.int64,
    deadline=np.int64,  # the last second at which the operation may end
    cost=np.float64,  # of the path before this operation, and of its pushes
    operation=np.int32,
    parent=np.int32,
    chain=np.int32,  # the operation's last expanded label; in the end, the path's next label
    # A chain of the pushes along the path: this label's own, and the last label that has one.
    push=np.int64,
    pushed=np.int32,
    last_push=np.int32,
)

VISIT = record(search=np.int64, label=np.int32)

SETTINGS = record(
    max_push=np.int64,  # seconds; with 0 the train yields to everyone
    push_weight=np.float64,  # how much others' delay counts against its own
    link_weight=np.float64,  # 0 if the links that it breaks may be lost anyway
    noise=np.float64,  # the range of a random cost on each operation; centred, to favour no length
    time_weight=np.float64,  # the cost of a second, so that the earlier arrival wins a tie
    rate=np.float64,  # what a second of delay costs a usual train
    scale=np.float64,  # what a usual conflict costs
    reach=np.int64,  # the most events that a move cuts on either side of a conflict
    horizon=np.int64,  # the last second at which a move may begin
    labels=np.int64,  # how many the current search has made
    search=np.int64,  # its number, which outdates the visits of the last
)


class Router(NamedTuple):
    """The arrays that routing a train needs, allocated once for each worker."""

    cost_to_go: Records
    labels: Records
    frontier: Records
    """A heap of the labels that are still to be expanded."""
    visits: Records
    """For each operation, its last expanded label."""
    settings: Records
    """One row of the weights and limits of the current search."""
    rng: Rng


def new_router(graph: Graph, cost_to_go: Records, rng: Rng) -> Router:
    longest = (graph.trains["exit"] - graph.trains["entry"]).max(initial=0)
    capacity = min(20_000 + 200 * int(longest), 1_000_000 + 2 * int(longest))
    settings = np.zeros(1, SETTINGS)
    settings["push_weight"] = settings["link_weight"] = 1
    settings["reach"] = NEVER
    settings["horizon"] = FAR
    rates = cost_to_go["urgency"][graph.trains["entry"]]
    settings["rate"] = np.median(rates[rates > 0]) if rates.any() else 1
    settings["time_weight"] = 1e-3 * settings["rate"]
    return Router(
        cost_to_go=cost_to_go,
        labels=np.zeros(capacity, LABEL),
        frontier=new_heap(capacity, np.float64),
        visits=np.zeros(len(graph.operations), VISIT),
        settings=settings,
        rng=rng,
    )
