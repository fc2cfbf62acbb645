"""Writing a program block by block, for models too large or too many for Pyomo."""

import math

import numpy as np
from numpy.typing import ArrayLike

from recovery.arrays import Floats, Integers
from recovery.milp.arrays import Milp


class Builder:
    """Builds a `Milp` from blocks of columns, rows and entries. A call's arguments broadcast."""

    def __init__(self) -> None:
        self._columns, self._rows, self._entries = _Blocks(4), _Blocks(2), _Blocks(3)

    def columns(
        self, shape: int | tuple[()] = (), *, cost: ArrayLike = 0, is_binary: bool = False
    ) -> Integers:
        """Adds columns that are never negative, and returns their numbers."""
        return self._columns.append(cost, np.zeros(shape), 1 if is_binary else math.inf, is_binary)

    def rows(self, *, lower: ArrayLike = -math.inf, upper: ArrayLike = math.inf) -> Integers:
        """Adds rows with these bounds, and returns their numbers."""
        return self._rows.append(lower, upper)

    def add(self, rows: ArrayLike, columns: ArrayLike, coefficients: ArrayLike = 1) -> None:
        """Adds entries to the matrix."""
        self._entries.append(rows, columns, coefficients)

    def build(self) -> Milp:
        costs, lower, upper, is_integer = self._columns.fields()
        rows, columns, coefficients = self._entries.fields()
        row_lower, row_upper = self._rows.fields()
        entries = rows.astype(np.int64), columns.astype(np.int64), coefficients
        return Milp(costs, lower, upper, is_integer > 0, *entries, row_lower, row_upper, 0.0)


class _Blocks:
    def __init__(self, width: int) -> None:
        self._blocks, self._length = [np.zeros((width, 0))], 0

    def append(self, *fields: ArrayLike) -> Integers:
        """Adds lines, and returns their numbers in the shape of the fields."""
        shape = np.broadcast(*fields).shape
        block, count = np.empty((len(fields), *shape)), math.prod(shape)
        for place, field in enumerate(fields):
            block[place] = field
        self._blocks.append(block.reshape(len(fields), count))
        self._length += count
        return np.arange(self._length - count, self._length).reshape(shape)

    def fields(self) -> Floats:
        return np.concatenate(self._blocks, axis=1)
