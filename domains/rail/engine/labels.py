"""The router's working memory. A label is one way to reach one gap of one operation."""

from typing import NamedTuple

import numpy as np

from domains.rail.engine.gaps import GAP_FIELDS
from domains.rail.model.graph import Graph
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
    rival=np.int32,  # the label expanded before this one at the same operation
    # A chain of the pushes along the path: this label's own, and the last label that has one.
    push=np.int64,
    pushed=np.int32,
    last_push=np.int32,
)

VISIT = record(search=np.int64, label=np.int32)

STYLE = record(
    max_push=np.int64,  # seconds; with 0 the train yields to everyone
    push_weight=np.float64,  # how much others' delay counts against its own
    link_weight=np.float64,  # 0 if the links that it breaks may be lost anyway
    noise=np.float64,  # the range of a random cost on each operation; centred, to favour no length
    haste=np.float64,  # the cost of a second, so that ties go to the earlier arrival
    rate=np.float64,  # what a second of delay costs a usual train
    scale=np.float64,  # what a usual conflict costs
    labels=np.int64,  # how many the current search has made
    search=np.int64,  # its number, which outdates the visits of the last
)


class Router(NamedTuple):
    outlook: Records
    labels: Records
    frontier: Records
    visits: Records
    style: Records
    rng: Rng


def new_router(graph: Graph, outlook: Records, rng: Rng) -> Router:
    longest = (graph.trains["exit"] - graph.trains["entry"]).max(initial=0)
    capacity = min(20_000 + 200 * int(longest), 1_000_000 + 2 * int(longest))
    style = np.zeros(1, STYLE)
    style["push_weight"] = style["link_weight"] = 1
    rates = outlook["urgency"][graph.trains["entry"]]
    style["rate"] = np.median(rates[rates > 0]) if rates.any() else 1
    style["haste"] = 1e-3 * style["rate"]
    return Router(
        outlook=outlook,
        labels=np.zeros(capacity, LABEL),
        frontier=new_heap(capacity, np.float64),
        visits=np.zeros(len(graph.operations), VISIT),
        style=style,
        rng=rng,
    )
