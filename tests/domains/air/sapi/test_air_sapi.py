"""The airline's events, against hand-made cases and brute force."""

from math import asinh
from random import Random

import numpy as np
import pytest

import recovery
from domains.air.formats.generated import generate
from domains.air.sapi.flights import Flights
from domains.air.sapi.samplers import with_other_incidents
from recovery.milp.highs import Highs
from recovery.sapi.events import NO_EVENT, Scale
from recovery.sapi.model import model_for
from recovery.sapi.strategies import Reduction
from tests.airlines import TODAY, aircraft, airline
from tests.programs import assert_feasible, new_run


def behind_a_late_flight():
    """Flight 1 lands at 11:30, so 2 leaves 40 minutes late. Flight 3 has nothing to do with it."""
    return recovery.read(
        airline(
            "1 AAA BBB 09:30 10:30 a",
            "2 BBB AAA 11:20 12:20 a",
            "3 AAA BBB 12:00 13:00 b",
            fleet=[aircraft(name, "AAA", seats="0/0/100") for name in "ab"],
            itineraries=["A 100 40 2:E"],
            window=f"{TODAY} 10:00 {TODAY} 18:00",
            alt_flights=[f"1 {TODAY} 60"],
        )
    )


def test_a_late_flight_is_affected_and_is_the_likelier():
    instance = behind_a_late_flight()
    events = Flights(instance, run := new_run(instance))

    expected = model_for(instance, None)[0].probabilities(events.predictors())

    assert events.affected(run.best).tolist() == [True, False]
    assert events.stakes()[0] > events.stakes()[1]
    assert expected[0] > expected[1] > 0


def test_the_predictors_of_a_flight_behind_a_late_one():
    instance = behind_a_late_flight()

    found = Flights(instance, new_run(instance)).predictors()

    assert set(found) == set(instance.study().predictors)
    assert found["aircraft_delayed"].tolist() == [1, 0]
    assert found["relative_time"].tolist() == [80 / 480, 120 / 480]
    assert found["knock_on"].tolist() == pytest.approx([asinh(4), 0])
    assert found["load"].tolist() == [0.4, 0]
    assert found["worth"][0] > 0 > found["worth"][1]
    assert not (found["cancelled_first"] + found["aircraft_cancelled"] + found["outage"]).any()


@pytest.mark.parametrize("seed", range(4))
def test_the_first_plan_is_feasible_whatever_is_fixed(seed):
    instance = recovery.read(generate(seed, crews=0))
    events = Flights(instance, run := new_run(instance))
    is_free = np.arange(len(events.affected(run.best))) == seed

    subproblem = events.subproblem(Scale(is_free, breadth=1))

    assert_feasible(Reduction(is_free).of(subproblem), subproblem.start)
    assert {NO_EVENT, seed} <= set(subproblem.event_of)


@pytest.mark.slow
@pytest.mark.parametrize("strategy", ["draw", "mixed"])
def test_sapi_beats_the_first_plan_and_can_be_repeated(strategy):
    options = {"method": "sapi", "params": {"strategy": strategy, "aircraft": 1}, "iterations": 3}

    one, other = (recovery.solve(generate(1, aircraft=4, crews=0), **options) for _ in range(2))

    assert one.cost < one.first_plan_cost
    assert one.plan == other.plan


@pytest.mark.parametrize("seed", range(12))
def test_a_sample_has_other_disruptions_and_a_plan(seed):
    instance = recovery.read(generate(seed, crews=0))

    sample = with_other_incidents(instance, Random(seed))

    assert sample.problem != instance.problem
    assert sample.problem.flights == instance.problem.flights
    assert recovery.solve(sample, method="right-shift").plan


def test_far_from_the_free_flight_no_time_changes():
    instance = recovery.read(generate(2, days=3, crews=0))
    events = Flights(instance, run := new_run(instance))
    first, is_free = (
        run.best.flights[: len(instance.network.flights)],
        np.arange(len(events.stakes())) == 0,
    )
    subproblem = events.subproblem(Scale(is_free, breadth=1))

    with Highs() as highs:
        values = highs.solve(Reduction(is_free).of(subproblem), subproblem.start, nodes=10).values
        subproblem.offer(values, highs)

    is_far = first["departure"] > instance.network.rules["start"] + 20 * 60
    assert is_far.any()
    assert run.estimate < run.progress[0][1]
    assert (run.best.flights["departure"][: len(first)] == first["departure"])[is_far].all()
