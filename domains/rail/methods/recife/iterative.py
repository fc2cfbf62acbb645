"""The iterative algorithm: the master is solved again after each round of cuts."""

import math

from domains.rail.methods.exact.solvers import ProgramSolver, SolveOptions, chosen_solver
from domains.rail.methods.recife.context import Context
from domains.rail.methods.recife.separator import Separator

MASTER_SHARE = 0.15
"""The share of the time after which a master is stopped, and its solutions are cut off."""


def decompose(context: Context) -> None:
    """Solves the master and the subproblem in turn, until the time is up or nothing is cut."""
    with chosen_solver(context.run) as solver:
        separator = Separator(context)
        try:
            _iterate(context, separator, solver)
        finally:
            context.run.note(separator.summary())


def _iterate(context: Context, separator: Separator, solver: ProgramSolver) -> None:
    run, master = context.run, separator.master
    seconds = MASTER_SHARE * context.seconds_left if run.settings.is_timed else math.inf
    start, delays = None, list[int]()
    while not run.is_optimal:
        context.keep_time()
        options = SolveOptions(
            min(seconds, context.seconds_left), run.settings.seed, None, start, delays
        )
        solutions, bound, is_solved = solver.solve(master.program, options)
        separator.prove(bound)
        if not is_solved:  # branching on delays proves less, but finds better solutions
            delays = [*master.delays.values()]
        if solutions:
            start, is_cut_off = solutions[-1], [*map(separator.cuts_off, solutions)]
            if is_solved and not is_cut_off[-1]:
                run.stopped_by = "finished"
                return
        elif seconds >= context.seconds_left:
            return
        else:
            seconds *= 2
