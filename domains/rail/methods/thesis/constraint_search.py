"""Solving the constraint program: whole (6.2), or after a MILP of its early part (Algorithm 4)."""

from ortools.sat.python import cp_model

from domains.rail.methods.cp_sat import branch_on_delays, new_solver, solve_in_time
from domains.rail.methods.thesis.constraint_model import ConstraintModel
from domains.rail.methods.thesis.planner import Planner
from domains.rail.methods.thesis.solution import Solution

WORK = 0.1
"""What one of --iterations is worth, in CP-SAT's deterministic seconds."""
TIME_SHARE = 0.95
"""The share of the time left that CP-SAT gets, since it may be slow to stop."""


def solve_whole(planner: Planner) -> bool:
    """Solves the whole model from the best plan. False if it proves that there is none."""
    if planner.run.is_optimal or planner.run.settings.iterations == 0:
        return True
    status, bound = _solve(planner, _build(planner, planner.latest))
    if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        planner.prove(bound)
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
    _solve(planner, built)


def _build(planner: Planner, latest: list[int]) -> ConstraintModel:
    with planner.building():
        return ConstraintModel(planner.space(latest), planner.keep_time)


def _new_solver(planner: Planner) -> cp_model.CpSolver:
    settings = planner.run.settings
    solver = new_solver(settings.seed)
    solver.parameters.search_branching = cp_model.FIXED_SEARCH
    if settings.iterations is None:
        solver.parameters.num_workers = settings.worker_count
        solver.parameters.extra_subsolvers.append("fixed")  # the first worker keeps our branching
    else:  # one worker, since threads would race
        solver.parameters.max_deterministic_time = WORK * settings.iterations
    solver.parameters.max_time_in_seconds = max(0, TIME_SHARE * planner.seconds_left)
    return solver


def _solve(planner: Planner, built: ConstraintModel) -> tuple[object, float]:
    """Solves a model and offers its plan. Returns the status and the bound."""
    branch_on_delays(built.model, built.delays)
    solver = _new_solver(planner)
    status = solve_in_time(solver, built.model, planner.run.clock)
    planner.count_model(is_solved=status not in (cp_model.FEASIBLE, cp_model.UNKNOWN))
    if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        planner.offer(built.solution(solver))
    elif status == cp_model.MODEL_INVALID:
        planner.run.note("CP-SAT refused the model: its prices or times are too large.")
    return status, solver.best_objective_bound
