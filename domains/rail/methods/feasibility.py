"""Whether some trains have any plan at all, decided exactly by CP-SAT."""

from collections import defaultdict
from collections.abc import Collection
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np
from ortools.sat.python import cp_model

from domains.rail.methods.cp_sat import solve_in_time
from domains.rail.model.graph import NEVER, NONE, TICK_BITS, Graph, Plan, horizon, successors_of
from recovery.solving.clock import Clock

MOST_PAIRS = 100_000
"""The most pairs of competing uses. A larger model takes too much memory, and is not solved."""


class Undecided(Exception):
    """The time ran out, or the model is too large."""


class StampVariables(NamedTuple):
    """The CP-SAT variables of one event's time."""

    second: Any
    tick: Any


def find_plan(graph: Graph, trains: Collection[int], clock: Clock) -> Plan | None:
    """A plan for these trains if they were alone, or None if it is proven that there is none."""
    model = _FeasibilityModel(graph, trains, clock)
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1  # so that the same instance gives the same plan
    status = solve_in_time(solver, model.model, clock)
    if status == cp_model.INFEASIBLE:
        return None
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        raise Undecided
    plan = np.full(len(graph.operations), NONE)
    for operation, start in model.start.items():
        if solver.value(model.taken[operation]):
            plan[operation] = solver.value(start.second) << TICK_BITS | solver.value(start.tick)
    return plan


class _FeasibilityModel:
    def __init__(self, graph: Graph, trains: Collection[int], clock: Clock) -> None:
        self.graph, self.clock, self.model = graph, clock, cp_model.CpModel()
        numbers = np.flatnonzero(np.isin(graph.operations["train"], list(trains))).tolist()
        self.rows = {operation: _as_dict(graph.operations[operation]) for operation in numbers}
        self.horizon = horizon(graph)
        self.taken: dict[int, Any] = {number: self.model.new_bool_var("") for number in numbers}
        self.start = {operation: self._new_stamp() for operation in numbers}
        self.end = {operation: self._new_stamp() for operation in numbers}
        self._add_paths()
        self._add_bounds()
        self._add_orders()
        self._add_links()

    def _new_stamp(self) -> StampVariables:
        self._require_time()
        new = self.model.new_int_var
        return StampVariables(
            new(0, self.horizon, ""), new(0, min(len(self.rows), 1 << TICK_BITS - 1), "")
        )

    def _require_time(self) -> None:
        if self.clock.remaining <= 0:
            raise Undecided

    def _require_after(
        self, later: StampVariables, earlier: StampVariables, gap: int, when: list[Any]
    ) -> None:
        self.model.add(later.second >= earlier.second + gap).only_enforce_if(when)
        if gap == 0:
            self.model.add(later.tick > earlier.tick).only_enforce_if(when)

    def _add_paths(self) -> None:
        arcs_into: dict[int, list[Any]] = defaultdict(list)
        for operation, row in self.rows.items():
            self._require_time()
            arcs = {n: self.model.new_bool_var("") for n in successors_of(self.graph, operation)}
            for successor, arc in arcs.items():
                arcs_into[successor].append(arc)
                for end, start in zip(self.end[operation], self.start[successor], strict=True):
                    self.model.add(end == start).only_enforce_if(arc)
            entry, exit_ = self.graph.trains[row["train"]].item()
            entered = 1 if operation == entry else sum(arcs_into[operation])
            self.model.add(self.taken[operation] == entered)
            if operation != exit_:
                self.model.add(self.taken[operation] == sum(arcs.values()))

    def _add_bounds(self) -> None:
        for operation, row in self.rows.items():
            self._require_time()
            start, end, taken = self.start[operation], self.end[operation], self.taken[operation]
            bounds = [start.second >= row["earliest"], start.second <= row["latest"]]
            if row["min_duration"] < NEVER:
                self._require_after(end, start, row["min_duration"], [taken])
                bounds.append(end.second <= row["latest_end"])
                bounds.append(end.second <= start.second + row["max_duration"])
            for bound in bounds:
                self.model.add(bound).only_enforce_if(taken)

    def _add_orders(self) -> None:
        by_resource = defaultdict(list)
        for row in self.rows.values():
            for use in map(_as_dict, self.graph.uses[row["first_use"] : row["end_use"]]):
                by_resource[use["resource"]].append(use)
        pairs = 0
        for uses in by_resource.values():
            for one, other in combinations(uses, 2):
                if one["train"] != other["train"]:
                    self._require_time()
                    if (pairs := pairs + 1) > MOST_PAIRS:
                        raise Undecided
                    is_first = self.model.new_bool_var("")
                    self._add_order(one, other, is_first)
                    self._add_order(other, one, ~is_first)

    def _add_order(self, first: dict[str, Any], second: dict[str, Any], chosen: Any) -> None:
        ahead, behind = first["operation"], second["operation"]
        when = [chosen, self.taken[ahead], self.taken[behind]]
        if self.rows[ahead]["min_duration"] >= NEVER:
            self.model.add_bool_or([~condition for condition in when])
        elif first["convoy"] and first["convoy"] == second["convoy"]:
            self._require_after(self.start[behind], self.start[ahead], first["headway"], when)
            self._require_after(self.end[behind], self.end[ahead], first["headway"], when)
        else:
            self._require_after(self.start[behind], self.end[ahead], first["release"], when)

    def _add_links(self) -> None:
        for link in map(_as_dict, self.graph.links[np.isinf(self.graph.links["break_cost"])]):
            for source in self.rows.keys() & range(link["first_source"], link["end_source"]):
                for target in self.rows.keys() & range(link["first_target"], link["end_target"]):
                    lag = self.start[target].second - self.start[source].second
                    within = self.model.add_linear_constraint(lag, link["least"], link["most"])
                    within.only_enforce_if([self.taken[source], self.taken[target]])


def _as_dict(row: Any) -> dict[str, Any]:
    return dict(zip(row.dtype.names, row.item(), strict=True))
