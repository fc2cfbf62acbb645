"""A mixed-integer program that is written one column and one row at a time."""

import math
from collections.abc import Iterable

import numpy as np

from recovery.milp.arrays import Milp

Terms = Iterable[tuple[int, float]]
"""Columns, each with its coefficient."""


class Program:
    def __init__(self) -> None:
        self._costs, self._is_binary = list[float](), list[bool]()
        self._bounds, self._entries = list[tuple[float, float]](), list[tuple[int, int, float]]()

    def choice(self, cost: float = 0) -> int:
        return self._column(cost, is_binary=True)

    def amount(self, cost: float = 0) -> int:
        """A column that is never negative."""
        return self._column(cost, is_binary=False)

    def _column(self, cost: float, *, is_binary: bool) -> int:
        self._costs.append(cost)
        self._is_binary.append(is_binary)
        return len(self._costs) - 1

    def row(self, terms: Terms, lower: float = -math.inf, upper: float = math.inf) -> int:
        row = len(self._bounds)
        self._bounds.append((lower, upper))
        self._entries += ((row, column, coefficient) for column, coefficient in terms)
        return row

    def balance(self, coming: Iterable[int], going: Iterable[int]) -> None:
        self.row([*((own, 1) for own in coming), *((own, -1) for own in going)], 0, 0)

    def milp(self, offset: float) -> Milp:
        costs, is_binary = np.array(self._costs, float), np.array(self._is_binary, bool)
        rows, columns, coefficients = np.array(self._entries, float).reshape(-1, 3).T.copy()
        lower, upper = np.array(self._bounds, float).reshape(-1, 2).T.copy()
        bounds = np.zeros(len(costs)), np.where(is_binary, 1, np.inf)
        entries = rows.astype(np.int64), columns.astype(np.int64), coefficients
        return Milp(costs, *bounds, is_binary, *entries, lower, upper, offset)
