"""The full subproblem, (11) to (19): a linear program over the times of all routes."""

import math
from typing import Any

import highspy
import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from domains.rail.methods.exact.program import ConditionalRow
from domains.rail.methods.exact.solvers import Values
from domains.rail.methods.recife.context import TOLERANCE, Context
from domains.rail.methods.recife.cuts import Cuts
from domains.rail.methods.recife.master import Choice, Master
from recovery.arrays import Floats
from recovery.milp.arrays import Milp
from recovery.milp.loading import load
from recovery.solving.clock import OutOfTime

ZERO = 1e-9


class FullSubproblem:
    """RECIFE-MILP's rows that hold times, with the binaries moved to the right-hand side."""

    def __init__(self, context: Context, master: Master) -> None:
        self._context, self._master = context, master
        self._formulation = formulation = context.formulation(context.all_routes)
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
            lambda event: event.interrupt(context.seconds_left <= 0)
        )

    def cuts(self, values: Values) -> Cuts:
        """The cut (35) or (36) for a solution of the master. Its plan, if any, is offered."""
        choice = self._master.choice(values)
        binaries = self._binaries(choice, values)
        duals, times = self._solve(binaries)
        flips = -(self._of_binaries.T @ duals) * (1 - 2 * binaries)
        when = self._flags_that_keep(flips < -ZERO, choice, values)
        if times is None:
            return Cuts([], [ConditionalRow({}, 1, when)])
        self._context.offer(self._formulation.journeys(np.append(binaries, times)))
        units = math.floor(self._highs.getObjectiveValue() * self._master.scale + TOLERANCE)
        return Cuts([ConditionalRow({self._master.z: 1}, units, when)], [])

    def _binaries(self, choice: Choice, values: Values) -> Floats:
        """The formulation's x and y. A train that does not use a circuit has to be first there."""
        formulation, binaries = self._formulation, np.zeros(self._formulation.count)
        used = {train: set(train.routes[route].circuits) for train, route in choice.items()}
        binaries[[formulation.x[train.routes[route]] for train, route in choice.items()]] = 1
        for (one, other, circuit), y in formulation.y.items():
            is_ahead = circuit in used[other] and values[self._master.y[one, other, circuit]]
            binaries[y] = circuit not in used[one] or is_ahead
        return binaries

    def _solve(self, binaries: Floats) -> tuple[Floats, Floats | None]:
        """An extreme point of the dual and the times, or else an extreme ray and None."""
        highs, shift = self._highs, self._of_binaries @ binaries
        lower, upper = (bound - shift for bound in self._bounds)
        highs.changeRowsBounds(len(lower), np.arange(len(lower), dtype=np.int32), lower, upper)
        highs.setOptionValue("time_limit", highs.getRunTime() + max(0, self._context.seconds_left))
        highs.run()
        if highs.getModelStatus() == highspy.HighsModelStatus.kOptimal:
            solution = highs.getSolution()
            return np.array(solution.row_dual), np.array(solution.col_value)
        if highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
            return np.array(highs.getDualRay()[2]), None
        raise OutOfTime

    def _flags_that_keep(
        self, weakens: NDArray[np.bool_], choice: Choice, values: Values
    ) -> list[int]:
        """The master's flags under which no binary changes whose change `weakens` the cut."""
        formulation, master = self._formulation, self._master
        orders = [order for order, y in formulation.y.items() if weakens[y]]
        trains = {train for order in orders for train in order[:2]}
        trains |= {t for t in choice if any(weakens[formulation.x[route]] for route in t.routes)}
        as_set = ((a, b, c) if values[master.y[a, b, c]] else (b, a, c) for a, b, c in orders)
        routes = (master.x[train][choice[train]] for train in trains)
        return sorted({*routes, *(master.y[order] for order in as_set)})
