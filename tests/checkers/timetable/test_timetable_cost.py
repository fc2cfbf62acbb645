"""The cost of valid timetable plans, against sums worked out in the tests."""

import json

import pytest

from tests.checkers.timetables import (
    call,
    express,
    first_example,
    judge,
    line,
    plan_for,
    stopper,
    train,
    verdict,
)


def paid(found):
    assert found.valid
    return {term: cost for term, cost in found.breakdown.items() if cost}


def test_the_first_example_of_the_format_costs_3600():
    instance = first_example()
    local = "-24:06:30 24:14:30-24:15:30//1 24:23:30-//1"

    found = judge(instance, plan_for(instance, Local=local, Express=". .//1 .//1"))

    assert found.breakdown == {
        "delay": 990 + 990 + 810,
        "final_delay": 810,
        "track_change": 0,
        "platform_change": 0,
        "unplanned_stop": 0,
        "broken_connection": 0,
        "cancellation": 0,
    }
    assert found.cost == 3600


@pytest.mark.parametrize(
    ("costs", "per_second", "per_change", "per_stop"),
    [
        (None, 1, 30, 15),
        ("balanced", 1, 30, 15),
        ("delay", 1000, 1, 1),
        ("stability", 1, 1000, 1000),
        ({"preset": "stability", "unplanned_stop": 7, "delay": None}, 1, 1000, 7),
    ],
)
def test_presets(costs, per_second, per_change, per_stop):
    # The pass is 60 s late, which is free. Priority triples the delay terms only.
    found = verdict(line(express(priority=3), costs=costs), T="./2 08:11-08:12/2/2 08:22-")

    assert paid(found) == {
        "delay": 3 * 120 * per_second,
        "final_delay": 3 * 120 * per_second,
        "track_change": per_change,
        "platform_change": 2 * per_change,
        "unplanned_stop": per_stop,
    }


def test_delay_is_on_departure_at_the_first_stop_and_on_arrival_at_the_last():
    instance = line(train("T", call("A", "07:55-08:00"), call("B", "08:10-08:15")))

    found = verdict(instance, T="07:55:10-08:01 08:12-09:00")

    assert paid(found) == {"delay": 60 + 120, "final_delay": 120}


@pytest.mark.parametrize(
    ("arrival", "cost"),
    [("08:25", 0), ("08:25:01", 2), ("09:22", 2 * 3420), ("09:22:01", 2 * (3421 + 5000))],
)
def test_a_piece_of_a_curve_is_due_once_the_delay_is_more_than_its_start(arrival, cost):
    curve = [{"after": "3min", "per_second": 1}, {"after": "1h", "step": 5000}]
    instance = line(stopper(priority=2), costs={"delay": 0, "final_delay": curve})

    assert verdict(instance, T=f". . {arrival}-").cost == cost


def test_whole_terms_are_ints_and_others_are_free_of_rounding_noise():
    instance = line(stopper(priority=0.1), costs={"delay": 0.1, "final_delay": 10.0})

    terms = verdict(instance, T=". . 08:22:03-").breakdown

    assert json.dumps([terms["delay"], terms["final_delay"]]) == "[0.03, 3]"


def test_breaking_a_connection_and_cancelling_have_their_own_prices():
    onward = train("U", call("B", "-08:15", platform="2"), call("A", "08:25-"))
    link = {"from": "T", "to": "U", "station": "B", "min_time": "5min", "break_cost": 70}
    instance = line(stopper(cancel_cost=900, priority=2), onward, connections=[link])

    assert paid(verdict(instance)) == {}
    assert paid(verdict(instance, T="cancelled")) == {"broken_connection": 70, "cancellation": 900}
    assert paid(verdict(instance, T=". 08:10:01-08:13 08:23-")) == {
        "delay": 2 * (1 + 60),
        "final_delay": 2 * 60,
        "broken_connection": 70,
    }


def test_the_past_is_priced_but_a_connection_missed_in_it_is_not():
    onward = train("U", call("B", "-08:15", platform="2"), call("C", "08:25-", track="2"))
    instance = line(
        stopper(),
        onward,
        now="09:00",
        connections=[{"from": "T", "to": "U", "station": "B", "break_cost": 70}],
        incidents=[{"type": "late", "train": "T", "station": "A", "delay": "10min"}],
    )

    found = verdict(instance, T="-08:10 08:20-08:22 08:32-")

    assert paid(found) == {"delay": 3 * 600, "final_delay": 600}


def test_the_only_platform_and_the_only_track_in_its_direction_are_the_planned_ones():
    instance = line(
        {"name": "T", "calls": [call("B", "-08:00"), call("A", "08:10-")]},
        stations=[{"name": "A"}, {"name": "B", "platforms": ["bay"]}],
        sections=[{"from": "A", "to": "B", "tracks": "double"}],
    )

    assert verdict(instance, T="./bay ./1/2").cost == 0
