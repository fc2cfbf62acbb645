"""A junction as the methods see it. They know nothing of its files."""

from functools import cached_property
from itertools import accumulate

from domains.rail.model.benchmarks.instance import BenchmarkInstance
from domains.rail.model.graph import NONE, TICK_BITS, Graph, Plan
from domains.rail.model.instance import Sketch, Step
from domains.rail.model.junction.compile import Subgraph, compile_junction
from domains.rail.problem.junction import Journey, Journeys, Junction, Train


class JunctionInstance(BenchmarkInstance):
    """A junction, with the ways from its graph's plans to journeys and back."""

    format = "junction"
    has_clock = True

    def __init__(self, junction: Junction) -> None:
        self.junction, self.title = junction, junction.title

    @cached_property
    def _compiled(self) -> tuple[Graph, dict[Train, Subgraph]]:
        return compile_junction(self.junction)

    @property
    def graph(self) -> Graph:
        return self._compiled[0]

    @property
    def subgraphs(self) -> dict[Train, Subgraph]:
        return self._compiled[1]

    def train_names(self, train: int) -> list[str]:
        return [formed.name for formed in self.junction.vehicles[train]]

    def journeys_of(self, plan: Plan) -> Journeys:
        starts = (plan >> TICK_BITS).tolist()
        return {train: _journey(self._compiled[1][train], starts) for train in self.junction.trains}

    def sketch_of(self, journeys: Journeys) -> Sketch | None:
        """A plan's sketch. None if a train does not start where its rolling stock stands."""
        (graph, subgraphs), steps = self._compiled, list[Step]()
        for vehicle, (entry, exit_) in zip(
            self.junction.vehicles, graph.trains.tolist(), strict=True
        ):
            turns = {entry: 0}
            for train in vehicle:
                subgraph, (route, times) = subgraphs[train], journeys[train]
                if train.forms and journeys[train.forms].route.circuits[0] != route.circuits[-1]:
                    return None
                for node, first in zip(subgraph.paths[route], route.firsts, strict=False):
                    turns |= dict.fromkeys(node.operations, times[first])
                turns[subgraph.ends[route.circuits[-1]]] = times[-1]
            turns[exit_] = 0
            steps += map(Step, accumulate(turns.values(), max), ([number] for number in turns))
        return Sketch(steps)


def _journey(subgraph: Subgraph, starts: list[int]) -> Journey:
    taken = {node for node in subgraph.nodes if starts[node.operations[0]] != NONE}
    route, path = next(
        (route, path) for route, path in subgraph.paths.items() if taken == set(path)
    )
    times: list[int] = []
    for node, block in zip(path, route.blocks, strict=True):
        times += accumulate(block.running[:-1], initial=starts[node.operations[0]])
    return Journey(route, [*times, starts[subgraph.ends[route.circuits[-1]]]])
