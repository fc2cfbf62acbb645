"""Whom an order is for, its root cause, and its state from round to round. Made by hand."""

import json

import pytest

import recovery
from tests.checkers.services import UP as LONG_WAY
from tests.checkers.services import entry, plan, railway
from tests.lines import example, late, line, recover, train
from tests.plans import plan_of

UP, DOWN = train("Up", "A 08:00, B 08:10"), train("Down", "B 08:12, A 08:22", platform="2")
MEET = line(UP, DOWN)
DOUBLE = line(UP, train("Next", "A 08:05, B 08:15"), section={"tracks": ["1", "2"]})
CLOSURE = "A..B,07:30-09:00"


def solved(data, issued=None, **flags):
    instance = recovery.read(data, incidents=flags, issued=issued and issued.plan)
    return recovery.solve(instance, method="search", iterations=300, workers=1)


def told(result):
    return [(order.state, order.instruction, order.amends) for order in result.orders]


def test_a_change_of_platform_leads_back_to_the_train_that_has_the_planned_one():
    instance = recovery.read(DOUBLE | {"incidents": [late("Up", "A", "5min")]})
    own = plan_of(DOUBLE, Up="08:05, 08:15", Next="08:05 p2, 08:15 t2 p2")
    assert instance.check(own).valid

    orders = [order for order in instance.explain(own).actions if order.who == "Next"]

    assert [(order.actor, order.reason, order.pin.text) for order in orders[1:2]] == [
        (
            "signallers",
            "Up has platform 1 at A. Root cause: Up is reported 5min late at A.",
            "Next@A,platform=2",
        )
    ]


def test_a_forecast_that_shifts_by_seconds_amends_a_hold_and_withdraws_nothing():
    first = solved(MEET, delay="Up@A=5min", now="07:50")

    later = solved(MEET, first, delay="Up@A=310s", now="07:51")

    assert told(later) == [
        ("standing", "Announce Up as 5min late from A", ""),
        ("new", "Hold Down at B until 08:15:40", "Hold Down at B until 08:15:30"),
        ("standing", "Announce Down as 4min late from B", ""),
    ]


def test_a_train_that_may_leave_sooner_than_issued_is_told_so():
    first = solved(line(UP), delay="Up@A=20min", now="07:50")

    later = solved(line(UP), first, delay="Up@A=10min", now="07:51")

    assert [own[:2] for own in told(later)] == [
        ("new", "Announce Up as 10min late from A"),
        ("new", "Let Up leave A at 08:10, not 08:20"),
    ]


def test_an_order_that_is_carried_out_is_not_withdrawn():
    first = solved(MEET, delay="Up@A=5min", now="07:50")

    assert told(solved(MEET, first, lift="all", now="08:30")) == []


def test_a_closure_that_is_lifted_is_an_order_to_resume_also_for_the_plan_on_file():
    first = solved(line(UP), close=CLOSURE, now="07:40")

    lifted = solved(line(UP), first, lift="I1", now="07:50")

    assert told(lifted)[0] == ("new", "Resume normal running between A and B", "")
    assert {order.state for order in lifted.orders[1:]} == {"withdrawn"}
    assert all("The line has reopened between A and B." in order.reason for order in lifted.orders)
    filed = recovery.read(line(UP)).as_recorded(lifted.plan).briefing(lifted.plan).actions
    assert [order.as_json() for order in filed] == [order.as_json() for order in lifted.orders]


def test_replacement_buses_are_ordered_once_and_ended_when_lifted():
    first = solved(line(UP), close=CLOSURE, now="07:40")
    buses = solved(line(UP), first, bus="A..B,07:45-09:00,run=20min,every=10min", now="07:41")

    rounds = (
        buses,
        solved(line(UP), buses, now="07:50"),
        solved(line(UP), buses, lift="I2", now="07:50"),
    )

    run = "Run replacement buses between A and B every 10min, from 07:45 until 09:00"
    assert [[own[:2] for own in told(result) if "buses" in own[1]] for result in rounds] == [
        [("new", run)],
        [("standing", run)],
        [("new", "End the replacement buses between A and B")],
    ]


def test_a_long_row_of_skipped_stops_is_named_by_its_ends():
    way = "A -08:00, B 08:12-08:12 skipped, C 08:24-08:24 skipped, D 08:36-08:36 skipped, "
    data = railway(defaults={"skip_gain": 0})
    own = plan(data, [entry("Up", way + LONG_WAY.rpartition(", ")[2])])

    orders = recovery.read(data).explain(own).actions

    assert "Run Up through the 3 stations from B to D without its stops" in [
        order.instruction for order in orders
    ]


@pytest.mark.parametrize("seed", range(3))
def test_changes_of_track_that_cost_nothing_are_made_only_where_they_are_needed(seed):
    trains = [train(f"T{n}", f"A 08:{n}0, B 08:{n}4 08:{n}5, C 08:{n}9") for n in range(6)]
    free = {"costs": {"track_change": 0, "platform_change": 0}, "section": {"tracks": ["1", "2"]}}
    data = line(*trains, stations="ABC", **free)
    diverted = {f"T{n}": f"08:{n}0 p2, 08:{n}4 08:{n}5 t2 p2, 08:{n}9 t2" for n in range(6)}
    instance = recovery.read(data, incidents={"close": "A..B,08:00-08:08,tracks=1"})

    result = recovery.solve(
        instance, start_from=plan_of(data, **diverted), iterations=100, workers=1, seed=seed
    )

    assert (result.cost, {order.who for order in result.orders}) == (0, {"T0"})


def test_the_terminal_groups_orders_within_80_columns_and_filters_them(tmp_path, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    (tmp_path / "line.json").write_text(json.dumps(example("valley-line")))
    options = "--method", "search", "--iterations", 500, "--workers", 1, "-o", "p.json"

    summary = recover("rail", "line.json", *options, cwd=tmp_path).stdout
    stations = recover("explain", "line.json", "p.json", "--for", "stat", cwd=tmp_path).stdout

    assert "\nFor signallers, " in summary and "\nFor stations, " in summary
    assert stations.startswith("For stations, ") and "signallers" not in stations
    lines = (summary + stations).splitlines()
    assert [own for own in lines if len(own) > 80 or own != own.rstrip()] == []
