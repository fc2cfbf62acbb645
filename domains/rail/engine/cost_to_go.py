"""The cost-to-go of each operation, if its train runs alone: the router's A* heuristic."""

import math

import numpy as np

from domains.rail.engine.costs import start_cost
from domains.rail.engine.schedule import FAR
from domains.rail.model.graph import Graph
from recovery.kernels.jit import Records, entry, inline, record

STEP_SECONDS = 300
"""To judge a push, a step in a cost curve counts as a slope over this time."""

COST_TO_GO = record(
    # From here on, the train costs at least `base`, plus `rate` for each second after `due`.
    base=np.float64,
    rate=np.float64,
    due=np.float64,
    urgency=np.float64,  # like `rate`, with the steps
    earliest=np.int64,
    latest=np.int64,  # any later, and a bound further on is missed
    remaining=np.int64,  # the least time to the exit
    # Running sums of the links' break costs, over the ends that have begun and that are over.
    links_begun=np.float64,
    links_over=np.float64,
)


def new_cost_to_go(graph: Graph) -> Records:
    """For each operation, its time window and a lower bound on its train's cost from there on."""
    cost_to_go = np.zeros(len(graph.operations), COST_TO_GO)
    cost_to_go["earliest"] = FAR
    cost_to_go["earliest"][graph.trains["entry"]] = 0
    _fill(graph, cost_to_go)
    links = graph.links[np.isfinite(graph.links["break_cost"])]
    for field, edge in (("links_begun", "first"), ("links_over", "end")):
        edges = np.concatenate([links[f"{edge}_source"], links[f"{edge}_target"]])
        costs = np.bincount(edges, np.tile(links["break_cost"], 2), len(cost_to_go) + 1)
        cost_to_go[field] = costs.cumsum()[:-1]
    return cost_to_go


@inline
def links_skipped(cost_to_go: Records, operation: int, successor: int) -> float:
    """The price of the links that break because the step to `successor` skips an end of theirs."""
    skipped = cost_to_go[successor].links_over - cost_to_go[operation].links_begun
    return float(max(0.0, skipped))


@inline
def cost_ahead(cost_to_go: Records, operation: int, start: int) -> float:
    """A lower bound on a train's cost from an operation on, if that starts at `start`."""
    ahead = cost_to_go[operation]
    return float(ahead.base + ahead.rate * max(0.0, start - ahead.due))


@entry
def _fill(graph: Graph, cost_to_go: Records) -> None:
    for operation in range(len(cost_to_go)):
        _forward_pass(graph, cost_to_go, operation)
    for operation in range(len(cost_to_go) - 1, -1, -1):
        _take_best_successor(graph, cost_to_go, operation)
        _add_own_cost(graph, cost_to_go, operation)


@inline
def _forward_pass(graph: Graph, cost_to_go: Records, operation: int) -> None:
    row, own = graph.operations[operation], cost_to_go[operation]
    own.earliest = max(own.earliest, row.earliest)
    if own.earliest <= row.latest:
        for index in range(row.first_successor, row.end_successor):
            successor = cost_to_go[graph.successors[index]]
            successor.earliest = min(successor.earliest, own.earliest + row.min_duration)


@inline
def _take_best_successor(graph: Graph, cost_to_go: Records, operation: int) -> None:
    row, own = graph.operations[operation], cost_to_go[operation]
    own.latest = row.latest
    if operation == graph.trains[row.train].exit:
        return
    base, rate, urgency, due, latest_end, remaining = math.inf, math.inf, 0.0, 0.0, -1, FAR
    for index in range(row.first_successor, row.end_successor):
        successor = cost_to_go[graph.successors[index]]
        if successor.earliest <= successor.latest:
            base, rate = min(base, successor.base), min(rate, successor.rate)
            urgency, due = max(urgency, successor.urgency), max(due, successor.due)
            latest_end = max(latest_end, successor.latest)
            remaining = min(remaining, successor.remaining)
    own.latest = min(own.latest, min(latest_end, row.latest_end) - row.min_duration)
    if latest_end >= 0:
        own.base, own.rate, own.urgency, own.due = base, rate, urgency, due - row.min_duration
        own.remaining = remaining + row.min_duration


@inline
def _add_own_cost(graph: Graph, cost_to_go: Records, operation: int) -> None:
    """Adds an operation's cost curve to its cost-to-go.

    Slopes merge into one at their weighted mean, which never overestimates their sum.
    """
    row, own = graph.operations[operation], cost_to_go[operation]
    own.base = cost_ahead(cost_to_go, operation, own.earliest)
    own.base += start_cost(graph, operation, own.earliest)
    own.due = max(own.due, own.earliest)
    for index in range(row.first_piece, row.end_piece):
        piece = graph.pieces[index]
        start = max(piece.start, own.earliest)
        if own.rate + piece.rate > 0:
            own.due += (start - own.due) * piece.rate / (own.rate + piece.rate)
        own.rate += piece.rate
        own.urgency += piece.rate + piece.step / (STEP_SECONDS * graph.per_second)
