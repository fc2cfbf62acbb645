"""An operation graph cut down to time windows around a plan, and the conflicts that it can have."""

import numpy as np

from domains.rail.methods.exact.problem import Pair
from domains.rail.model.graph import NEVER, NONE, TICK_BITS, Graph, Plan
from recovery.arrays import Integers
from recovery.kernels.jit import Records

GIVING_WAY_SECONDS = 300


def narrowed(
    graph: Graph, alone: Integers, plan: Plan, free: Integers, yielding: Integers, margin: int
) -> Graph:
    """The graph in which free trains take any path, `margin` later at most.

    The `yielding` trains keep their paths and may be a little later. The rest keep their times.
    """
    part, times = _giving_way(graph, plan, free), plan >> TICK_BITS
    latest = part.operations["latest"]
    is_still = ~np.isin(part.operations["train"], np.union1d(free, yielding)) & (plan != NONE)
    latest[is_still] = times[is_still]
    lateness = np.where(plan == NONE, 0, times - alone)
    for entry, exit_ in graph.trains[free].tolist():
        own = slice(entry, exit_ + 1)
        so_far = np.maximum.accumulate(lateness[own])
        latest[own] = np.minimum(latest[own], alone[own] + so_far + margin)
    return part


def conflicts(graph: Graph, cost_to_go: Records, movable: Integers, most: int) -> set[Pair] | None:
    """Operations whose windows overlap on a resource. None if there are too many."""
    earliest, is_usable = cost_to_go["earliest"], cost_to_go["earliest"] <= cost_to_go["latest"]
    uses = graph.uses[is_usable[graph.uses["operation"]]]
    uses = uses[np.lexsort((earliest[uses["operation"]], uses["resource"]))]
    operations, is_movable = uses["operation"], np.isin(uses["train"], movable)
    clears = _latest_ends(graph, np.where(is_usable, cost_to_go["latest"], NONE))[operations]
    clears += np.maximum(uses["release"], uses["headway"])
    pairs, one = set[Pair](), np.arange(len(uses))
    for distance in range(1, len(uses)):
        one = one[one + distance < len(uses)]
        is_same = uses["resource"][one] == uses["resource"][one + distance]
        one = one[is_same & (earliest[operations[one + distance]] <= clears[one])]
        if not len(one) or len(pairs) > most:
            break
        other = one + distance
        counts = (is_movable[one] | is_movable[other]) & (
            uses["train"][one] != uses["train"][other]
        )
        ends = np.sort([operations[one[counts]], operations[other[counts]]], axis=0)
        pairs.update(zip(*ends.tolist(), strict=True))
    return pairs if len(pairs) <= most else None


def _latest_ends(graph: Graph, latest: Integers) -> Integers:
    firsts = graph.operations["first_successor"]
    counts = graph.operations["end_successor"] - firsts
    places = np.repeat(firsts - (counts.cumsum() - counts), counts) + np.arange(counts.sum())
    ends = np.where(counts, NONE, NEVER)
    np.maximum.at(ends, np.repeat(np.arange(len(counts)), counts), latest[graph.successors[places]])
    return ends


def _giving_way(graph: Graph, plan: Plan, free: Integers) -> Graph:
    """The graph in which only the `free` trains may change paths.

    The others leave no earlier than in the plan, and a little later at most.
    """
    operations, times = graph.operations.copy(), plan >> TICK_BITS
    is_bound = ~np.isin(operations["train"], free)
    latest = np.where(
        plan == NONE, NONE, np.minimum(operations["latest"], times + GIVING_WAY_SECONDS)
    )
    operations["earliest"][is_bound] = np.maximum(operations["earliest"], times)[is_bound]
    operations["latest"][is_bound] = latest[is_bound]
    return graph._replace(operations=operations)
