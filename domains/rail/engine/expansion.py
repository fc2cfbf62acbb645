"""One train's shortest path through the time-expanded graph, past trains whose times are fixed.

A node is an operation and a step of time. It keeps its cheapest label, with that label's exact
second, so a train that need not wait loses nothing to the steps.
"""

import math
from typing import NamedTuple

import numpy as np

from domains.rail.engine.costs import start_cost
from domains.rail.engine.outlook import links_skipped
from domains.rail.engine.rivals import Traffic, count_conflicts, free_ends, gather_rivals, link_cost
from domains.rail.model.graph import NEVER, NONE, Graph
from recovery.kernels.jit import Records, entry, inline, kernel, record

DISABLED, FIXED, THRESHOLD, LINEAR, PROGRESSIVE = range(5)
DENSE_STEPS = 5
"""Of waiting, before the threshold."""
MOST_STEPS = 128

NODE = record(cost=np.float64, time=np.int64, parent=np.int64)
GRID = record(
    step=np.int64,  # seconds
    steps=np.int64,  # how many each operation has, from its earliest time on
    sparsification=np.int64,
    sparsity=np.int64,
    penalty=np.float64,  # of a conflict; infinite if there may be none
)


class Expansion(NamedTuple):
    outlook: Records
    grid: Records
    nodes: Records
    """Of one train: operation by operation, step by step."""


def new_expansion(graph: Graph, outlook: Records, sparsification: int, sparsity: int) -> Expansion:
    longest = (graph.trains["exit"] - graph.trains["entry"]).max(initial=0) + 1
    grid = np.array([(1, 1, sparsification, sparsity, np.inf)], GRID)
    return Expansion(outlook, grid, np.zeros(longest * MOST_STEPS, NODE))


@entry
def find_path(
    graph: Graph, traffic: Traffic, expansion: Expansion, train: int, most: float
) -> float:
    """Gives the train its cheapest path and returns the cost; infinity if none is under `most`."""
    entry_, exit_ = graph.trains[train].entry, graph.trains[train].exit
    nodes, steps = expansion.nodes, expansion.grid[0].steps
    for node in range((exit_ + 1 - entry_) * steps):
        nodes[node].cost = math.inf
    first = graph.operations[entry_].earliest
    is_on_line = graph.operations[entry_].first_use < graph.operations[entry_].end_use
    for waited in range(steps if is_on_line else 1):
        _reach(
            graph, traffic, expansion, entry_, first + waited * expansion.grid[0].step, NONE, 0.0, 0
        )
    for operation in range(entry_, exit_):
        _leave_operation(graph, traffic, expansion, operation, most)
    best = _best_exit(graph, traffic, expansion, exit_)
    if nodes[best].cost >= most:
        return math.inf
    _lay_path(graph, traffic, expansion, train, best)
    return float(nodes[best].cost)


@inline
def _first_node(graph: Graph, expansion: Expansion, operation: int) -> int:
    place: int = operation - graph.trains[graph.operations[operation].train].entry
    return int(place * expansion.grid[0].steps)


@kernel
def _leave_operation(
    graph: Graph, traffic: Traffic, expansion: Expansion, operation: int, most: float
) -> None:
    first, rivals = _first_node(graph, expansion, operation), NONE
    for node in range(first, first + expansion.grid[0].steps):
        label = expansion.nodes[node]
        if label.cost < most:
            if rivals == NONE:
                rivals = gather_rivals(graph, traffic, operation, label.time)
            _leave_node(graph, traffic, expansion, operation, node, rivals)


@inline
def _leave_node(
    graph: Graph, traffic: Traffic, expansion: Expansion, operation: int, node: int, rivals: int
) -> None:
    """Follows the travel arcs: to each successor, at once or after some steps of waiting."""
    row, label, grid = graph.operations[operation], expansion.nodes[node], expansion.grid[0]
    ready, last = label.time + row.min_duration, min(label.time + row.max_duration, row.latest_end)
    is_priced = grid.penalty < math.inf
    if not is_priced:
        opens, closes = free_ends(traffic, rivals, label.time)
        ready, last = max(ready, opens), min(last, closes)
    for position in range(row.first_successor, row.end_successor):
        successor = graph.successors[position]
        ahead = expansion.outlook[successor]
        first = max(ready, ahead.earliest)
        end = min(last, ahead.latest, ahead.earliest + grid.steps * grid.step - 1)
        cost, waited = label.cost + links_skipped(expansion.outlook, operation, successor), 0
        while first + waited * grid.step <= end:
            time = first + waited * grid.step
            conflicts = count_conflicts(traffic, rivals, label.time, time) if is_priced else 0
            _reach(graph, traffic, expansion, successor, time, node, cost, conflicts)
            waited += _stride(expansion, waited, row.min_duration)


@inline
def _stride(expansion: Expansion, waited: int, travel: int) -> int:
    """In steps, to the next travel arc that the sparsification keeps."""
    grid = expansion.grid[0]
    if grid.sparsification == DISABLED or (
        grid.sparsification == THRESHOLD and waited < DENSE_STEPS
    ):
        return 1
    if grid.sparsification == LINEAR:
        return int(max(1, travel // (grid.step * grid.sparsity)))
    if grid.sparsification == PROGRESSIVE:
        return int(max(1, waited // grid.sparsity))
    return int(grid.sparsity)


@inline
def _reach(
    graph: Graph,
    traffic: Traffic,
    expansion: Expansion,
    operation: int,
    time: int,
    parent: int,
    cost: float,
    conflicts: int,
) -> None:
    grid, row = expansion.grid[0], graph.operations[operation]
    step = (time - expansion.outlook[operation].earliest) // grid.step
    label = expansion.nodes[_first_node(graph, expansion, operation) + step]
    if cost > label.cost or time > row.latest:
        return
    if row.first_link < row.end_link:
        price, broken = link_cost(graph, traffic, operation, time)
        cost, conflicts = cost + price, conflicts + broken
    cost += start_cost(graph, operation, time) + (conflicts * grid.penalty if conflicts else 0.0)
    if cost < label.cost or (cost == label.cost and time < label.time):
        label.cost, label.time, label.parent = cost, time, parent


@inline
def _best_exit(graph: Graph, traffic: Traffic, expansion: Expansion, exit_: int) -> int:
    """An exit keeps its resources for good."""
    best = first = _first_node(graph, expansion, exit_)
    rivals = gather_rivals(graph, traffic, exit_, 0)
    for node in range(first, first + expansion.grid[0].steps):
        label = expansion.nodes[node]
        conflicts = count_conflicts(traffic, rivals, label.time, NEVER)
        if conflicts:
            label.cost += conflicts * expansion.grid[0].penalty
        if label.cost < expansion.nodes[best].cost:
            best = node
    return best


@inline
def _lay_path(graph: Graph, traffic: Traffic, expansion: Expansion, train: int, node: int) -> None:
    entry_, end = graph.trains[train].entry, NEVER
    for operation in range(entry_, graph.trains[train].exit + 1):
        traffic.starts[operation] = NONE
    while node != NONE:
        label, operation = expansion.nodes[node], entry_ + node // expansion.grid[0].steps
        traffic.starts[operation], traffic.ends[operation] = label.time, end
        node, end = label.parent, label.time
