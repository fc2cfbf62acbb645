"""Handing arrays to HiGHS."""

import highspy
import numpy as np

from recovery.milp.arrays import Milp


def load(milp: Milp) -> highspy.Highs:
    """A silent HiGHS that holds the program."""
    height, width = len(milp.row_lower), len(milp.costs)
    cells, cell_of = np.unique(
        np.asarray(milp.columns, np.int64) * height + np.asarray(milp.rows, np.int64),
        return_inverse=True,
    )
    highs = highspy.Highs()  # type: ignore[no-untyped-call]
    highs.setOptionValue("output_flag", False)
    status = highs.passModel(
        width,
        height,
        len(cells),
        int(highspy.MatrixFormat.kColwise),
        int(highspy.ObjSense.kMinimize),
        milp.offset,
        milp.costs,
        milp.lower,
        milp.upper,
        milp.row_lower,
        milp.row_upper,
        np.searchsorted(cells, np.arange(width) * height).astype(np.int32),
        (cells % max(height, 1)).astype(np.int32),
        np.bincount(cell_of, milp.coefficients, len(cells)).astype(np.float64),
        np.asarray(milp.is_integer, np.int32),
    )
    if status == highspy.HighsStatus.kError:
        raise ValueError("HiGHS refused the program.")
    return highs
