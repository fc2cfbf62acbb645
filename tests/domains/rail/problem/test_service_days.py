"""Days of random news on lines whose service may change. A refused plan fails any test."""

import pytest

import recovery
from domains.rail.methods.service import search
from tests.service_days import play

MENDED = [851, 1071, 1333, 1619, 2114, 2150, 2321, 2350, 2388, 2778, 4342]
"""Days on which solver and checker once read couplings, replaced trains or empty runs apart."""
SLOW_SEEDS = [pytest.param(seed, marks=pytest.mark.slow) for seed in [*range(4, 40), *MENDED]]


@pytest.fixture(autouse=True)
def hasty_search(monkeypatch):
    """It is quick, and issues odder services than a thorough one."""
    monkeypatch.setattr(search, "IDLE_CALLS", 60)
    monkeypatch.setattr(search, "FRUITLESS_TRIALS", 6)


@pytest.mark.parametrize("seed", [*range(4), *SLOW_SEEDS])
def test_each_round_is_checked_at_the_cost_of_its_changes(seed):
    rounds = list(play(seed))

    assert rounds
    for line, result in (own for own in rounds if own.result.plan):
        assert recovery.check(line, result.plan).cost == result.cost
        assert sum(change.cost for change in result.changes) == pytest.approx(result.cost)
        assert (result.lower_bound or 0) <= result.cost + 1e-6
        assert {order.state for order in result.orders} <= {"new", "standing", "withdrawn"}
