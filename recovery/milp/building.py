"""Writing a program block by block, for models too large or too many for Pyomo."""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

from recovery.milp.arrays import Floats, Milp

Numbers = NDArray[np.int64]


class Builder:
    """The arguments of each method broadcast against each other."""

    def __init__(self) -> None:
        self._columns, self._rows, self._entries = _Table(5), _Table(2), _Table(3)

    def columns(
        self,
        *,
        start: ArrayLike,
        cost: ArrayLike = 0,
        lower: ArrayLike = 0,
        upper: ArrayLike = math.inf,
        is_integer: bool = False,
    ) -> Numbers:
        return self._columns.append(cost, lower, upper, is_integer, start)

    def rows(self, *, lower: ArrayLike = -math.inf, upper: ArrayLike = math.inf) -> Numbers:
        return self._rows.append(lower, upper)

    def add(self, rows: ArrayLike, columns: ArrayLike, coefficients: ArrayLike = 1) -> None:
        self._entries.append(rows, columns, coefficients)

    def build(self, offset: float = 0.0) -> tuple[Milp, Floats]:
        """The program, and its columns' start values."""
        costs, lower, upper, is_integer, start = self._columns.fields()
        rows, columns, coefficients = self._entries.fields()
        row_lower, row_upper = self._rows.fields()
        entries = rows.astype(np.int64), columns.astype(np.int64), coefficients
        milp = Milp(costs, lower, upper, is_integer > 0, *entries, row_lower, row_upper, offset)
        return milp, start


class _Table:
    def __init__(self, width: int) -> None:
        self._blocks, self._length = [np.zeros((width, 0))], 0

    def append(self, *fields: ArrayLike) -> Numbers:
        """Numbers the new lines, in the shape of the fields."""
        shape = np.broadcast(*fields).shape
        block, count = np.empty((len(fields), *shape)), math.prod(shape)
        for place, field in enumerate(fields):
            block[place] = field
        self._blocks.append(block.reshape(len(fields), count))
        self._length += count
        return np.arange(self._length - count, self._length).reshape(shape)

    def fields(self) -> Floats:
        return np.concatenate(self._blocks, axis=1)
