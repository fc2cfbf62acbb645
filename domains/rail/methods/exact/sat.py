"""Solving programs with CP-SAT, which needs no big M and learns from each clash of orders."""

import math
from typing import Any

from ortools.sat.python import cp_model

from domains.rail.methods.exact.program import (
    ALWAYS,
    ROWS_BETWEEN_TIME_CHECKS,
    Program,
    SolverResult,
    Terms,
)
from domains.rail.methods.feasibility import solve_in_time
from recovery.solving.clock import Clock, OutOfTime
from recovery.solving.run import Run

WORK_PER_SECOND = 0.5
"""The deterministic time of CP-SAT that stands in for a second under --iterations."""


class CpSat:
    """Solves programs with CP-SAT, on one core."""

    def __init__(self, run: Run) -> None:
        self._run, self._calls = run, 0

    def __call__(self, program: Program, seconds: float) -> SolverResult:
        model = _translate(program, self._run.clock)
        solver, settings = cp_model.CpSolver(), self._run.settings
        self._calls += 1
        solver.parameters.random_seed = (settings.seed + self._calls) % 2**31
        solver.parameters.num_workers = 1
        solver.parameters.linearization_level = 0
        # Presolve costs more than it saves on the many small programs.
        solver.parameters.cp_model_presolve = False
        solver.parameters.cp_model_probing_level = 0
        solver.parameters.binary_search_num_conflicts = 50
        if settings.is_timed:
            solver.parameters.max_time_in_seconds = seconds
        else:
            solver.parameters.max_deterministic_time = WORK_PER_SECOND * seconds
        status = solve_in_time(solver, model, self._run.clock)
        if status == cp_model.INFEASIBLE:
            return SolverResult(None, math.inf)
        if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            return SolverResult(list(solver.response_proto.solution), solver.best_objective_bound)
        return SolverResult(None, solver.best_objective_bound if status == cp_model.UNKNOWN else 0)


def _translate(program: Program, clock: Clock) -> cp_model.CpModel:
    model = cp_model.CpModel()
    bounds = zip(program.lower, program.upper, strict=True)
    variables = [model.new_int_var(lower, upper, "") for lower, upper in bounds]

    def weighted(terms: Terms) -> Any:
        return cp_model.LinearExpr.weighted_sum([variables[v] for v in terms], [*terms.values()])

    for number, (terms, least, when) in enumerate(program.rows):
        if number % ROWS_BETWEEN_TIME_CHECKS == 0 and clock.remaining <= 0:
            raise OutOfTime
        if _is_clause(program, terms, least):
            signs = ((variables[v], c) for v, c in terms.items() if c and v != ALWAYS)
            row = model.add_bool_or([flag if sign > 0 else ~flag for flag, sign in signs])
        else:
            row = model.add_linear_constraint(weighted(terms), least, cp_model.INT_MAX)
        if when:
            row.only_enforce_if([variables[flag] for flag in when])
    model.minimize(weighted(program.objective))
    return model


def _is_clause(program: Program, terms: Terms, least: int) -> bool:
    """Whether any one flag, set the right way, satisfies the row."""
    return all(program.is_flag[v] for v in terms) and program.shortfall(terms, least) == 1
