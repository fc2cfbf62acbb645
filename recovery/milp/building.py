"""Writing a program block by block, for models too large or too many for Pyomo."""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

from recovery.milp.arrays import Floats, Milp

Numbers = NDArray[np.int64]


class Builder:
    """The arguments of each method broadcast against each other."""

    def __init__(self) -> None:
        self._columns: list[Floats] = [np.zeros((0, 5))]
        self._rows: list[Floats] = [np.zeros((0, 2))]
        self._entries: list[Floats] = [np.zeros((0, 3))]

    def columns(
        self,
        *,
        start: ArrayLike,
        cost: ArrayLike = 0,
        lower: ArrayLike = 0,
        upper: ArrayLike = math.inf,
        is_integer: bool = False,
    ) -> Numbers:
        return _append(self._columns, cost, lower, upper, is_integer, start)

    def rows(self, *, lower: ArrayLike = -math.inf, upper: ArrayLike = math.inf) -> Numbers:
        return _append(self._rows, lower, upper)

    def add(self, rows: ArrayLike, columns: ArrayLike, coefficients: ArrayLike = 1) -> None:
        _append(self._entries, rows, columns, coefficients)

    def build(self, offset: float = 0.0) -> tuple[Milp, Floats]:
        """The program, and its columns' start values."""
        costs, lower, upper, is_integer, start = np.concatenate(self._columns).T.copy()
        rows, columns, coefficients = np.concatenate(self._entries).T.copy()
        row_lower, row_upper = np.concatenate(self._rows).T.copy()
        entries = rows.astype(np.int64), columns.astype(np.int64), coefficients
        milp = Milp(costs, lower, upper, is_integer > 0, *entries, row_lower, row_upper, offset)
        return milp, start


def _append(blocks: list[Floats], *fields: ArrayLike) -> Numbers:
    """Numbers the new lines, in the shape of the fields."""
    first, arrays = sum(map(len, blocks)), np.broadcast_arrays(*fields)
    blocks.append(np.column_stack([array.ravel() for array in arrays]).astype(np.float64))
    return first + np.arange(arrays[0].size).reshape(arrays[0].shape)
