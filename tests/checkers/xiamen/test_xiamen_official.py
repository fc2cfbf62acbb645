"""The contest's own workbook, and the plans whose scores its evaluator gave."""

import pytest

from checkers import xiamen
from checkers.xiamen.cost import breakdown
from tests.shared_data import shared

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def contest():
    return xiamen.read_contest(shared("tianchi2017", "xiamen-20170814.xlsx"))


def plan_of(contest, name):
    return xiamen.read_plan(contest, shared("tianchi2017", "plans", f"{name}.csv").read_text())


@pytest.mark.parametrize(
    ("name", "cost"),
    [
        ("minion-rush-a", 699_420.5),
        ("minion-rush-a-rebooked", 650_069.172),
        ("minion-rush-b", 734_033.833),
    ],
)
def test_a_valid_plan_has_the_evaluators_score(contest, name, cost):
    assert round(xiamen.check(contest, plan_of(contest, name)).cost, 3) == cost


def test_the_baseline_has_the_evaluators_violations_and_cost_before_penalties(contest):
    plan = plan_of(contest, "baseline")

    assert len(xiamen.check(contest, plan).violations) == 494
    assert round(sum(breakdown(contest, plan).values()), 3) == 636_203.833
