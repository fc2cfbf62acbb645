"""A territory as an operation graph. Trains run on past the horizon, so none ends in deadlock."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from graphlib import TopologicalSorter
from itertools import pairwise

from checkers.ras.territory import SEPARATION, SIDING, Arc, Ends, Territory, Train, arcs_between
from domains.rail.formats.ras.prices import PER_SECOND, Prices, millis
from domains.rail.model.builder import GraphBuilder, Use
from domains.rail.model.graph import NEVER, Graph
from domains.rail.problem.periods import open_periods

SIDING_STOP = 1 * PER_SECOND
"""The least stop in a siding, since a train that takes one must stop."""


@dataclass
class Subgraph:
    """The operations of one train."""

    arcs: dict[Ends, list[int]] = field(default_factory=lambda: defaultdict(list))
    """Each arc's operations, in running order. They differ in window, and in price."""
    arrivals: list[int] = field(default_factory=list)
    never_starts: int = 0

    def leaving(self, node: int) -> list[int]:
        """The operations that begin when the train leaves a node, or reaches the last."""
        return [
            n for (start, _), own in self.arcs.items() if start == node for n in own
        ] or self.arrivals


def compile_territory(territory: Territory) -> tuple[Graph, dict[Train, Subgraph]]:
    """The territory's graph, and each train's part of it."""
    builder = GraphBuilder()
    subgraphs = {
        train: _add_train(builder, territory, train) for train in territory.trains.values()
    }
    return builder.build(PER_SECOND), subgraphs


def _add_train(builder: GraphBuilder, territory: Territory, train: Train) -> Subgraph:
    subgraph, prices, entry = Subgraph(), Prices(territory, train), builder.add_operation()
    # By node, and by whether the arc that led there was unpreferred.
    leading = defaultdict[tuple[int, bool], list[int]](list, {(train.origin, False): [entry]})
    alone = defaultdict(lambda: NEVER, {train.origin: millis(train.entry)})

    def follow(before: list[int], operation: int) -> int:
        for one in before:
            builder.successors[one].append(operation)
        return operation

    for arc in _open_arcs(territory, train):
        start, end = train.ends_of(arc)
        run = millis(territory.running_time(train, arc))
        alone[end] = min(alone[end], alone[start] + run)
        for was_unpreferred in (flag for flag in (False, True) if leading[start, flag]):
            is_unpreferred = train.is_unpreferred(arc, was_unpreferred)
            for opens, closes in _open_periods(territory, arc):
                operation = builder.add_operation(
                    earliest=max(opens, millis(train.entry)),
                    latest_end=closes,
                    min_duration=run + SIDING_STOP * (arc.kind == SIDING),
                    uses=[Use(arc, millis(SEPARATION))],
                    **prices.of_arc(start, run, was_unpreferred, is_unpreferred),
                )
                subgraph.arcs[start, end].append(follow(leading[start, was_unpreferred], operation))
                leading[end, is_unpreferred].append(operation)
    for was_unpreferred in (flag for flag in (False, True) if leading[train.destination, flag]):
        arrival = builder.add_operation(
            **prices.of_arrival(alone[train.destination], was_unpreferred)
        )
        subgraph.arrivals.append(follow(leading[train.destination, was_unpreferred], arrival))
    subgraph.never_starts = follow([entry], builder.add_operation(**prices.of_never_starting()))
    follow([*subgraph.arrivals, subgraph.never_starts], builder.add_operation())
    builder.end_train()
    return subgraph


def _open_arcs(territory: Territory, train: Train) -> list[Arc]:
    """The open arcs in running order. A heavy train takes no siding, whomever it meets."""
    is_special = train.is_hazmat or train.is_heavy
    allowed = [
        arc
        for arc in territory.arcs
        if arc.kind != SIDING or not (is_special or train.miles > arc.miles)
    ]
    stages = pairwise([train.origin, *train.schedule, train.destination])
    arcs = [arc for ends in stages for arc in arcs_between(allowed, *ends)]
    nodes = TopologicalSorter[int]()
    for start, end in map(train.ends_of, arcs):
        nodes.add(end, start)
    places = {node: place for place, node in enumerate(nodes.static_order())}
    return sorted(arcs, key=lambda arc: places[train.ends_of(arc)[0]])


def _open_periods(territory: Territory, arc: Arc) -> Iterator[tuple[int, int]]:
    closed = (
        (millis(start), millis(end)) for arcs, start, end in territory.closures if arc in arcs
    )
    return open_periods(closed)
