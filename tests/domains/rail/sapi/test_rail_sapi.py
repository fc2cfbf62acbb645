"""The railway's events, against hand-made cases and brute force."""

from math import asinh
from random import Random
from unittest.mock import Mock

import numpy as np
import pytest

import recovery
from domains.rail.generator import generate
from domains.rail.methods.first_plan import Start
from domains.rail.sapi.encounters import Encounters
from domains.rail.sapi.guide import likely_to_swap
from domains.rail.sapi.orders import Orders
from domains.rail.sapi.samplers import with_other_incidents
from recovery.sapi.events import Scale
from recovery.sapi.samples import sample_of
from recovery.sapi.strategies import Cut, Reduction
from recovery.solving.settings import Settings
from tests.brute_force import displib, timetable
from tests.lines import example, late, line, train
from tests.programs import assert_feasible, new_run

LATE_LEADER = line(
    train("slow", "A 08:00, B 08:10"),
    train("fast", "A 08:15, B 08:25", platform="2"),
    incidents=[late("slow", "A", "20min")],
)
"""Right-shift has the second train leave at 08:30:30, or 15.5 minutes late."""


def test_the_predictors_of_a_late_train_and_the_one_that_it_holds_up():
    instance = recovery.read(LATE_LEADER)
    run = new_run(instance)
    events = Orders(instance, run)

    on_section = np.flatnonzero(~events.predictors()["station"])
    found = {name: values[on_section].item() for name, values in events.predictors().items()}

    assert found == pytest.approx(
        {
            "density": 40 / 2 / 2 / 20,
            "since_incident": 0,
            "right_shift_delay": 1,
            "distance": 15 / 20,
            "lead": asinh(5),
            "lead_in_first_plan": asinh(5),
            "conflict_depth": asinh(5.5),
            "knock_on_first": 0,
            "knock_on_second": asinh(15.5),
            "slack": 0,
            "urgency": 0,
            "same_track": 1,
            "opposite": 0,
            "station": 0,
        }
    )


@pytest.mark.parametrize("kind", [Orders, Encounters])
def test_the_one_swap_of_the_best_plan_is_the_one_affected_event(kind):
    instance = recovery.read(LATE_LEADER)
    run, right_shifted = new_run(instance), new_run(instance)
    events, _ = kind(instance, run), Orders(instance, right_shifted)
    swapped = new_run(instance)
    Encounters(instance, swapped)

    changes = [events.affected(each.best).sum() for each in (right_shifted, swapped)]

    assert swapped.estimate < right_shifted.estimate
    assert changes == ([0, 1] if kind is Orders else [1, 0])


@pytest.mark.parametrize("events", ["orders", "encounters"])
def test_a_day_that_is_planned_in_parts_has_the_labels_of_the_whole(events, monkeypatch):
    instance, settings = recovery.read(LATE_LEADER), Settings(iterations=200, workers=1)
    whole = sample_of(instance, instance.study(events), settings)
    monkeypatch.setattr("domains.rail.methods.scoping.FEWEST_TRAINS", 1)

    in_parts = sample_of(instance, instance.study(events), settings)

    assert in_parts.affected.tolist() == whole.affected.tolist()
    assert in_parts.affected.sum() == (events == "orders")


def test_a_guided_neighbourhood_leaves_out_a_train_that_meets_nobody():
    data = LATE_LEADER | {"trains": [*LATE_LEADER["trains"], train("noon", "A 12:00, B 12:10")]}
    instance = recovery.read(data)
    start = Start(instance, new_run(instance))
    start.from_original()

    free = likely_to_swap(start, np.random.default_rng(0))

    assert {instance.train_names(number)[0] for number in free} == {"slow", "fast"}


@pytest.mark.parametrize("guided", [0, 1])
def test_auto_asks_the_model_for_neighbourhoods_only_if_guided(guided, monkeypatch):
    asked = Mock(wraps=likely_to_swap)
    monkeypatch.setattr("domains.rail.sapi.guide.likely_to_swap", asked)
    monkeypatch.setattr("domains.rail.methods.proving.bound.CoreProver.step", lambda _: None)

    result = recovery.solve(
        example("valley-line"), params={"guided": guided}, iterations=30_000, workers=1
    )

    assert asked.called == guided
    assert result.cost < result.first_plan_cost


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(40))
def test_widening_ends_with_a_proof_of_the_optimum(seed):
    data = timetable.random_instance(seed)
    optimum = timetable.optimum(data)

    result = recovery.solve(data, method="sapi", iterations=100)

    assert (result.status, result.cost) == (
        ("optimal", pytest.approx(optimum[0])) if optimum else ("infeasible", None)
    )


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(40))
@pytest.mark.parametrize(
    ("kind", "oracle"), [(Orders, timetable), (Encounters, timetable), (Encounters, displib)]
)
def test_the_first_plan_is_feasible_in_every_subproblem(kind, oracle, seed):
    data = oracle.random_instance(seed)
    if oracle.optimum(data) is None:
        assert recovery.solve(data, method="sapi", iterations=1).status == "infeasible"
        return
    instance = recovery.read(data)
    events = kind(instance, run := new_run(instance))
    luck = np.random.default_rng(seed).random(len(events.affected(run.best)))

    for share in 0, 0.3, 1:
        subproblem = events.subproblem(Scale(luck < share, breadth=1))
        reduction = Reduction(luck < share, [Cut(luck > 0.1, 0)])
        assert_feasible(reduction.of(subproblem), subproblem.start)
    assert set(events.predictors()) == set(instance.study(kind.__name__.lower()).predictors)
    assert all(np.isfinite(values).all() for values in events.predictors().values())


@pytest.mark.slow
def test_on_displib_sapi_finds_the_optima_that_the_first_plans_miss():
    improved = 0
    for data in map(displib.random_instance, range(150)):
        first = recovery.solve(data, method="sapi", iterations=0).cost
        if first is not None and first > (optimum := displib.optimum(data)[0]):
            assert recovery.solve(data, method="sapi", iterations=20).cost == optimum
            improved += 1
    assert improved


@pytest.mark.parametrize("seed", range(10))
def test_sampled_incidents_delay_trains_and_leave_the_instance_as_it_was(seed):
    data = generate(seed, ("late",))
    instance, before = recovery.read(data), repr(data)

    sample = with_other_incidents(instance, Random(seed))

    assert sample.data["incidents"] != data["incidents"]
    assert recovery.solve(sample, method="right-shift").cost > 0
    assert repr(instance.data) == before


def test_a_sampled_displib_problem_is_dearer():
    instance = recovery.read(example("displib-loop"))

    sample = with_other_incidents(instance, Random(0))

    assert (
        recovery.solve(sample, iterations=100).cost > recovery.solve(instance, iterations=100).cost
    )
