"""The price of each change of the service, worked out by hand.

A stop is worth 100. By default a cut costs 7200, a vehicle change 900, a lacking vehicle 3600, a
second of empty running 2, and a new order 30.
"""

import pytest

from tests.checkers.services import (
    BACK,
    BACK_FROM_1,
    DOWN,
    TURNED,
    UP,
    cancelled,
    closure,
    entry,
    incident,
    railway,
    round_trip,
    verdict,
)

SIDINGS = {"B": {"sidings": 1}}
TO_B = entry("Up", "A -08:00, B 08:10-")
SKIPPING = entry("Up", UP.replace("C 08:22-08:24", "C 08:24-08:24 skipped"))
EMPTY = entry("Empty", "A -06:00, B 06:10, C 06:20, D 06:30, E 06:40-", like="Up", vehicle="Spare")


def paid(timetable, entries=(), issued=None):
    found = verdict(timetable, entries, issued)
    assert [violation.message for violation in found.violations] == []
    return {term: cost for term, cost in found.breakdown.items() if cost}


def spare(station, **keys):
    return [{"name": "Spare", "station": station, **keys}]


def test_a_plan_that_changes_nothing_lists_no_term_of_the_service():
    assert verdict(railway()) == verdict(railway() | {"costs": "balanced"})


def test_a_cancellation_costs_a_cut_and_each_stop_and_leaves_the_vehicle_behind():
    assert paid(railway(), [cancelled("Up")]) == {"cancellation": 7200 + 5 * 100, "imbalance": 3600}


@pytest.mark.parametrize(("price", "expected"), [(40, {"cancellation": 40}), (0, {})])
def test_a_cancel_cost_goes_before_that(price, expected):
    timetable = round_trip(up={"cancel_cost": price}, back={"cancel_cost": 0})

    assert paid(timetable, [cancelled("Up"), cancelled("Back")]) == expected


def test_a_pinned_cancellation_is_not_free():
    timetable = railway(pins=[{"type": "cancelled", "train": "Up"}], costs={"imbalance": 0})

    assert paid(timetable, [cancelled("Up")]) == {"cancellation": 7200 + 5 * 100}


def test_a_stop_has_its_own_price_or_its_trains_times_the_priority():
    up = entry("Up", UP.replace("08:10-08:12", "08:10"), lost_stop=10, priority=3)
    up["calls"][2]["lost_stop"] = 1000
    timetable = railway(up, costs={"cut": 5, "imbalance": 0})

    assert paid(timetable, [cancelled("Up")]) == {"cancellation": 5 + 3 * (10 + 1000 + 10 + 10)}


def test_a_stop_that_an_incident_takes_away_is_not_paid_for():
    skips = [incident("skipped_stop", train="Up", station=station) for station in "CE"]
    timetable = railway(incidents=skips, costs={"imbalance": 0})

    assert paid(timetable, [cancelled("Up")]) == {"cancellation": 7200 + 3 * 100}


def test_turning_on_both_sides():
    # Each train has one gap, and arrives neither at C nor where its later part starts. Each vehicle
    # ends where the other should.
    assert paid(railway(), TURNED) == {
        "platform_change": 2 * 30,
        "cut_short": 2 * (7200 + 2 * 100),
        "vehicle_change": 2 * 900,
    }


def test_vehicles_of_two_types_are_counted_apart():
    up = entry("Up", UP, vehicle_type="tram", allowed_vehicle_types=["metro"])
    down = entry("Down", DOWN, vehicle_type="metro", allowed_vehicle_types=["tram"])

    assert paid(railway(up, down), TURNED)["imbalance"] == 2 * 3600


def test_a_train_that_runs_only_its_middle_on_a_spare():
    timetable = railway(spares=spare("B", cost=55), stations={"D": {"sidings": 1}})
    middle = entry("Up", "B -08:13, C 08:23-08:25, D 08:35-", vehicle="Spare")

    # It is a minute late at B, C and D, and loses A, B and E. B and E each lack a vehicle.
    assert paid(timetable, [middle]) == {
        "delay": 3 * 60,
        "final_delay": 60,
        "cut_short": 2 * 7200 + 3 * 100,
        "vehicle_change": 900,
        "spare": 55,
        "imbalance": 2 * 3600,
    }


def test_each_part_pays_a_final_delay():
    late = [
        entry("Up", "A -08:01, B 08:11-"),
        TURNED[1],
        entry("Up 2", "D -08:38/2, E 08:48-", part_of="Up", formed_by="Down"),
        TURNED[3],
    ]
    terms = paid(railway(), late)

    assert (terms["delay"], terms["final_delay"]) == (2 * 60 + 2 * 120, 60 + 120)


def test_a_pass_at_which_a_trapped_train_ends_pays_for_delay_as_a_stop():
    news = [closure("BC"), incident("late", train="Up", station="B", delay="1min")]
    up = entry("Up", UP.replace("08:10-08:12", "08:10"))
    timetable = railway(up, now="08:05", incidents=news)

    assert paid(timetable, [entry("Up", "A -08:00, B 08:11-")]) == {
        "delay": 60,
        "final_delay": 60,
        "cut_short": 7200 + 3 * 100,
        "imbalance": 3600,
    }


def test_a_skipped_stop_is_lost_and_still_pays_for_its_delay():
    timetable = railway(defaults={"skip_gain": "1min"})
    up = entry("Up", "A -08:03, B 08:13-08:15, C 08:25-08:25 skipped, D 08:34-08:36, E 08:46-")

    assert paid(timetable, [up]) == {"delay": 3 * 180, "skipped_stop": 100}


def test_a_formation_is_priced_by_what_it_is_and_not_by_its_keys():
    same = [entry("Up", UP, vehicle="Up"), entry("Back", BACK_FROM_1, formed_by="Up")]
    shunted = [entry("Back", BACK_FROM_1, formed_by="Up", shunted=True)]

    assert paid(round_trip(), same) == {}
    assert paid(round_trip(), shunted) == {"vehicle_change": 900}
    assert paid(round_trip(shunted=True), shunted) == {}
    assert paid(round_trip(shunted=True), same) == {"vehicle_change": 900}


def test_a_spare_changes_only_the_train_that_it_takes_over():
    timetable = round_trip(spares=spare("A", cost=7))

    assert paid(timetable, [entry("Up", UP, vehicle="Spare")]) == {
        "vehicle_change": 900,
        "spare": 7,
    }


def test_an_empty_run_pays_for_its_least_time_and_its_platforms_but_not_for_waiting():
    way = "A -11:00, B 11:15-11:30/2, C 11:40, D 11:50, E 12:00-"
    empty = entry("Empty", way, like="Up", vehicle="Up")
    timetable = railway(incidents=[incident("cancelled", train="Up")])

    assert paid(timetable, [cancelled("Up"), empty]) == {
        "platform_change": 30,
        "empty_run": 900 + 2 * 4 * 600,
    }


def test_a_vehicle_of_its_own_is_free_and_counts_where_it_ends():
    news = [incident("cancelled", train="Back"), incident("late", train="Up", station="A", delay=0)]
    early = entry("Back", BACK.replace("09:", "07:"))
    turn = {"from": "Back", "to": "Up", "min_time": "5min", "shunted": True}
    timetable = railway(early, entry("Up", UP), turn_rounds=[turn], incidents=news)

    assert paid(timetable, [cancelled("Back"), entry("Up", UP, own_vehicle=True)]) == {}


def test_a_connection_that_is_cut_off_is_broken_at_its_price():
    link = {"from": "Up", "to": "Down", "station": "C", "break_cost": 77}

    assert paid(railway(connections=[link]), TURNED)["broken_connection"] == 77


@pytest.mark.parametrize(
    ("issued", "entries", "new_orders"),
    [
        ((), TURNED, 4 + 2),  # two ends and two starts, each start at another platform
        (TURNED, TURNED, 0),
        (TURNED, (), 0),
        ([TO_B], TURNED, 3 + 2),
        ((), [SKIPPING], 1),
        ([SKIPPING], [SKIPPING], 0),
        (TURNED, [cancelled("Up")], 1),
        ([cancelled("Up")], [TO_B], 1),
        ((), [EMPTY], 0),
    ],
)
def test_each_new_start_end_and_skip_is_a_new_order(issued, entries, new_orders):
    timetable = railway(now="05:00", stations=SIDINGS, spares=spare("A"))

    assert paid(timetable, entries, issued).get("instability", 0) == 30 * new_orders


def test_cancelling_a_train_is_a_new_order_though_an_incident_has_cut_off_its_issued_part():
    news = [incident("skipped_stop", train="Up", station=station) for station in "AB"]
    timetable = railway(now="07:00", incidents=news, stations=SIDINGS)

    assert paid(timetable, [cancelled("Up")], [TO_B])["instability"] == 30


def test_a_later_part_that_is_dropped_in_the_second_round():
    # Both first parts have ended. Up loses C, D and E, and the vehicle for E stays at D.
    timetable = railway(now="08:11", stations={"D": {"sidings": 1}})
    entries = [TURNED[0], TURNED[1], TURNED[3]]

    assert paid(timetable, entries, TURNED) == {
        "platform_change": 30,
        "cut_short": (7200 + 3 * 100) + (7200 + 2 * 100),
        "vehicle_change": 900,
        "imbalance": 3600,
    }
