"""CP-SAT's settings, and a solve that keeps to the run's clock."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any

from ortools.sat.python import cp_model

from recovery.solving.clock import Clock


def new_solver(seed: int) -> cp_model.CpSolver:
    """A solver on one core that only branches, propagates and learns.

    With tens of thousands of orders, presolve, probing and the LP would use up the time.
    """
    solver = cp_model.CpSolver()
    parameters = solver.parameters
    parameters.random_seed, parameters.num_workers = seed % 2**31, 1
    parameters.absolute_gap_limit = 0
    parameters.cp_model_presolve = parameters.use_sat_inprocessing = False
    parameters.cp_model_probing_level = parameters.symmetry_level = 0
    parameters.linearization_level = 0
    parameters.new_linear_propagation = False  # the older one is faster on precedences
    return solver


def branch_on_delays(model: cp_model.CpModel, delays: Sequence[Any]) -> None:
    """Makes the search halve the widest range of a delay, and try the lower half first.

    Narrow windows settle most orders. Branching on orders would gain a few seconds a solution.
    """
    model.add_decision_strategy(delays, cp_model.CHOOSE_MAX_DOMAIN_SIZE, cp_model.SELECT_LOWER_HALF)


def solve_in_time(
    solver: cp_model.CpSolver,
    model: cp_model.CpModel,
    clock: Clock,
    on_solution: cp_model.CpSolverSolutionCallback | None = None,
) -> Any:
    """The status of a CP-SAT solve, which ends when the clock has no time left or on Ctrl-C."""
    solver.parameters.catch_sigint_signal = False
    with ThreadPoolExecutor(1) as pool:
        solving = pool.submit(solver.solve, model, on_solution)
        while wait([solving], timeout=0.02).not_done:
            if clock.remaining <= 0:
                solver.stop_search()
    return solving.result()
