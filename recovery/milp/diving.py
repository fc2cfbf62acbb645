"""Diving: a good solution of a program whose relaxation is nearly integer, from warm LPs alone."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import highspy
import numpy as np
from numpy.typing import NDArray

from recovery.arrays import Floats
from recovery.milp.arrays import Milp
from recovery.milp.loading import load

TOLERANCE = 1e-5
NEARLY_WHOLE = 0.8
"""Columns from this value on are rounded up together."""
SMALL_LOSS = 0.002
"""A rounding that raises the cost by more than this share is compared with its opposite."""


class Solution(NamedTuple):
    values: Floats
    cost: float


class Diver:
    """Solves in this process. The program's integer columns are binary."""

    def __init__(self, milp: Milp, seconds_left: Callable[[], float]) -> None:
        self._milp, self._seconds_left = milp, seconds_left
        self._highs = load(milp._replace(is_integer=np.zeros(len(milp.costs), bool)))
        self._fixed: list[int] = []

    def set_row_uppers(self, uppers: Mapping[int, float]) -> None:
        for row, upper in uppers.items():
            self._highs.changeRowBounds(row, self._milp.row_lower[row], upper)

    def dive(
        self, ranks: NDArray[np.int64], kept: Sequence[int] = (), ceiling: float = math.inf
    ) -> Solution | None:
        """A solution below the ceiling, if one is found in the time. Low ranks are rounded first.

        The columns that are `kept` are 1.
        """
        self._release(self._fixed)
        self._fixed = []
        cost = self._try(list(kept), 1)
        while cost < ceiling:
            values = np.array(self._highs.getSolution().col_value)
            is_open = self._milp.is_integer & (np.abs(values - values.round()) > TOLERANCE)
            if not is_open.any():
                return Solution(values, cost)
            shares = values * (is_open & (ranks == ranks[is_open].min()))
            cost = self._round(shares, cost + SMALL_LOSS * abs(cost))
        return None

    def _round(self, shares: Floats, bearable: float) -> float:
        """Fixes one column or more, and returns the new cost."""
        if len(batch := np.flatnonzero(shares >= NEARLY_WHOLE).tolist()) > 1:
            if (cost := self._try(batch, 1)) <= bearable:
                return cost
            self._release(batch)
        largest = [int(shares.argmax())]
        if (up := self._try(largest, 1)) <= bearable:
            return up
        down = self._try(largest, 0)
        return down if down <= up else self._try(largest, 1)

    def _try(self, columns: list[int], value: int) -> float:
        self._fixed += columns
        bounds = np.full(len(columns), float(value))
        self._highs.changeColsBounds(len(columns), np.array(columns, np.int32), bounds, bounds)
        return self._solve()

    def _release(self, columns: list[int]) -> None:
        own, milp = np.unique(columns).astype(np.int32), self._milp
        self._highs.changeColsBounds(len(own), own, milp.lower[own], milp.upper[own])

    def _solve(self) -> float:
        highs, seconds = self._highs, self._seconds_left()
        highs.setOptionValue("time_limit", highs.getRunTime() + max(seconds, 0))
        highs.run()
        is_solved = seconds > 0 and highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
        return float(highs.getInfo().objective_function_value) if is_solved else math.inf
