"""The paper's MILP. Numbers in brackets are its equations.

The graph's whole model has the running times (1) and the headways (2). A closure gives a track one
operation before it and one after, and the choice between them is (3).
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Mapping, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from domains.rail.methods.exact.program import ALWAYS, total
from domains.rail.methods.exact.routes import OperationVariables
from domains.rail.methods.exact.whole import WholeModel
from domains.rail.methods.reopt.routes import Route, route_in
from domains.rail.model.benchmarks.requests import Request
from domains.rail.model.graph import NONE, TICK_BITS, Graph, Plan, prices
from recovery.arrays import Floats
from recovery.milp.arrays import Milp
from recovery.plan.costs import CostCurve, Piece

FILE_PRICES = 1 / 60
"""The weight, in the paper's objective, of the prices that only the file has.

A file's usual unit is a second's delay, and this objective's a minute's.
"""


class Reoptimisation(WholeModel):
    """The whole model on each train's best few routes, under either objective."""

    def __init__(
        self,
        graph: Graph,
        routes: Sequence[tuple[Request, Sequence[Route]]],
        seconds_left: Callable[[], float],
    ) -> None:
        """Builds the model, with no objective yet."""
        self._graph = graph
        super().__init__(_without_prices(_on_routes(graph, routes)), 0, seconds_left)
        self._costs = defaultdict[int, float](float)
        self._choices = [(request, self._add_routes(request, own)) for request, own in routes]
        self._stretches: list[tuple[int, range, int, int]] = []
        """Of an operation's cost curve: the operation, the times, its flag and its variable."""

    def price_deviations(self, prices: Mapping[str, Any]) -> None:
        """Sets the paper's objective (5, 8, 9), shifted to be 0 for the reference."""
        program, minute = self.program, 60 * self._graph.per_second
        self._price_links(FILE_PRICES)
        for request, flags in self._choices:
            for number in request.crowding.keys() & self.steps.keys():
                self._costs[self.steps[number].taken] += FILE_PRICES * request.crowding[number]
            self._costs[ALWAYS] += prices["cancel_cost"]
            for route, flag in flags.items():
                self._costs[flag] += len(route.difference(request.planned)) - prices["cancel_cost"]
            for operations, time in request.stops:
                steps = [self.steps[number] for number in operations if number in self.steps]
                span = max(
                    (abs(t - time) for s in steps for t in (s.earliest, s.latest)), default=0
                )
                for sign, price in (-1, prices["early_cost"]), (1, prices["late_cost"]):
                    deviation = program.number(0, span)
                    self._costs[deviation] = price / minute
                    for step in steps:
                        program.require(
                            {deviation: 1, step.start: -sign}, -sign * time, [step.taken]
                        )

    def price_as_the_checker_does(self) -> None:
        """Sets the objective to the instance's own cost."""
        for number, step in self.steps.items():
            row = self._graph.operations[number]
            pieces = self._graph.pieces[row["first_piece"] : row["end_correction"]].tolist()
            self._costs[step.taken] += row["fee"]
            self._add_curve(number, step, CostCurve(tuple(map(Piece._make, pieces))))
        self._price_links(1)

    def _price_links(self, weight: float) -> None:
        costs = weight * self._graph.links["break_cost"]
        for link, cost in zip(self.problem.links, costs, strict=True):
            if cost < np.inf:
                self._costs[ALWAYS] += cost
                if link in self.links:
                    self._costs[self.links[link]] -= cost

    def milp(self) -> Milp:
        """The MILP, in seconds: in a finer unit, big M would drown the solver's tolerances."""
        milp, unit = self.program.as_milp(), self._units()
        costs = np.zeros(len(unit))
        costs[list(self._costs)] = list(self._costs.values())
        row_unit = np.ones(len(milp.row_lower))
        np.maximum.at(row_unit, milp.rows, unit[milp.columns])
        return milp._replace(
            costs=costs * unit,
            lower=milp.lower / unit,
            upper=milp.upper / unit,
            coefficients=milp.coefficients * unit[milp.columns] / row_unit[milp.rows],
            row_lower=milp.row_lower / row_unit,
        )

    def start_values(self, plan: Plan) -> Floats:
        known: dict[int, int] = {}
        for request, flags in self._choices:
            taken = route_in(plan, request)
            known |= {flag: int(route == taken) for route, flag in flags.items()}
        for number, times, flag, extra in self._stretches:
            time = int(plan[number] >> TICK_BITS)
            known |= {flag: int(time in times), extra: (time - times.start) * (time in times)}
        values: Floats = np.array(self.values(plan, known), np.float64)
        return values / self._units()

    def plan_at(self, values: Floats, ties: Plan) -> Plan | None:
        """The plan at the solver's times, since the earliest need not be the cheapest."""
        whole = (values * self._units()).round().astype(np.int64).tolist()
        return self.plan(self.solution(whole)._replace(times=self.times(whole)), ties)

    def _units(self) -> Floats:
        return np.where(self.program.is_flag, 1.0, self._graph.per_second)

    def _add_routes(self, request: Request, routes: Sequence[Route]) -> dict[Route, int]:
        """Adds the paper's z. A segment is taken just if a route with it is (7)."""
        flags = {route: self.program.flag() for route in routes}
        for segment, operations in request.segments.items():
            taken = [self.steps[number].taken for number in operations if number in self.steps]
            chosen = [flag for route, flag in flags.items() if segment in route]
            self.program.require(total(taken, chosen), 0)
            self.program.require(total(chosen, taken), 0)
        return flags

    def _add_curve(self, number: int, step: OperationVariables, curve: CostCurve) -> None:
        """Adds a cost curve. It need not be convex, so a flag picks the start's stretch."""
        program, terms, flags = self.program, Counter({step.start: -1}), []
        bends = sorted({p.start for p in curve.pieces if step.earliest < p.start <= step.latest})
        rates = [sum(p.rate for p in curve.pieces if p.start <= t) for t in (step.earliest, *bends)]
        if not bends and abs(rates[0]) < 1e-15:
            self._costs[step.taken] += curve(step.earliest)
            return
        for (first, end), rate in zip(
            pairwise([step.earliest, *bends, step.latest + 1]), rates, strict=True
        ):
            flag, extra = program.flag(), program.number(0, end - 1 - first)
            program.require({flag: end - 1 - first, extra: -1}, 0)
            self._costs[flag], self._costs[extra] = curve(first), rate
            self._stretches.append((number, range(first, end), flag, extra))
            terms.update({flag: first, extra: 1})
            flags.append(flag)
        program.require(total(flags, [step.taken]), 0)
        program.require(total([step.taken], flags), 0)
        program.require(terms, 0, [step.taken])
        program.require({variable: -factor for variable, factor in terms.items()}, 0, [step.taken])


def _on_routes(graph: Graph, routes: Sequence[tuple[Request, Sequence[Route]]]) -> Graph:
    operations = graph.operations.copy()
    for request, own in routes:
        for segment in set(request.segments).difference(*own):
            operations["latest"][request.segments[segment]] = NONE
    return graph._replace(operations=operations)


def _without_prices(graph: Graph) -> Graph:
    graph = graph._replace(pieces=graph.pieces.copy(), links=graph.links.copy())
    for amounts in prices(graph):
        amounts[np.isfinite(amounts)] = 0
    return graph
