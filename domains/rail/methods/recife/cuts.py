"""Benders' subproblem, full or reduced, and the cut that each solution of it gives."""

import math
from collections import Counter
from typing import Any, NamedTuple

import highspy
import numpy as np
from scipy import sparse

from domains.rail.methods.recife.formulation import Decisions, Formulation
from domains.rail.methods.recife.frame import Frame
from recovery.milp.arrays import Floats, Milp
from recovery.milp.building import Numbers
from recovery.milp.loading import load
from recovery.solving.clock import OutOfTime

ZERO = 1e-9


class Cut(NamedTuple):
    """`coefficients @ binaries[columns] >= least`, with z added on the left if it has a `delay`."""

    columns: Numbers
    coefficients: Floats
    least: float
    delay: float | None
    """The subproblem's optimum. None for a feasibility cut."""


class Proof(NamedTuple):
    """What an extreme point or ray of the dual says about the present binaries."""

    values: Floats | None
    """Of all columns. None if there are no times for these binaries."""
    value: float
    slopes: Floats
    """By how much it changes with each binary."""
    involved: Numbers
    """The continuous columns in the rows that it draws on."""


class Subproblem:
    """The rows that hold times, with the binaries moved to the right-hand side."""

    def __init__(self, formulation: Formulation, frame: Frame) -> None:
        self.formulation, self._frame = formulation, frame
        milp, count = formulation.milp, formulation.count
        shape = len(milp.row_lower), len(milp.costs)
        matrix = sparse.csr_array((milp.coefficients, (milp.rows, milp.columns)), shape)
        rows = np.unique(milp.rows[milp.columns >= count])
        self._of_binaries, self._of_times = matrix[rows][:, :count], matrix[rows][:, count:]
        self._bounds = milp.row_lower[rows], milp.row_upper[rows]
        cells, times = self._of_times.tocoo(), slice(count, None)
        columns = milp.costs[times], milp.lower[times], milp.upper[times], milp.is_integer[times]
        # Its threads are not set: HiGHS fails if that differs from an earlier solve of the process.
        self._highs: Any = load(Milp(*columns, cells.row, cells.col, cells.data, *self._bounds))
        self._highs.setOptionValue("presolve", "off")  # or there would be no ray
        self._highs.cbSimplexInterrupt.subscribe(
            lambda event: event.interrupt(frame.seconds_left <= 0)
        )

    def solve(self, binaries: Floats) -> Proof:
        highs, shift = self._highs, self._of_binaries @ binaries
        lower, upper = (bound - shift for bound in self._bounds)
        highs.changeRowsBounds(len(lower), np.arange(len(lower), dtype=np.int32), lower, upper)
        highs.setOptionValue("time_limit", highs.getRunTime() + max(0, self._frame.seconds_left))
        highs.run()
        values = None
        if highs.getModelStatus() == highspy.HighsModelStatus.kOptimal:
            solution = highs.getSolution()
            duals, values = np.array(solution.row_dual), np.append(binaries, solution.col_value)
        elif highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
            duals = np.array(highs.getDualRay()[2])
        else:
            raise OutOfTime
        bounds = np.where(duals > 0, lower, upper)
        used = np.flatnonzero((np.abs(duals) > ZERO) & np.isfinite(bounds))
        slopes = -(self._of_binaries[used].T @ duals[used])
        involved = self.formulation.count + self._of_times[used].indices
        return Proof(values, float(duals[used] @ bounds[used]), slopes, involved)


class Separator:
    """Answers a solution of the master with a cut, and offers its plan if it has one."""

    def __init__(self, frame: Frame) -> None:
        self._frame = frame
        self.master = Decisions(frame.junction, frame.all_routes)
        is_full = frame.run.parameters["subproblem"] == "full"
        self._full = Subproblem(frame.formulation(frame.all_routes), frame) if is_full else None
        self._counts = Counter[str]()

    def summary(self) -> str:
        cuts = "{optimality:,} optimality and {feasibility:,} feasibility cuts"
        return f"Benders made {cuts.format_map(self._counts)}."

    def cut(self, binaries: Floats) -> Cut:
        frame, run = self._frame, self._frame.run
        if run.iterations == run.settings.iterations:
            run.stopped_by = "iterations"
            raise OutOfTime
        frame.glance()
        subproblem, columns = self._subproblem(binaries)
        proof, formulation = subproblem.solve(binaries[columns]), subproblem.formulation
        run.iterations += 1
        self._counts["feasibility" if proof.values is None else "optimality"] += 1
        if proof.values is not None:
            frame.offer(formulation, proof.values)
        flips = proof.slopes * (1 - 2 * binaries[columns])
        if not self._full:
            # The reduced dual says nothing of other routes, so a change of route must lift the cut.
            flips[list(formulation.x.values())] = 0
            for train in formulation.trains_of(proof.involved):
                flips[formulation.x[formulation.routes[train][0]]] = -math.inf
        return _tightened(proof, columns, binaries[columns], flips)

    def _subproblem(self, binaries: Floats) -> tuple[Subproblem, Numbers]:
        """The subproblem, with the master's column for each of its binaries."""
        master = self.master
        if self._full:
            return self._full, np.arange(master.count)
        reduced = self._frame.formulation({t: [r] for t, r in master.chosen(binaries).items()})
        columns = [*(master.x[route] for route in reduced.x), *(master.y[o] for o in reduced.y)]
        return Subproblem(reduced, self._frame), np.array(columns)


def _tightened(proof: Proof, columns: Numbers, binaries: Floats, flips: Floats) -> Cut:
    """`flips` is how the bound changes with each binary. None need take it below zero."""
    flips = np.maximum(flips, -(proof.value + flips.clip(0).sum()))
    scale = 1 if proof.values is not None else 1 / proof.value
    slopes, kept = flips * (1 - 2 * binaries) * scale, np.abs(flips) > ZERO
    least = proof.value * scale - float(slopes[kept] @ binaries[kept])
    return Cut(columns[kept], -slopes[kept], least, None if proof.values is None else proof.value)
