"""The DISPLIB checker on problems small enough to judge by eye."""

import pytest

from checkers.displib import check, read_problem
from recovery.text.document import Document
from recovery.text.errors import InputError


def operation(*successors, uses="", release=0, **keys):
    resources = [{"resource": name, "release_time": release} for name in uses]
    return {"successors": list(successors), "resources": resources, **keys}


def through(*resources, **keys):
    """A train that takes the resources one after another, and then exits."""
    steps = [operation(at + 1, uses=name, **keys) for at, name in enumerate(resources)]
    return [*steps, operation()]


def term(index, **prices):
    return {"type": "op_delay", "train": 0, "operation": index, **prices}


def verdict(trains, events, objective=(), **keys):
    """`events` are (time, train, operation)."""
    problem = read_problem(Document("problem", {"trains": trains, "objective": list(objective)}))
    listed = [dict(zip(("time", "train", "operation"), event, strict=True)) for event in events]
    return check(problem, Document("solution", {"events": listed, **keys}))


def rules(trains, events):
    return {violation.rule for violation in verdict(trains, events).violations}


@pytest.mark.parametrize(
    ("rule", "trains", "events"),
    [
        ("time_order", [through(), through()], [(1, 0, 0), (0, 1, 0)]),
        ("bad_reference", [through()], [(0, 0, 0), (0, -1, 0)]),
        ("start_lb", [through("x", start_lb=5)], [(4, 0, 0), (9, 0, 1)]),
        ("start_ub", [through("x", start_ub=0)], [(1, 0, 0), (9, 0, 1)]),
        ("min_duration", [through("x", min_duration=5)], [(0, 0, 0), (4, 0, 1)]),
        ("not_successor", [through("x", "y")], [(0, 0, 0), (0, 0, 2)]),
        ("not_entry", [through("x")], [(0, 0, 1)]),
        ("resource_conflict", [through("x")] * 2, [(0, 0, 0), (1, 1, 0), (2, 0, 1), (3, 1, 1)]),
        ("train_missing", [through(), through()], [(0, 0, 0)]),
        ("not_finished", [through("x")], [(0, 0, 0)]),
    ],
)
def test_each_rule_can_be_broken_alone(rule, trains, events):
    assert rules(trains, events) == {rule}


def test_at_equal_times_the_list_decides_a_hand_over():
    trains = [through("x")] * 2

    assert rules(trains, [(0, 0, 0), (5, 0, 1), (5, 1, 0), (9, 1, 1)]) == set()
    assert rules(trains, [(0, 0, 0), (5, 1, 0), (5, 0, 1), (9, 1, 1)]) == {"resource_conflict"}


def test_two_trains_cannot_swap_places():
    events = [(0, 0, 0), (0, 1, 0), (5, 0, 1), (5, 1, 1), (9, 0, 2), (9, 1, 2)]

    assert rules([through("x", "y"), through("y", "x")], events) == {"resource_conflict"}


@pytest.mark.parametrize(("entry", "broken"), [(11, {"resource_conflict"}), (12, set())])
def test_a_long_early_release_outlasts_a_short_later_one(entry, broken):
    # The first operation ends at 2 and shuts x until 12. The second shuts it only until 4.
    first = [operation(1, uses="x", release=10), operation(2, uses="x", release=1), operation()]
    events = [(0, 0, 0), (2, 0, 1), (3, 0, 2), (entry, 1, 0), (20, 1, 1)]

    assert rules([first, through("x")], events) == broken


def test_an_exit_keeps_its_resources_for_good():
    trains = [[operation(uses="x")], through("x")]

    assert rules(trains, [(0, 0, 0), (99, 1, 0), (99, 1, 1)]) == {"resource_conflict"}
    assert rules(trains, [(0, 1, 0), (0, 1, 1), (0, 0, 0)]) == set()


@pytest.mark.parametrize(("time", "delay", "increment"), [(9, 0, 0), (10, 0, 7), (14, 3 * 4, 7)])
def test_the_increment_is_due_at_the_threshold_itself(time, delay, increment):
    objective = [term(1, threshold=10, coeff=3, increment=7)]

    found = verdict([through("x")], [(0, 0, 0), (time, 0, 1)], objective)

    assert found.breakdown == {"delay": delay, "increment": increment}


def test_only_the_last_term_of_an_operation_on_the_route_is_paid():
    train = [operation(1, 2), operation(2), operation()]
    objective = [term(1, increment=100), term(2, increment=20), term(2, increment=3)]

    assert verdict([train], [(0, 0, 0), (0, 0, 2)], objective).cost == 3


def test_a_wrong_claimed_cost_is_noted_and_not_trusted():
    found = verdict([through()], [(4, 0, 0)], [term(0, coeff=2)], objective_value=1)

    assert found.cost == 8
    assert found.notes == ['The solution claims an "objective_value" of 1, but costs 8.']


@pytest.mark.parametrize(
    ("trains", "events", "where"),
    [
        ([[]], [], "problem, trains[0]"),
        ([[operation(2), operation()]], [], "problem, trains[0][0].successors[0]"),
        ([[operation(0)]], [], "problem, trains[0][0].successors[0]"),
        ([through("x", min_duration=-1)], [], "problem, trains[0][0].min_duration"),
        ([through("x", name="entry")], [], "problem, trains[0][0].name"),
        ([through()], [(5.0, 0, 0)], "solution, events[0].time"),
        ([through()], [(0, False, 0)], "solution, events[0].train"),
    ],
)
def test_a_malformed_file_is_refused_at_its_fault(trains, events, where):
    with pytest.raises(InputError) as caught:
        verdict(trains, events)

    assert caught.value.where == where
