"""A dive rounds a relaxation to a solution."""

import highspy
import numpy as np

from recovery.milp.building import Builder
from recovery.milp.diving import Diver


def triangle():
    """Three columns, each two of which exclude each other. The relaxation takes half of each."""
    builder = Builder()
    columns = builder.columns(3, cost=[-4, -3, -2], is_binary=True)
    rows = builder.rows(upper=[1, 1, 1])
    builder.add(rows, columns)
    builder.add(rows, np.roll(columns, 1))
    return builder.build()


def test_the_column_of_the_lowest_rank_is_rounded_first_and_down_if_that_is_cheaper():
    solution = Diver(triangle(), lambda: 60).dive(np.array([1, 1, 0]))

    assert (solution.values.round().tolist(), solution.cost) == ([1, 0, 0], -4)


def test_a_dive_keeps_given_columns_and_forgets_them_afterwards():
    diver, ranks = Diver(triangle(), lambda: 60), np.zeros(3, int)

    assert diver.dive(ranks, kept=[1]).cost == -3
    assert diver.dive(ranks, kept=[1], ceiling=-3.5) is None
    assert diver.dive(ranks).cost == -4


def test_a_dive_with_no_time_has_no_solution():
    assert Diver(triangle(), lambda: 0).dive(np.zeros(3, int)) is None


def test_a_dive_works_in_a_program_that_has_used_highs_on_more_threads():
    highspy.Highs.resetGlobalScheduler(True)
    users = highspy.Highs()
    users.setOptionValue("threads", 3)
    users.addVariable(0, 1)
    users.run()

    assert Diver(triangle(), lambda: 60).dive(np.zeros(3, int)).cost == -4
