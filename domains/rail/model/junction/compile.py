"""A junction as an operation graph. Each vehicle is one train of the graph.

A train loses nothing by waiting only at signals. So a block takes two operations: an instant at its
entry, whose release times free the circuits behind the train, and the run to the next signal.
One formation time holds everywhere, so it can be added to the releases instead.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import accumulate
from typing import NamedTuple

from domains.rail.model.builder import GraphBuilder, Use
from domains.rail.model.graph import NEVER, Graph
from domains.rail.problem.junction import Block, Junction, Route, Train
from recovery.plan.costs import CostCurve, Piece


class BlockState(NamedTuple):
    """A train in a block."""

    held: tuple[Block, ...]
    """The block that the train is in, and those that are reserved ahead."""
    stops_made: int
    sets_off: bool
    """Whether the train starts here: from its entry, or from a stop."""
    stops: bool


@dataclass(eq=False)
class Node:
    """A block of a train's routes. Routes with the same state and ways on share a node."""

    state: BlockState
    onward: tuple["Node", ...]
    is_last: bool
    height: int
    operations: list[int] = field(default_factory=list)
    """The entry, the run, and any dwell."""


@dataclass
class Subgraph:
    """One train's part of the graph: the nodes along each of its routes."""

    paths: dict[Route, list[Node]]
    ends: dict[str, int] = field(default_factory=dict)
    """By last circuit: the operation that begins with the train's exit."""

    @property
    def nodes(self) -> list[Node]:
        return list(dict.fromkeys(node for path in self.paths.values() for node in path))

    def arrival(self, stop: int | None) -> range:
        """The operations that begin with the arrival at a stop, or with None the exit."""
        if stop is None:
            return _span(self.ends.values())
        return _span(path[route.stops[stop]].operations[-1] for route, path in self.paths.items())

    def departure(self, stop: int | None) -> range:
        """The operations that begin with the departure from a stop, or with None the entry."""
        nodes = (path[0 if stop is None else r.stops[stop] + 1] for r, path in self.paths.items())
        return _span(node.operations[0] for node in nodes)


def compile_junction(junction: Junction) -> tuple[Graph, dict[Train, Subgraph]]:
    """The junction's graph, and each train's part of it."""
    builder, subgraphs = GraphBuilder(), dict[Train, Subgraph]()
    for vehicle in junction.vehicles:
        entry, before = builder.add_operation(), None
        for train in vehicle:
            subgraph = subgraphs[train] = _add_train(builder, junction, train)
            for node in dict.fromkeys(path[0] for path in subgraph.paths.values()):
                source = before.ends.get(node.state.held[0].circuits[0]) if before else entry
                if source is not None:
                    builder.successors[source].append(node.operations[0])
            before = subgraph
        exit_ = builder.add_operation()
        for end in subgraphs[vehicle[-1]].ends.values():
            builder.successors[end].append(exit_)
        builder.end_train()
    for feeder, from_stop, onward, to_stop, least in junction.connections:
        ends = subgraphs[feeder].arrival(from_stop), subgraphs[onward].departure(to_stop)
        builder.add_link(*ends, least, NEVER)
    return builder.build(), subgraphs


def _add_train(builder: GraphBuilder, junction: Junction, train: Train) -> Subgraph:
    subgraph = Subgraph(_merged({r: _states(r, junction.lookahead) for r in train.routes}))
    parts = [(node, part) for node in subgraph.nodes for part in range(2 + node.state.stops)]
    for node, part in sorted(parts, key=lambda pair: _place(*pair)):
        node.operations.append(_add_part(builder, junction, train, node.state, part))
    for circuit in dict.fromkeys(route.circuits[-1] for route in train.routes):
        subgraph.ends[circuit] = builder.add_operation(
            min_duration=train.turning_time,
            uses=[Use(circuit)] if train.forms else [],
            curve=CostCurve((Piece(train.exit, train.weight),)),
        )
    for node in subgraph.nodes:
        for operation, following in zip(node.operations, node.operations[1:], strict=False):
            builder.successors[operation].append(following)
        last = builder.successors[node.operations[-1]]
        last += [onward.operations[0] for onward in node.onward]
        last += [subgraph.ends[node.state.held[0].circuits[-1]]] if node.is_last else []
    return subgraph


def _place(node: Node, part: int) -> tuple[int, ...]:
    """A running order in which the arrivals at a stop lie together, and the departures too."""
    phase = 0 if node.state.sets_off and part == 0 else 2 if part == 2 else 1
    return node.state.stops_made, phase, -node.height, part


def _add_part(
    builder: GraphBuilder, junction: Junction, train: Train, state: BlockState, part: int
) -> int:
    (block, *ahead), stops_made, sets_off, _ = state
    releases = [seconds + junction.formation for seconds in block.release_after]
    held = [Use(circuit) for reserved in ahead for circuit in reserved.circuits]
    if part == 0:
        passed = zip(block.circuits[:-1], accumulate(block.running), releases, strict=False)
        held += [Use(circuit, left + release) for circuit, left, release in passed]
        earliest = train.stops[stops_made - 1].departure if stops_made else train.entry
        return builder.add_operation(
            earliest=earliest * sets_off, uses=[*held, Use(block.circuits[-1])]
        )
    duration = sum(block.running) if part == 1 else train.stops[stops_made].dwell
    return builder.add_operation(
        min_duration=duration, uses=[*held, Use(block.circuits[-1], releases[-1])]
    )


def _states(route: Route, lookahead: int) -> list[BlockState]:
    return [
        BlockState(
            tuple(route.blocks[place : place + lookahead + 1]),
            sum(stop < place for stop in route.stops),
            place == 0 or place - 1 in route.stops,
            place in route.stops,
        )
        for place in range(len(route.blocks))
    ]


def _merged(routes: dict[Route, list[BlockState]]) -> dict[Route, list[Node]]:
    """The smallest graph whose paths are just these routes: a tree, with equal branches joined."""
    branches = defaultdict[int, dict[BlockState, int]](dict)
    states, ways, ends = list[BlockState](), dict[Route, list[int]](), set[int]()
    for route, own in routes.items():
        way = [-1]
        for state in own:
            way.append(branches[way[-1]].setdefault(state, len(states)))
            states += [state] * (way[-1] == len(states))
        ways[route] = way[1:]
        ends.add(way[-1])
    nodes, joined = dict[int, Node](), dict[object, Node]()
    for number in reversed(range(len(states))):
        onward = tuple(nodes[branch] for branch in branches[number].values())
        height = 1 + max((node.height for node in onward), default=0)
        node = Node(states[number], onward, number in ends, height)
        nodes[number] = joined.setdefault((node.state, frozenset(onward), node.is_last), node)
    return {route: [nodes[number] for number in way] for route, way in ways.items()}


def _span(operations: Iterable[int]) -> range:
    listed: Sequence[int] = sorted(operations)
    return range(listed[0], listed[-1] + 1)
