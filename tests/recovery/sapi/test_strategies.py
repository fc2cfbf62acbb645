"""Each strategy on a program that gains 1 for each event that it changes."""

import numpy as np
import pytest

from recovery.milp.highs import Highs
from recovery.parameters import defaults
from recovery.plugins.study import PARAMETERS
from recovery.sapi.events import NO_EVENT, Milp, Subproblem
from recovery.sapi.strategies import Strategies

CHANCES = np.array([0.001, 0.004, 0.01, 0.02, 0.1, 0.3, 0.5, 0.6, 0.9])
START = np.array([0.0, 1, 0, 1, 0, 1, 0, 1, 0, 0])
"""The last column is no event's."""


def strategies(**given):
    return Strategies(defaults(PARAMETERS) | given, np.random.default_rng(0))


@pytest.fixture(scope="module")
def changed():
    none, ones = np.zeros(0, int), np.ones(len(START))
    milp = Milp(2 * START - 1, 0 * ones, ones, ones > 0, none, none, *[np.zeros(0)] * 3)
    subproblem = Subproblem(milp, START, np.r_[np.arange(len(CHANCES)), NO_EVENT], print)
    with Highs() as highs:
        yield lambda reduction: (highs.solve(reduction.of(subproblem)).values != START).tolist()


def test_mixed_fixes_the_unlikely_limits_the_doubtful_and_frees_the_rest(changed):
    flags = changed(strategies(changes=2).mixed(CHANCES, 1))

    assert (sum(flags[:3]), sum(flags[3:7]), sum(flags[7:])) == (0, 2, 3)


def test_breadth_lowers_the_thresholds_and_allows_more_changes(changed):
    flags = changed(strategies(changes=0.5).mixed(CHANCES, 4))

    assert (sum(flags[:1]), sum(flags[1:5]), sum(flags[5:])) == (0, 2, 5)


def test_cuts_fixes_nothing_but_allows_the_unlikely_a_tenth(changed):
    flags = changed(strategies(changes=10).cuts(CHANCES, 1))

    assert (sum(flags[:3]), sum(flags[3:])) == (1, 7)


def test_share_frees_the_likeliest(changed):
    assert changed(strategies(share=0.3).share(CHANCES, 1)) == [False] * 6 + [True] * 4


def test_draws_follow_the_chances():
    draw = strategies(drawn=2).draw

    freed = np.mean([draw(CHANCES, 1).is_free for _ in range(4000)], axis=0)

    assert freed == pytest.approx(2 * CHANCES / CHANCES.sum(), abs=0.04)
