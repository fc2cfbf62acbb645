"""The crew step by itself, and the baseline that is built on it."""

import math
from random import Random

import pytest

import recovery
from checkers.airline.costs.charges import CREW_TERMS
from domains.air.formats.generated import generate
from domains.air.methods.crews.step import CrewStep, vacancy_price
from domains.air.methods.planner import Planner
from domains.air.model.lookups import original_plan
from recovery.kernels.rng import new_rng
from tests.domains.air import crew_plans
from tests.domains.air.methods.test_tiny_airlines import CENT
from tests.domains.air.methods.test_tiny_crews import USUAL_SEEDS, best_by_brute_force

VACANCY = 50_000


def stepped(instance, flights, price=VACANCY):
    """The step that has begun from the published rosters, and the verdict on its plan."""
    plan = flights._replace(crew_legs=instance.rostered_legs())
    planner = Planner.of(instance.network, plan, new_rng(0), crews=instance.compiler.crews)
    step = CrewStep(planner, price, threads=2)
    step.solve(500, lambda: math.inf)
    plan = planner.with_plan(plan._replace(crew_legs=step.legs())).plan()
    return step, instance.check(instance.encode(plan))


def test_a_reserve_takes_the_flights_of_a_sick_crew():
    instance = crew_plans.read(sick="C")

    step, verdict = stepped(instance, original_plan(instance.network))

    called, contacted, flights = 1000, 250, 2 * 50
    assert verdict.valid
    assert step.cost == verdict.cost == called + contacted + flights
    assert step.bound == pytest.approx(step.cost, abs=1)


def test_flights_that_no_crew_can_take_are_left_vacant():
    instance = crew_plans.read(sick=list("ABCER"), now="13:30")

    step, verdict = stepped(instance, original_plan(instance.network))

    assert not verdict.valid
    assert step.cost >= step.bound > 2 * VACANCY - 1


@pytest.mark.slow
@pytest.mark.parametrize("seed", USUAL_SEEDS)
def test_the_step_finds_the_best_crews_for_the_best_flights_and_no_bound_exceeds_them(seed):
    instance, optimum = best_by_brute_force(seed)
    least = sum(instance.check(optimum.files).breakdown.get(term, 0) for term in CREW_TERMS)
    flights = instance.decode(optimum.files)

    step, verdict = stepped(
        instance, flights._replace(bookings=flights.bookings[:0]), vacancy_price(instance.network)
    )

    found = sum(verdict.breakdown.get(term, 0) for term in CREW_TERMS)
    assert verdict.valid
    assert step.bound - CENT <= found <= least + CENT


def test_sequential_keeps_the_flights_and_calls_a_reserve_where_auto_waits_for_the_crew():
    instance = crew_plans.read(late_crew="C=10min")

    together, in_turn = (
        recovery.solve(instance, method=method, iterations=5000, workers=1)
        for method in ("auto", "sequential")
    )

    assert together.cost == together.breakdown["flight_delay"] == 10 * 20
    assert in_turn.breakdown["flight_delay"] == 0
    assert in_turn.cost > together.cost


@pytest.mark.parametrize("seed", range(12))
def test_there_is_a_first_plan_however_many_crews_are_sick(seed):
    files = generate(seed, (), maintenance=0)
    crews = list(recovery.read(files).problem.crewing.crews)
    sick = Random(seed).sample(crews, len(crews) * (1 + seed % 3) // 4)

    result = recovery.solve(recovery.read(files, incidents={"sick": sick}), method="right-shift")

    assert result.plan, result.reason


def test_sequential_swaps_aircraft_before_it_sees_to_crews():
    instance = crew_plans.read(ground="c")

    result = recovery.solve(instance, method="sequential", iterations=5000, workers=1)

    assert result.first_plan_breakdown["cancellation"] > 0
    assert result.cost == result.breakdown["swap"] == 2 * 500
