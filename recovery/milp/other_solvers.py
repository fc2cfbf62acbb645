"""Solving a program with any solver that Pyomo finds."""

import logging
import math
import time
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.core.expr import LinearExpression

from recovery.arrays import Floats
from recovery.milp.arrays import Milp, Outcome, SolveRequest, Status
from recovery.text.errors import InputError, suggest

STATUSES: dict[str, Status] = {
    "optimal": "optimal",
    "infeasible": "infeasible",
    "unbounded": "unbounded",
    "infeasibleOrUnbounded": "unbounded",
    "error": "failed",
    "solverFailure": "failed",
    "internalSolverError": "failed",
    "licensingProblems": "failed",
}
OPTIONS = {
    "cbc": {"gap": "ratioGap", "nodes": "maxNodes"},
    "glpk": {"gap": "mipgap"},
    "gurobi": {"gap": "MIPGap", "nodes": "NodeLimit", "seconds": "TimeLimit"},
    "highs": {"gap": "mip_rel_gap", "nodes": "mip_max_nodes"},
    "scip": {"gap": "limits/gap", "nodes": "limits/nodes"},
}
"""The options that Pyomo has no common name for, by a word in the solver's name."""
TIME_SHARE = 0.8
"""The share of the time that a solver is given: one that overruns loses all that it found."""
TOLERANCE = 1e-4


def require_solver(name: str) -> None:
    """Refuses a solver that Pyomo has not registered or cannot find.

    Pyomo would take an unknown name for a program to run.
    """
    if name not in pyo.SolverFactory:
        known = (known for known in pyo.SolverFactory if not known.startswith("_"))
        problem = f'Pyomo knows no solver "{name}". {suggest(name, known)}'
        raise InputError("--param solver", problem)
    if not _is_installed(name):
        problem = f'Pyomo does not find "{name}". Install it, or put its program on the PATH.'
        raise InputError("--param solver", problem)


def solve(request: SolveRequest) -> Outcome:
    milp, solver = request.milp, pyo.SolverFactory(request.solver)
    model = _model(milp)
    if model is None:
        return Outcome("infeasible")
    keywords: dict[str, Any] = {}
    if request.start is not None and getattr(solver, "warm_start_capable", bool)():
        for variable, value in zip(model.x.values(), request.start.tolist(), strict=True):
            variable.set_value(value, skip_validation=True)
        keywords["warmstart"] = True
    seconds = None
    if math.isfinite(request.deadline):
        # Some take only whole seconds, and 0 for no limit.
        seconds = keywords["timelimit"] = max(
            1, int(TIME_SHARE * (request.deadline - time.monotonic()))
        )
    settings = {"gap": request.gap, "nodes": request.nodes, "seconds": seconds}
    for word in request.solver.split("_"):
        for setting, option in OPTIONS.get(word, {}).items():
            if settings[setting] is not None:
                solver.options[option] = settings[setting]
    return _outcome(request, model, solver.solve(model, load_solutions=False, **keywords))


def _is_installed(name: str) -> bool:
    logger = logging.getLogger("pyomo")
    level = logger.level
    logger.setLevel(logging.CRITICAL)
    try:
        return bool(pyo.SolverFactory(name).available(exception_flag=False))
    except Exception:  # each interface fails in a way of its own
        return False
    finally:
        logger.setLevel(level)


def _model(milp: Milp) -> Any:
    """The program in Pyomo, or None if an empty row fails.

    It lacks the objective's constant, which some solvers drop.
    """
    model = pyo.ConcreteModel()
    model.x = pyo.Var(
        range(len(milp.costs)),
        domain=lambda _, n: pyo.Integers if milp.is_integer[n] else pyo.Reals,
        bounds=lambda _, n: (float(milp.lower[n]), float(milp.upper[n])),
    )
    x = list(model.x.values())
    terms: list[list[Any]] = [[] for _ in milp.row_lower]
    entries = milp.rows.tolist(), milp.columns.tolist(), milp.coefficients.tolist()
    for row, column, coefficient in zip(*entries, strict=True):
        terms[row] += [coefficient * x[column]] if coefficient else []
    model.rows = pyo.ConstraintList()
    sides = milp.row_lower.tolist(), milp.row_upper.tolist()
    for body, lower, upper in zip(terms, *sides, strict=True):
        if not body and not lower <= 0 <= upper:
            return None
        if body and (math.isfinite(lower) or math.isfinite(upper)):
            total = LinearExpression(body)
            model.rows.add(total == lower if lower == upper else (lower, total, upper))
    prices = zip(milp.costs.tolist(), x, strict=True)
    model.cost = pyo.Objective(expr=pyo.quicksum(price * column for price, column in prices))
    return model


def _outcome(request: SolveRequest, model: Any, results: Any) -> Outcome:
    milp, status = request.milp, STATUSES.get(str(results.solver.termination_condition), "stopped")
    if status not in ("optimal", "stopped"):
        return Outcome(status)
    values = _values(milp, model, results)
    if values is None:
        return Outcome("failed" if status == "optimal" else status)
    objective, bound = float(milp.costs @ values), results.problem.lower_bound
    # The bound of a stopped solver is often read from its log, and cannot be relied on.
    if status == "stopped":
        bound = -math.inf
    elif not isinstance(bound, float | int) or not math.isfinite(bound):
        bound = objective
    bound = min(bound, objective - request.gap * abs(objective))
    return Outcome(status, values, objective + milp.offset, bound + milp.offset)


def _values(milp: Milp, model: Any, results: Any) -> Floats | None:
    """The solver's values, or None unless they are a solution: it may hand back a relaxation's."""
    if not len(results.solution):
        return None
    results.solver.status = pyo.SolverStatus.ok
    model.solutions.load_from(results)
    values = np.clip([variable.value or 0 for variable in model.x.values()], milp.lower, milp.upper)
    rounded = np.asarray(np.where(milp.is_integer, np.round(values), values), np.float64)
    terms = milp.coefficients * values[milp.columns]
    sums, sizes = (np.bincount(milp.rows, t, len(milp.row_lower)) for t in (terms, np.abs(terms)))
    excess = np.maximum(milp.row_lower - sums, sums - milp.row_upper)
    is_whole = np.abs(rounded - values).max() <= TOLERANCE
    return rounded if is_whole and (excess <= TOLERANCE + 1e-7 * sizes).all() else None
