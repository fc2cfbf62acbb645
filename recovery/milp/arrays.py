"""A mixed-integer program as arrays, and what comes of solving it."""

import math
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from recovery.arrays import Floats

Status = Literal["optimal", "infeasible", "unbounded", "stopped", "failed"]
HIGHS = "highs"


class Milp(NamedTuple):
    """Minimise `costs @ x + offset`, with `row_lower <= A @ x <= row_upper`.

    `A[rows[n], columns[n]]` is `coefficients[n]`. Entries come in any order, and repeats add up.
    A missing bound is an infinity. With no integer column, this is a linear program.
    """

    costs: Floats
    lower: Floats
    upper: Floats
    is_integer: NDArray[np.bool_]
    rows: NDArray[np.integer]
    columns: NDArray[np.integer]
    coefficients: Floats
    row_lower: Floats
    row_upper: Floats
    offset: float = 0.0


class SolveRequest(NamedTuple):
    """A program and the limits of its solve, as they are sent to the solver's process."""

    milp: Milp
    start: Floats | None
    deadline: float
    """The end of the solve by `time.monotonic`, which all processes share."""
    gap: float
    seed: int
    nodes: int | None
    solver: str = HIGHS


class Outcome(NamedTuple):
    """What a solver made of a program."""

    status: Status
    """"optimal" within the gap, "stopped" by a limit, or "failed" if the solver broke."""
    values: Floats | None = None
    """The best solution found, whatever the status. Integer columns are rounded."""
    objective: float = math.inf
    bound: float = -math.inf
