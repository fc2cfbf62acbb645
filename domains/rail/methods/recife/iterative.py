"""The iterative algorithm: the master is solved again after each round of cuts."""

import math

from domains.rail.methods.exact.solvers import ProgramSolver, Search, chosen_solver
from domains.rail.methods.recife.frame import Frame
from domains.rail.methods.recife.separator import Separator

MASTER_SHARE = 0.15
"""Of the time: after so long, a master is stopped and its solutions so far are cut off."""


def decompose(frame: Frame) -> None:
    with chosen_solver(frame.run) as solver:
        separator = Separator(frame)
        try:
            _iterate(frame, separator, solver)
        finally:
            frame.run.note(separator.summary())


def _iterate(frame: Frame, separator: Separator, solver: ProgramSolver) -> None:
    run, master = frame.run, separator.master
    seconds = MASTER_SHARE * frame.seconds_left if run.settings.is_timed else math.inf
    start, delays = None, list[int]()
    while not run.is_optimal:
        frame.glance()
        search = Search(min(seconds, frame.seconds_left), run.settings.seed, None, start, delays)
        solutions, bound, is_solved = solver.solve(master.program, search)
        separator.prove(bound)
        if not is_solved:  # branching on delays proves less, but finds better solutions
            delays = [*master.delays.values()]
        if solutions:
            start, is_cut_off = solutions[-1], [*map(separator.cuts_off, solutions)]
            if is_solved and not is_cut_off[-1]:
                run.stopped_by = "finished"
                return
        elif seconds >= frame.seconds_left:
            return
        else:
            seconds *= 2
