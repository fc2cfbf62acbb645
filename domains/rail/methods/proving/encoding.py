"""A whole graph for the learning solver, with a variable for each train's cost."""

import math
from collections import Counter
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from domains.rail.engine.loading import load_timed
from domains.rail.engine.schedule import plan_of
from domains.rail.methods.exact.problem import ExactProblem
from domains.rail.methods.exact.program import ALWAYS
from domains.rail.methods.exact.routes import OperationVariables, TrainModel, add_link
from domains.rail.methods.proving.formula import Formula
from domains.rail.model.graph import NEVER, NONE, Graph, Plan, horizon
from domains.rail.proof.solver import Solver
from domains.rail.proof.state import ONE, USE
from recovery.arrays import Integers
from recovery.kernels.jit import Records


class Solution(NamedTuple):
    """A valid plan, with what each train costs in the problem's whole units."""

    plan: Plan
    costs: Integers
    stamps: Integers
    """The values of the plan's route flags, link flags and moments."""

    @property
    def cost(self) -> int:
        return int(self.costs.sum())


class Encoding:
    """The model of a graph's plans up to some cost. Any number of solvers can be made from it."""

    def __init__(self, graph: Graph, most: float, seconds_left: Callable[[], float]) -> None:
        """Models the plans that cost at most `most`. Raises OutOfTime."""
        self.problem = problem = ExactProblem(graph, most)
        self.most = math.ceil(most * problem.scale)
        self._formula = formula = Formula(seconds_left)
        self._never = formula.number(NEVER, NEVER)
        self._owners = [NONE] * len(formula.lower)
        self._steps: dict[int, OperationVariables] = {}
        spare, last = self.most - sum(problem.alone), horizon(graph)
        budgets = [alone + spare for alone in problem.alone]
        prices = [self._add_train(n, budget, last) for n, budget in enumerate(budgets)]
        self._payers = np.array([_payer(*ends) for ends in problem.link_trains], int)
        self._kept = np.array([self._add_link(n, prices) for n in range(len(problem.links))], int)
        self.costs = np.array(list(map(formula.number, problem.alone, budgets)))
        """The variable of each train's cost."""
        for variable, own in zip(self.costs.tolist(), prices, strict=True):
            formula.require({variable: 1} | {v: -price for v, price in own.items()}, 0)
        self.operations = np.array(list(self._steps), np.int64)
        self.taken, self.starts, self._ends = np.array([s[:3] for s in self._steps.values()]).T
        """For each of `operations`, its variables."""
        self._constraints = formula.constraints(self._owners)
        self._uses = self._uses_of_resources()

    def new_solver(self) -> Solver:
        return Solver(self._constraints, self._uses, len(self.costs))

    def solution(self, plan: Plan) -> Solution | None:
        """The earliest times for a plan's routes and orders, if any fit."""
        graph = self.problem.graph
        if not (schedule := load_timed(graph, plan)):
            return None
        plan, is_broken = plan_of(schedule), ~schedule.enforced
        costs = schedule.journeys["cost"].copy()
        np.add.at(costs, self._payers[is_broken], graph.links["break_cost"][is_broken])
        stamps, times = np.zeros(len(self._formula.lower), np.int64), plan[self.operations]
        is_taken = times != NONE
        stamps[self.taken[is_taken]] = stamps[self._kept[~is_broken]] = ONE
        stamps[self.starts[is_taken]] = times[is_taken]
        return Solution(plan, costs.round().astype(np.int64), stamps)

    def plan(self, solver: Solver) -> Plan:
        """The solution that a solver has just found for all trains."""
        stamps, plan = solver.stamps(), np.full(len(self.problem.operations), NONE)
        plan[self.operations] = np.where(stamps[self.taken] >= ONE, stamps[self.starts], NONE)
        return plan

    def _add_train(self, train: int, budget: int, last: int) -> Counter[int]:
        """Adds a train's routes and times, and returns the price of each variable."""
        model = TrainModel(self._formula, self.problem, train, budget, last)
        self._steps |= model.steps
        self._claim_new_variables(train)
        return model.cost

    def _add_link(self, number: int, prices: list[Counter[int]]) -> int:
        link, payer = self.problem.links[number], int(self._payers[number])
        is_kept = add_link(self._formula, link, self._steps)
        if is_kept != ALWAYS:
            prices[payer].update({ALWAYS: int(link.break_cost), is_kept: -int(link.break_cost)})
        self._claim_new_variables(payer)
        return is_kept

    def _claim_new_variables(self, train: int) -> None:
        self._owners += [train] * (len(self._formula.lower) - len(self._owners))

    def _uses_of_resources(self) -> Records:
        """The graph's uses, by resource and roughly by time."""
        graph = self.problem.graph
        steps = np.full(len(graph.operations), NONE)
        steps[self.operations] = np.arange(len(self.operations))
        earliest = self.problem.cost_to_go["earliest"][graph.uses["operation"]]
        order = np.lexsort((earliest, graph.uses["resource"]))
        order = order[steps[graph.uses["operation"][order]] != NONE]
        rows, uses = graph.uses[order], np.zeros(len(order), USE)
        for field in "release", "headway", "resource", "convoy", "train":
            uses[field] = rows[field]
        ends = np.where(self._ends == NONE, self._never, self._ends)
        for field, variables in ("taken", self.taken), ("start", self.starts), ("end", ends):
            uses[field] = 2 * variables[steps[rows["operation"]]]
        return uses


def _payer(source: int, target: int) -> int:
    """The train whose cost includes a link's price. An end that no train can make has none."""
    return max(source, 0) if target == NONE else target
