"""One train's shortest path through the time-expanded graph, past trains whose times are fixed.

A node is an operation and a step of time. It keeps its cheapest label, with that label's exact
second, so a train that need not wait loses nothing to the steps.
"""

import math
from typing import NamedTuple

import numpy as np

from domains.rail.engine.cost_to_go import links_skipped
from domains.rail.engine.costs import start_cost
from domains.rail.engine.fixed_trains import (
    FixedTrains,
    count_conflicts,
    free_ends,
    gather_obstacles,
    link_cost,
    new_fixed_trains,
)
from domains.rail.model.graph import NEVER, NONE, Graph
from recovery.kernels.jit import Records, entry, inline, kernel, record

DISABLED, FIXED, THRESHOLD, LINEAR, PROGRESSIVE = range(5)
DENSE_STEPS = 5
"""The steps of waiting that the threshold sparsification keeps all of."""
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
    """The time-expanded graph of one train at a time, and the trains that it must avoid."""

    fixed: FixedTrains
    cost_to_go: Records
    grid: Records
    nodes: Records
    """The labels of the current train: operation by operation, step by step."""


def new_expansion(
    graph: Graph, cost_to_go: Records, sparsification: int, sparsity: int
) -> Expansion:
    longest = (graph.trains["exit"] - graph.trains["entry"]).max(initial=0) + 1
    grid = np.array([(1, 1, sparsification, sparsity, np.inf)], GRID)
    return Expansion(
        new_fixed_trains(graph), cost_to_go, grid, np.zeros(longest * MOST_STEPS, NODE)
    )


@entry
def find_path(graph: Graph, expansion: Expansion, train: int, ceiling: float) -> float:
    """Fixes a train on its cheapest path and returns the cost, or infinity if over `ceiling`."""
    entry_, exit_ = graph.trains[train].entry, graph.trains[train].exit
    nodes, steps = expansion.nodes, expansion.grid[0].steps
    for node in range((exit_ + 1 - entry_) * steps):
        nodes[node].cost = math.inf
    first = graph.operations[entry_].earliest
    is_on_line = graph.operations[entry_].first_use < graph.operations[entry_].end_use
    for waited in range(steps if is_on_line else 1):
        _relax(graph, expansion, entry_, first + waited * expansion.grid[0].step, NONE, 0.0, 0)
    for operation in range(entry_, exit_):
        _leave_operation(graph, expansion, operation, ceiling)
    best = _best_exit(graph, expansion, exit_)
    if nodes[best].cost >= ceiling:
        return math.inf
    _write_path(graph, expansion, train, best)
    return float(nodes[best].cost)


@inline
def _first_node(graph: Graph, expansion: Expansion, operation: int) -> int:
    place: int = operation - graph.trains[graph.operations[operation].train].entry
    return int(place * expansion.grid[0].steps)


@kernel
def _leave_operation(graph: Graph, expansion: Expansion, operation: int, ceiling: float) -> None:
    first, obstacles = _first_node(graph, expansion, operation), NONE
    for node in range(first, first + expansion.grid[0].steps):
        label = expansion.nodes[node]
        if label.cost < ceiling:
            if obstacles == NONE:
                obstacles = gather_obstacles(graph, expansion.fixed, operation, label.time)
            _leave_node(graph, expansion, operation, node, obstacles)


@inline
def _leave_node(
    graph: Graph, expansion: Expansion, operation: int, node: int, obstacles: int
) -> None:
    """Follows a node's travel arcs: to each successor, at once or after some steps of waiting."""
    row, label, grid = graph.operations[operation], expansion.nodes[node], expansion.grid[0]
    ready, last = label.time + row.min_duration, min(label.time + row.max_duration, row.latest_end)
    fixed, is_priced = expansion.fixed, grid.penalty < math.inf
    if not is_priced:
        opens, closes = free_ends(fixed, obstacles, label.time)
        ready, last = max(ready, opens), min(last, closes)
    for position in range(row.first_successor, row.end_successor):
        successor = graph.successors[position]
        ahead = expansion.cost_to_go[successor]
        first = max(ready, ahead.earliest)
        end = min(last, ahead.latest, ahead.earliest + grid.steps * grid.step - 1)
        cost, waited = label.cost + links_skipped(expansion.cost_to_go, operation, successor), 0
        while first + waited * grid.step <= end:
            time = first + waited * grid.step
            conflicts = count_conflicts(fixed, obstacles, label.time, time) if is_priced else 0
            _relax(graph, expansion, successor, time, node, cost, conflicts)
            waited += _stride(expansion, waited, row.min_duration)


@inline
def _stride(expansion: Expansion, waited: int, travel: int) -> int:
    """The number of steps to the next travel arc that the sparsification keeps."""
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
def _relax(
    graph: Graph,
    expansion: Expansion,
    operation: int,
    time: int,
    parent: int,
    cost: float,
    conflicts: int,
) -> None:
    """Labels the node of an operation and a time, if that is cheaper than its present label."""
    grid, row = expansion.grid[0], graph.operations[operation]
    step = (time - expansion.cost_to_go[operation].earliest) // grid.step
    label = expansion.nodes[_first_node(graph, expansion, operation) + step]
    if cost > label.cost or time > row.latest:
        return
    if row.first_link < row.end_link:
        price, broken = link_cost(graph, expansion.fixed, operation, time)
        cost, conflicts = cost + price, conflicts + broken
    cost += start_cost(graph, operation, time) + (conflicts * grid.penalty if conflicts else 0.0)
    if cost < label.cost or (cost == label.cost and time < label.time):
        label.cost, label.time, label.parent = cost, time, parent


@inline
def _best_exit(graph: Graph, expansion: Expansion, exit_: int) -> int:
    """The cheapest node of an exit, which keeps its resources for good."""
    best = first = _first_node(graph, expansion, exit_)
    obstacles = gather_obstacles(graph, expansion.fixed, exit_, 0)
    for node in range(first, first + expansion.grid[0].steps):
        label = expansion.nodes[node]
        conflicts = count_conflicts(expansion.fixed, obstacles, label.time, NEVER)
        if conflicts:
            label.cost += conflicts * expansion.grid[0].penalty
        if label.cost < expansion.nodes[best].cost:
            best = node
    return best


@inline
def _write_path(graph: Graph, expansion: Expansion, train: int, node: int) -> None:
    fixed, entry_, end = expansion.fixed, graph.trains[train].entry, NEVER
    for operation in range(entry_, graph.trains[train].exit + 1):
        fixed.starts[operation] = NONE
    while node != NONE:
        label, operation = expansion.nodes[node], entry_ + node // expansion.grid[0].steps
        fixed.starts[operation], fixed.ends[operation] = label.time, end
        node, end = label.parent, label.time
