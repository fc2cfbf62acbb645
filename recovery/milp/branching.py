"""Local branching: cuts that keep a solution near a plan, and regions that grow from it.

Equation numbers are those of Acuña-Agost's thesis, section 4.3.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import cycle
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from recovery.arrays import Floats
from recovery.milp.arrays import Milp

Changes = NDArray[np.bool_]
"""The binary columns of one kind that are 0 in the plan. Their sum is the distance from it."""
Region = tuple[range, ...]
"""For each kind of change, how many a solution may make."""


class _Cut(NamedTuple):
    coefficients: Floats
    lower: float
    upper: float


def ball(radii: Sequence[int]) -> Region:
    """The region of at most so many changes of each kind (4.42, 4.48)."""
    return tuple(range(radius + 1) for radius in radii)


def regions(radii: Sequence[int], steps: Sequence[int]) -> Iterator[Region]:
    """The ball, then what it gains as each radius grows in turn, the last first (4.49, 4.50)."""
    reach = list(radii)
    yield ball(reach)
    for kind in cycle(reversed(range(len(reach)))):
        gained = range(reach[kind] + 1, reach[kind] + steps[kind] + 1)
        reach[kind] += steps[kind]
        yield (*ball(reach[:kind]), gained, *ball(reach[kind + 1 :]))


def distances(values: Floats, changes: Sequence[Changes]) -> list[int]:
    return [round(values[columns].sum()) for columns in changes]


def contains(region: Region, values: Floats, changes: Sequence[Changes]) -> bool:
    counts = distances(values, changes)
    return all(count in allowed for count, allowed in zip(counts, region, strict=True))


def within(milp: Milp, changes: Sequence[Changes], region: Region) -> Milp:
    """The program with the cuts of a region."""
    cuts = zip(changes, region, strict=True)
    return _with_rows(milp, [_Cut(c.astype(np.float64), r.start, r.stop - 1) for c, r in cuts])


def near(milp: Milp, start: Floats, columns: NDArray[np.bool_], radius: int) -> Milp:
    """The program in which at most `radius` of these binary columns differ from the start (7.3)."""
    flips = columns * (1 - 2 * start)
    return _with_rows(milp, [_Cut(flips, -math.inf, radius - start[columns].sum())])


def cheaper_than(milp: Milp, cost: float) -> Milp:
    """The program with a cut-off on its cost. As a row, that suits any solver."""
    return _with_rows(milp, [_Cut(milp.costs, -math.inf, cost - milp.offset)])


def _with_rows(milp: Milp, rows: Sequence[_Cut]) -> Milp:
    block = np.array([row.coefficients for row in rows])
    numbers, columns = np.nonzero(block)
    return milp._replace(
        rows=np.r_[milp.rows, len(milp.row_lower) + numbers],
        columns=np.r_[milp.columns, columns],
        coefficients=np.r_[milp.coefficients, block[numbers, columns]],
        row_lower=np.r_[milp.row_lower, [row.lower for row in rows]],
        row_upper=np.r_[milp.row_upper, [row.upper for row in rows]],
    )
