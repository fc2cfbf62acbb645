"""The alternative-graph model of a whole operation graph: all its trains, routes and conflicts."""

import math
from collections.abc import Callable, Sequence

from domains.rail.methods.exact.clashes import Inspection
from domains.rail.methods.exact.problem import ExactProblem
from domains.rail.methods.exact.relaxation import GroupSolution, Relaxation, TrainGroup
from domains.rail.model.graph import Graph, Plan

MOST_PAIRS = 200_000


class TooManyConflicts(Exception):
    """The model would take too long to build, and would not be solved."""


class WholeModel(Relaxation):
    """The program of all of a graph's trains, with every conflict."""

    def __init__(self, graph: Graph, cost: float, seconds_left: Callable[[], float]) -> None:
        """Models the plans that cost at most `cost`. Raises TooManyConflicts or OutOfTime."""
        self.problem = problem = ExactProblem(graph, cost)
        trains, least = list(range(len(problem.trains))), sum(problem.alone)
        group = TrainGroup(trains, 0, {train: least - problem.alone[train] for train in trains})
        self._most = math.ceil(cost * problem.scale)
        super().__init__(problem, group, self._most, seconds_left)
        self.delays = [v for v in self.program.objective if not self.program.is_flag[v]]
        """The variables that count seconds of delay."""
        if not self.add_all_pairs(MOST_PAIRS):
            raise TooManyConflicts

    def count_in_steps(self, share: float) -> None:
        """Makes each solution beat the last by a share of what the trains cost each other."""
        program, most = self.program, self._most
        step = max(1, int(share * (most - sum(self.problem.alone))))
        steps = program.number(0, most // step)
        cost = {variable: -price for variable, price in program.objective.items()}
        program.require({steps: step, **cost}, -(most % step))
        program.objective = {steps: step}

    def plan(self, solution: GroupSolution, ties: Plan) -> Plan | None:
        """A solution as a plan, or None if trains hand over in a circle, which is then cut off."""
        inspection = Inspection(self.problem, *solution, ties)
        for circle in inspection.circles:
            self.forbid(circle)
        return None if inspection.circles else inspection.plan

    def times(self, values: Sequence[int]) -> dict[int, int]:
        """The start of each operation that is taken, as the solver set it."""
        return {n: values[step.start] for n, step in self.steps.items() if values[step.taken]}
