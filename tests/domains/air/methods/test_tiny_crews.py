"""`auto` and the MILP against brute force, on seeded tiny airlines with crews.

TINY_CREWS=0:200 runs those seeds in place of the usual ones.
"""

import os
from functools import cache
from random import Random

import pytest

from checkers.airline.costs.charges import CREW_TERMS
from tests.brute_force.airline import brute_force_of
from tests.brute_force.airline_generator import STEP
from tests.brute_force.airline_news import news
from tests.brute_force.crew_generator import FEATURES, tiny_crewed_airline
from tests.domains.air.methods.test_tiny_airlines import (
    CENT,
    ITERATIONS,
    flights_of,
    rows_of,
    solved,
)

pytestmark = pytest.mark.slow

BINDING = {
    "rests": 42,
    "relief": 47,
    "ranks": 17,
    "types": 32,
    "sickness": 46,
    "lateness": 26,
    "out_of_hours": 18,
    "extensions": 47,
    "bands": 176,
    "sectors": 156,
    "totals": 73,
    "rest_from_yesterday": 242,
    "next_duties": 31,
    "connections": 17,
    "full_flights": 15,
    "rostered_deadhead": 15,
    "partners": 29,
    "debriefing": 185,
    "the_present": 15,
    "closures": 19,
    "cancellation": 21,
}
"""For each feature, a seed whose optimum it changes."""
USUAL_SEEDS = sorted(set(BINDING.values()))
FIRST, _, END = os.environ.get("TINY_CREWS", "").partition(":")
SEEDS = range(int(FIRST), int(END)) if END else USUAL_SEEDS


@cache
def best_by_brute_force(seed, without=None):
    """The instance and its best plan. To cancel everything is always one."""
    instance = tiny_crewed_airline(seed, without).read()
    return instance, brute_force_of(instance, STEP, denies_boarding=True).optimum()


def solved_by_brute_force(seed, without=None):
    instance, optimum = best_by_brute_force(seed, without)
    verdict = instance.check(optimum.files)
    assert verdict.cost == pytest.approx(optimum.cost, abs=CENT), verdict.violations
    return instance, verdict


@pytest.mark.parametrize("name", FEATURES)
def test_each_feature_changes_an_optimum(name):
    _, with_it = solved_by_brute_force(BINDING[name])
    _, without = solved_by_brute_force(BINDING[name], name)

    assert with_it.cost != pytest.approx(without.cost)


def test_each_way_to_recover_is_in_some_optimum():
    optima = [solved_by_brute_force(seed)[-1] for seed in USUAL_SEEDS]

    paid = {term for own in optima for term, amount in own.breakdown.items() if amount}

    assert paid >= {*CREW_TERMS, "flight_delay", "cancellation", "swap"}


@pytest.mark.parametrize("seed", SEEDS)
def test_auto_reaches_the_optimum(seed):
    """As brute force does, it may deny boarding."""
    instance, optimum = solved_by_brute_force(seed)

    for iterations in ITERATIONS:
        result = solved(instance, "auto", iterations, bump=1)
        if result.plan and result.cost <= optimum.cost + CENT:
            break

    assert result.cost == pytest.approx(optimum.cost, abs=CENT)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_milp_reaches_the_optimum(seed):
    instance, optimum = solved_by_brute_force(seed)

    assert solved(instance, "milp", None).cost == pytest.approx(optimum.cost, abs=CENT)


@pytest.mark.parametrize("seed", SEEDS)
def test_each_round_of_a_day_has_a_valid_plan_which_stands_until_there_is_news(seed):
    airline, rng = tiny_crewed_airline(seed), Random(seed)
    airline.incidents.pop("now", None)
    result = solved(airline.read(), "auto")

    for now, incidents in news(airline, rng):
        calm = solved(airline.read(result.plan, now=now), "auto")
        assert calm.plan, calm.reason
        assert rows_of(calm.plan)["plan_crews.csv"] == rows_of(result.plan)["plan_crews.csv"]

        of_a_crew = {rng.choice(["sick", "out-of-hours"]): rng.choice(list(airline.rosters))}
        told = rng.choice([of_a_crew, incidents(flights_of(result.plan))])
        result = solved(airline.read(result.plan, now=now, **told), "auto")
        assert result.plan, result.reason
