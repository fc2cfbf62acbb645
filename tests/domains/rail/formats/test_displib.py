import json

import pytest

import recovery
from tests.lines import example
from tests.shared_data import shared


def on(resource, successor, **keys):
    return {"resources": [{"resource": resource}], "successors": [successor], **keys}


def problem(*trains):
    """Each train's exit costs 1 a second from time 0."""
    ends = [{"train": n, "operation": len(train)} for n, train in enumerate(trains)]
    return {
        "trains": [[*train, {"successors": []}] for train in trains],
        "objective": [{"type": "op_delay", "coeff": 1, **end} for end in ends],
    }


def test_two_trains_cannot_swap_places_in_one_second():
    east = [on("a", 1, start_ub=0, min_duration=1), on("b", 2)]
    west = [on("b", 1, start_ub=0, min_duration=1), on("a", 2)]
    bystander = [on("c", 1)]

    result = recovery.solve(problem(east, bystander, west))

    assert (result.status, result.clash) == ("infeasible", ("train 0", "train 2"))


def test_a_resource_can_change_hands_many_times_in_one_second():
    result = recovery.solve(problem(*[[on("a", 1), on("b", 2)]] * 50))

    assert (result.cost, result.status) == (0, "optimal")


def test_the_shortest_job_goes_first():
    trains = [[on("a", 1, min_duration=seconds)] for seconds in (30, 10, 20)]

    assert recovery.solve(problem(*trains), iterations=500).cost == 10 + 30 + 60


def test_times_that_would_overflow_are_refused():
    endless = [on("a", number + 1, min_duration=10**12) for number in range(3)]

    with pytest.raises(recovery.InputError, match="overflows"):
        recovery.solve(problem(endless))


def test_a_starting_plan_for_other_trains_is_set_aside():
    result = recovery.solve(example("displib-loop"), iterations=0, start_from={"events": []})

    assert result.cost is not None
    assert "starting plan was not used" in result.notes[0]


def test_every_official_edge_case_with_a_valid_plan_is_solved_at_least_as_well():
    cases = json.loads(shared("displib", "edge_cases.json").read_text())["cases"]
    valid = [case for case in cases if case["verdict"]["objective"] is not None]

    assert valid
    for case in valid:
        result = recovery.solve(case["problem"], iterations=1000, workers=1)
        assert result.cost <= case["verdict"]["objective"], case["name"]


@pytest.mark.parametrize("number", [1, 2])
def test_the_official_infeasible_problems_are_proven_so(number):
    path = shared("displib", "testing", f"displib_testinstances_infeasible{number}.json")

    result = recovery.solve(path)

    assert (result.status, result.clash) == ("infeasible", ("train 0", "train 1"))


@pytest.mark.parametrize(
    "name", ["smi_headway_11", "nor2_1", "swi_3", "wab_small_1", "nor5_small_1"]
)
def test_a_real_problem_gets_the_same_checked_plan_from_the_same_seed(name):
    instance = recovery.read(shared("displib", "problems", f"{name}.json.xz"))

    one, other = (recovery.solve(instance, iterations=3000, workers=2, seed=7) for _ in range(2))

    assert one.plan == other.plan
    assert one.lower_bound <= one.cost < one.first_plan_cost
    assert not one.notes
