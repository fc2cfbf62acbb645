"""The solvers of a program: CP-SAT, or a MILP solver with big Ms."""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, NamedTuple, Protocol

import numpy as np

from domains.rail.methods.exact.program import Program
from domains.rail.parameters import CP_SAT
from recovery.milp.highs import Highs
from recovery.solving.run import Run

if TYPE_CHECKING:
    from domains.rail.methods.exact.sat_model import SatModel

Values = Sequence[int]


class Answer(NamedTuple):
    """What a solver made of a program."""

    solutions: list[Values]
    """Some of the solutions that the solver met, the best last."""
    bound: float
    """A lower bound on the objective. Infinite if there is no solution."""
    is_solved: bool


class SolveOptions(NamedTuple):
    """How to solve a program."""

    seconds: float
    seed: int
    nodes: int | None = None
    """The most nodes of a MILP solver, or conflicts of CP-SAT."""
    start: Values | None = None
    delays: Sequence[int] = ()
    """The variables that CP-SAT branches on first."""


class ProgramSolver(Protocol):
    """Anything that solves a `Program`."""

    def solve(self, program: Program, options: SolveOptions) -> Answer: ...


@contextmanager
def chosen_solver(run: Run) -> Iterator[ProgramSolver]:
    """The solver that the run's parameter `solver` names, on one core."""
    if run.parameters["solver"] == CP_SAT:
        yield SatSolver(run)
    else:
        with Highs(run.clock, solver=run.parameters["solver"]) as highs:
            yield MilpSolver(run, highs)


class SatSolver:
    """Solves programs with CP-SAT, and keeps the latest one's model for its next solve."""

    def __init__(self, run: Run) -> None:
        self._run = run
        self._model: SatModel | None = None

    def solve(self, program: Program, options: SolveOptions) -> Answer:
        # OR-Tools is slow to import, and the first plan must not wait for it.
        from domains.rail.methods.exact.sat_model import SatModel

        if not self._model or self._model.program is not program:
            self._model = SatModel(program, self._run)
        return self._model.solve(options)


class MilpSolver:
    """Solves programs with big Ms. Once the flags are whole, the earliest times are whole too."""

    def __init__(self, run: Run, highs: Highs) -> None:
        self._run, self._highs = run, highs

    def solve(self, program: Program, options: SolveOptions) -> Answer:
        start = None if options.start is None else np.array(options.start, np.float64)
        status, values, _, bound = self._highs.solve(
            program.as_milp(),
            start,
            seconds=options.seconds,
            seed=options.seed,
            nodes=options.nodes,
        )
        if status == "failed":
            self._run.note(self._highs.failure_note)
        if status in ("infeasible", "unbounded"):  # every variable is bounded
            return Answer([], math.inf, is_solved=True)
        solutions = [] if values is None else [values.round().astype(int).tolist()]
        return Answer(solutions, bound, status == "optimal")
