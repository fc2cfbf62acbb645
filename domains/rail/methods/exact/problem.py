"""The graph as exact models need it: plain Python rows, and costs in whole units."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from domains.rail.engine.cost_to_go import new_cost_to_go
from domains.rail.model.graph import NEVER, NONE, TICK_BITS, Graph, Plan, prices

MOST_UNITS = 10**12
Times = dict[int, int]
"""The second at which each operation on a path starts."""
Pair = tuple[int, int]
"""Operations of two trains."""


class Precedence(NamedTuple):
    """What one operation ahead of another asks of their times."""

    follows_end: bool
    """Whether the gap counts from the end of the operation ahead, and not from its start."""
    binds_end: bool
    gap: int


class ExactProblem:
    """An operation graph with Python rows and integer costs, for the exact models."""

    def __init__(self, graph: Graph, cost: float) -> None:
        """Scales prices by `cost`, that of some plan, and rounds down so that bounds stay valid."""
        self.scale, self.is_exact = _scale(graph, cost)
        self.graph = graph = _in_units(graph, self.scale, cost)
        self.cost_to_go = new_cost_to_go(graph)
        self.trains = [range(entry, exit_ + 1) for entry, exit_ in graph.trains.tolist()]
        self.operations, self.links = _rows(graph.operations), _rows(graph.links)
        self.uses, self._pieces = _rows(graph.uses), _rows(graph.pieces)
        self._successors = graph.successors.tolist()
        self.alone = self.cost_to_go["base"][graph.trains["entry"]].round(3).astype(int).tolist()
        """The least that each train costs."""

    def successors(self, operation: int) -> list[int]:
        row = self.operations[operation]
        return list(self._successors[row.first_successor : row.end_successor])

    def uses_of(self, operation: int) -> list[Any]:
        row = self.operations[operation]
        return self.uses[row.first_use : row.end_use]

    def pieces(self, operation: int) -> list[Any]:
        row = self.operations[operation]
        return self._pieces[row.first_piece : row.end_piece]

    def precedences(self, ahead: int, behind: int) -> tuple[Precedence, ...]:
        gaps: dict[tuple[bool, bool], int] = defaultdict(int)
        convoys = {use.resource: use.convoy for use in self.uses_of(behind)}
        for use in self.uses_of(ahead):
            if use.convoy and use.convoy == convoys.get(use.resource):
                for ends in (False, False), (True, True):
                    gaps[ends] = max(gaps[ends], use.headway)
            elif use.resource in convoys:
                gaps[True, False] = max(gaps[True, False], use.release)
        return tuple(Precedence(*ends, gap) for ends, gap in gaps.items())

    @cached_property
    def link_trains(self) -> list[Pair]:
        """Each link's source train and target train. NONE for an end that no train can make."""
        ends = (
            (link.first_source, link.end_source, link.first_target, link.end_target)
            for link in self.links
        )
        return [(self._train_of(*end[:2]), self._train_of(*end[2:])) for end in ends]

    def links_within(self, trains: Iterable[int]) -> list[Any]:
        known = {*trains, NONE}
        pairs = zip(self.links, self.link_trains, strict=True)
        return [link for link, ends in pairs if known.issuperset(ends) and ends != (NONE, NONE)]

    def bound(self, units: int, cost: float) -> float:
        """A bound in whole units as one in the graph's prices, if the best plan costs `cost`."""
        is_met = self.is_exact and units >= round(cost * self.scale)
        bound = cost if is_met else min(cost, units / self.scale)
        return int(bound) if float(bound).is_integer() else bound

    def times_of(self, plan: Plan, trains: Iterable[int]) -> Times:
        times: Times = {}
        for train in trains:
            span = self.trains[train]
            stamps = plan[span.start : span.stop]
            taken = np.flatnonzero(stamps != NONE)
            times |= zip(
                (span.start + taken).tolist(), (stamps[taken] >> TICK_BITS).tolist(), strict=True
            )
        return times

    def cost(self, times: Times, trains: Iterable[int]) -> int:
        """The cost of these trains' times, and of the links among them."""
        cost = sum(link.break_cost for link in self.links_within(trains) if not holds(link, times))
        for operation, time in times.items():
            cost += self.operations[operation].fee
            for start, rate, step in self.pieces(operation):
                cost += step + rate * (time - start) if time >= start else 0
        return int(cost)

    def ends(self, times: Times) -> dict[int, int]:
        """For each operation but an exit, the next on its path."""
        taken = sorted(times)
        return {
            operation: following
            for operation, following in pairwise(taken)
            if self.operations[operation].min_duration < NEVER
        }

    def _train_of(self, first: int, end: int) -> int:
        return int(self.operations[first].train) if first < end else NONE


def link_ends(link: Any, taken: Mapping[int, object]) -> tuple[list[int], list[int]]:
    """The operations of a link's source, and those of its target, that are among `taken`."""
    sources = [n for n in range(link.first_source, link.end_source) if n in taken]
    return sources, [n for n in range(link.first_target, link.end_target) if n in taken]


def holds(link: Any, times: Times) -> bool:
    """Whether these times keep a link."""
    sources, targets = link_ends(link, times)
    return any(link.least <= times[t] - times[s] <= link.most for s in sources for t in targets)


def _rows(table: Any) -> list[Any]:
    row = NamedTuple("Row", [(name, Any) for name in table.dtype.names])  # type: ignore[misc]
    return list(map(row._make, table.tolist()))


def _scale(graph: Graph, cost: float) -> tuple[float, bool]:
    """Units in a cost of 1, and whether all prices are whole numbers of them."""
    amounts = np.concatenate(prices(graph))
    amounts = amounts[amounts <= cost]
    most = min(6, math.floor(math.log10(MOST_UNITS / max(cost, 1))))
    for digits in range(min(0, most), most + 1):
        scaled = amounts * 10.0**digits
        if np.allclose(scaled, scaled.round(), rtol=1e-12, atol=0):
            return 10.0**digits, True
    return 10.0**most, False


def _in_units(graph: Graph, scale: float, cost: float) -> Graph:
    """The graph with prices in whole units. One above the plan's whole cost is cut to just that."""
    copies = {name: getattr(graph, name).copy() for name in ("operations", "pieces", "links")}
    graph = graph._replace(**copies)
    for amounts in prices(graph):
        units = np.minimum(np.floor(amounts * scale * (1 + 2e-12)), math.ceil(cost * scale) + 1)
        amounts[:] = np.where(np.isinf(amounts), amounts, units)
    return graph
