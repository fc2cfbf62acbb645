"""For tests that build a method's programs themselves."""

import numpy as np

from recovery.solving.clock import Clock
from recovery.solving.run import Run
from recovery.solving.settings import Settings


def new_run(instance):
    return Run(instance, Settings(method="sapi", iterations=1), Clock())


def assert_feasible(milp, values):
    sums = np.bincount(milp.rows, milp.coefficients * values[milp.columns], len(milp.row_lower))
    assert ((milp.lower <= values) & (values <= milp.upper)).all()
    assert ((milp.row_lower - 1e-6 <= sums) & (sums <= milp.row_upper + 1e-6)).all()
