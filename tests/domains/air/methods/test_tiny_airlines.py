"""The methods against brute force, on seeded tiny airlines that have an airline's own rules.

TINY_AIRLINES=0:500 runs those seeds in place of the usual ones.
"""

import csv
import os
from functools import cache
from random import Random

import pytest

from checkers.airline.costs.charges import OWN_TERMS
from recovery.solving.clock import Clock
from recovery.solving.planning import NO_BETTER_PLAN, make_plans
from recovery.solving.settings import Settings
from tests.brute_force.airline import brute_force_of
from tests.brute_force.airline_generator import FEATURES, STEP, tiny_airline
from tests.brute_force.airline_news import news

pytestmark = pytest.mark.slow

BINDING = {
    "type_swaps": 84,
    "connection_times": 85,
    "turn_rounds": 58,
    "curfews": 171,
    "closures": 4,
    "periods": 117,
    "both_sides": 6,
    "shares": 35,
    "stands": 204,
    "slots": 9,
    "greatest_delay": 10,
    "leaving_early": 291,
    "fixed_maintenance": 124,
    "movable_maintenance": 13,
    "bans": 14,
    "through_flights": 71,
    "skipped_stops": 44,
    "ferries": 73,
    "extra_flights": 242,
    "cancellation": 19,
    "diversion": 20,
    "partners": 21,
    "prices_by_model": 78,
    "flying_times_by_model": 163,
    "priority": 24,
    "rights": 81,
    "extraordinary": 26,
    "empty_flights": 307,
}
"""For each feature, a seed whose optimum it changes."""
SEEDS = sorted({*BINDING.values(), *range(len(FEATURES))})
ITERATIONS = 20_000, 400_000
"""The first is enough for all but a few seeds, which get the second."""
CENT = 0.01


def seeds(usual):
    first, _, end = os.environ.get("TINY_AIRLINES", "").partition(":")
    return range(int(first), int(end)) if end else usual


@cache
def solved_by_brute_force(seed, without=None):
    """The instance, and the verdict on the best plan if there is any."""
    instance = tiny_airline(seed, without).read()
    if (optimum := brute_force_of(instance, STEP).optimum()) is None:
        return instance, None
    verdict = instance.check(optimum.files)
    assert verdict.cost == pytest.approx(optimum.cost, abs=CENT), verdict.violations
    return instance, verdict


def solved(instance, method, iterations=1500, **params):
    """The checker refuses none of the method's plans, and gives the cost that it estimates."""
    runs, settings = (
        [],
        Settings(method=method, iterations=iterations, workers=1, seed=1, params=params),
    )
    result = make_plans(instance, settings, Clock(), runs.append)

    assert not [note for note in result.notes if "checker" in note]
    if result.plan:
        assert instance.check(result.plan).cost == pytest.approx(result.cost)
        is_its_own = NO_BETTER_PLAN not in result.notes
        assert not is_its_own or runs[0].estimate == pytest.approx(result.cost, abs=CENT)
    else:
        assert "checker" not in result.reason
    return result


def flights_of(plan):
    return list(csv.DictReader(plan["plan_flights.csv"].splitlines()))


def rows_of(plan):
    return {name: sorted(text.splitlines()) for name, text in plan.items() if name.endswith(".csv")}


@pytest.mark.parametrize("name", FEATURES)
def test_each_feature_changes_an_optimum(name):
    with_it, without = (solved_by_brute_force(BINDING[name], own)[-1] for own in (None, name))

    assert with_it.cost != pytest.approx(without.cost)


def test_each_of_the_airlines_own_prices_is_paid_in_some_optimum():
    optima = [solved_by_brute_force(seed)[-1] for seed in SEEDS]

    paid = {term for own in optima if own for term, amount in own.breakdown.items() if amount}

    assert paid >= set(OWN_TERMS["operations"]) - {"stand_in"}


@pytest.mark.parametrize("seed", seeds(SEEDS))
def test_auto_reaches_the_optimum(seed):
    instance, optimum = solved_by_brute_force(seed)

    for iterations in ITERATIONS:
        result = solved(instance, "auto", iterations)
        if optimum is None or (result.plan and result.cost <= optimum.cost + CENT):
            break

    if optimum is not None:
        assert result.plan, result.reason
        assert result.cost <= optimum.cost + CENT
    if result.plan and (optimum is None or result.cost < optimum.cost - CENT):
        # Unless its plan is out of reach, it has given a booked passenger's seat to another.
        unfair = brute_force_of(instance, STEP, denies_boarding=True)
        least = unfair.optimum()
        assert not unfair.has_in_reach(flights_of(result.plan)) or least.cost <= result.cost + CENT


@pytest.mark.parametrize("seed", seeds([0, 27, 113, 146]))
def test_auto_with_bumps_reaches_the_optimum_that_may_deny_boarding(seed):
    instance = tiny_airline(seed).read()
    optimum = brute_force_of(instance, STEP, denies_boarding=True).optimum()

    costs = (solved(instance, "auto", iterations, bump=1).cost for iterations in ITERATIONS)

    assert optimum is None or any(cost <= optimum.cost + CENT for cost in costs)


@pytest.mark.parametrize("seed", seeds(SEEDS))
def test_right_shift_has_a_plan_if_there_is_one(seed):
    instance, optimum = solved_by_brute_force(seed)

    result = solved(instance, "right-shift")

    assert result.plan or optimum is None, result.reason


@pytest.mark.parametrize("seed", seeds([*range(len(FEATURES)), 379]))
def test_each_round_of_a_day_has_a_valid_plan_which_stands_until_there_is_news(seed):
    airline, rng = tiny_airline(seed), Random(seed)
    method = rng.choice(["auto", "auto", "right-shift"])
    result = solved(airline.read(), method)

    for now, incidents in news(airline, rng):
        if not result.plan:
            break
        calm = solved(airline.read(result.plan, now=now), method)
        assert calm.plan, calm.reason
        assert rows_of(calm.plan) == rows_of(result.plan)

        instance = airline.read(result.plan, now=now, **incidents(flights_of(result.plan)))
        result = solved(instance, method)
        assert result.plan or "maintenance" in result.reason
