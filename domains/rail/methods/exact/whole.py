"""The alternative-graph model of a whole operation graph: all its trains, routes and conflicts."""

import math
from collections.abc import Callable, Sequence

from domains.rail.methods.exact.clashes import Inspection
from domains.rail.methods.exact.problem import Problem
from domains.rail.methods.exact.relaxation import Group, Relaxation, Solution
from domains.rail.model.graph import Graph, Plan

MOST_PAIRS = 200_000


class TooManyConflicts(Exception):
    """The model would take too long to build, and would not be solved."""


class WholeModel(Relaxation):
    def __init__(self, graph: Graph, cost: float, seconds_left: Callable[[], float]) -> None:
        """Of the plans that cost no more than this. Raises TooManyConflicts or OutOfTime."""
        self.problem = problem = Problem(graph, cost)
        trains, least = list(range(len(problem.trains))), sum(problem.alone)
        group = Group(trains, 0, {train: least - problem.alone[train] for train in trains})
        super().__init__(problem, group, math.ceil(cost * problem.scale), seconds_left)
        if not self.add_all_pairs(MOST_PAIRS):
            raise TooManyConflicts

    def plan(self, solution: Solution, ties: Plan) -> Plan | None:
        """None if trains hand over in a circle within a second. That is then cut off."""
        inspection = Inspection(self.problem, *solution, ties)
        for circle in inspection.circles:
            self.forbid(circle)
        return None if inspection.circles else inspection.plan

    def times(self, values: Sequence[int]) -> dict[int, int]:
        """As the solver set them."""
        return {n: values[step.start] for n, step in self.steps.items() if values[step.taken]}
