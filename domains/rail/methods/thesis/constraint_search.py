"""Solving the constraint program: whole (6.2), or after a MILP of its early part (Algorithm 4)."""

from ortools.sat.python import cp_model

from domains.rail.methods.feasibility import solve_in_time
from domains.rail.methods.thesis.constraint_model import ConstraintModel
from domains.rail.methods.thesis.planner import Planner
from domains.rail.methods.thesis.solution import Solution

WORK = 0.1
"""What one of --iterations is worth, in CP-SAT's deterministic seconds."""
TIME_SHARE = 0.95
"""CP-SAT may be slow to notice that it must stop."""


def solve_whole(planner: Planner) -> bool:
    """Solves the whole model from the best plan. False if it proves that there is none."""
    if planner.run.is_optimal or planner.run.settings.iterations == 0:
        return True
    solver = _new_solver(planner)
    status = _solve(planner, _build(planner, planner.latest), solver)
    if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        planner.prove(solver.best_objective_bound)
    return bool(status != cp_model.INFEASIBLE)


def solve_filtered(planner: Planner, best: Solution, early: list[int]) -> None:
    """Lines 3 to 27 of Algorithm 4: the `early` stays begin about as in `best`, or sooner."""
    if planner.run.is_optimal or planner.run.settings.iterations == 0:
        return
    stays, tolerance = planner.numbering.stays, planner.run.parameters["tolerance_seconds"]
    latest = list(planner.latest)
    for n in (stays[k].begin for k in early):
        latest[n] = min(latest[n], best.times[n] + tolerance)
    built, first_to_fix = _build(planner, latest), []
    for k in early:
        if not tolerance:
            for track, is_taken in built.track[k].items():
                built.model.add(is_taken == (track is best.tracks[k]))
            if k in built.stops:
                built.model.add(built.stops[k] == best.stops(planner.numbering, k))
        if not tolerance or best.times[stays[k].begin] == stays[k].source.start.planned:
            first_to_fix.append(built.time[stays[k].begin])
    strategy = cp_model.CHOOSE_FIRST, cp_model.SELECT_MIN_VALUE
    built.model.add_decision_strategy(first_to_fix[::-1], *strategy)
    solver = _new_solver(planner)
    solver.parameters.search_branching = cp_model.PARTIAL_FIXED_SEARCH
    _solve(planner, built, solver)


def _build(planner: Planner, latest: list[int]) -> ConstraintModel:
    with planner.building():
        return ConstraintModel(planner.scope(latest), planner.keep_time)


def _new_solver(planner: Planner) -> cp_model.CpSolver:
    settings, solver = planner.run.settings, cp_model.CpSolver()
    solver.parameters.random_seed = settings.seed % 2**31
    solver.parameters.absolute_gap_limit = 0
    solver.parameters.linearization_level = 2  # orders, too, enter the bound
    # A full presolve takes many seconds on a day's traffic, and no plan is found meanwhile.
    solver.parameters.cp_model_probing_level = solver.parameters.symmetry_level = 0
    solver.parameters.max_presolve_iterations = 1
    solver.parameters.num_workers = settings.worker_count
    if settings.iterations is not None:
        solver.parameters.num_workers = 1  # threads would race
        solver.parameters.max_deterministic_time = WORK * settings.iterations
    return solver


def _solve(planner: Planner, built: ConstraintModel, solver: cp_model.CpSolver) -> object:
    solver.parameters.max_time_in_seconds = max(0, TIME_SHARE * planner.seconds_left)
    status = solve_in_time(solver, built.model, planner.run.clock)
    planner.count_model(is_solved=status not in (cp_model.FEASIBLE, cp_model.UNKNOWN))
    if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        planner.offer(built.solution(solver))
    elif status == cp_model.MODEL_INVALID:
        planner.run.notes.append("CP-SAT refused the model: its prices or times are too large.")
    return status
