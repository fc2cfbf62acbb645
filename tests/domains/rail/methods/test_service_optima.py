"""`auto` against the exhaustive search over all changes of the service."""

import pytest

import recovery
from domains.rail.problem.service.bounds import Bounds
from tests.brute_force import service
from tests.checkers.services import closure, entry, railway

SLOW_SEEDS = [pytest.param(seed, marks=pytest.mark.slow) for seed in range(3, 18)]


@pytest.mark.parametrize("seed", [*range(3), *SLOW_SEEDS])
def test_auto_reaches_the_optimum_and_no_bound_exceeds_it(seed):
    line, least, _ = service.solved(seed)

    result = recovery.solve(line, iterations=20_000, workers=1)

    is_beyond = sum("like" in own for own in result.plan["trains"]) > service.MOST_EMPTY_RUNS
    assert result.cost == least or (is_beyond and result.cost < least)
    assert result.lower_bound <= result.cost
    assert sum(change.cost for change in result.changes) == result.cost


@pytest.mark.slow
def test_the_solvers_rules_allow_each_best_service_and_bound_it_from_below():
    for line, least, plan in map(service.solved, range(100)):
        instance = recovery.read(line)
        rules, best = instance.service_rules, instance.service_in(plan)

        assert rules.allow(best)
        assert max(Bounds(rules).of_service(best), Bounds(rules).of_all()) <= least


def test_a_search_by_moves_ends_though_no_service_has_a_plan():
    # Both trains must leave A at 08:00, for one block. No bound shows that.
    trains = [entry(name, "A -08:00, B 08:10-") for name in ("One", "Two")]
    pins = [{"type": "time", "train": t["name"], "station": "A", "time": "08:00"} for t in trains]
    line = railway(*trains, entry("Down", "E -09:00, D 09:10-"), pins=pins)

    assert recovery.solve(line, iterations=1000, workers=1).plan is None


def test_a_vehicle_that_is_trapped_for_good_may_stay_where_trains_can_turn():
    up = entry("Up", "A -08:00, B 08:10-08:12, C 08:22-")
    line = railway(up, now="08:05", incidents=[closure("BC")])

    # Up loses C, which then lacks a vehicle.
    assert recovery.solve(line, iterations=1000, workers=1).cost == 7200 + 100 + 3600
