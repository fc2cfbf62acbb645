"""The changes, counts and tables that an airline's rules and prices give."""

import csv
import io
from pathlib import Path

import pytest

from tests.domains.air.rule_plans import PLANS, valid_plan

USUAL_COUNTS = {"on_time", "delayed", "cancelled", "swapped", "created"}
USUAL_COUNTS |= {"late", "stranded", "rebooked", "downgraded", "in_position", "out_of_position"}


def reviewed(name):
    instance, plan = valid_plan(name)
    return instance.annotate(plan, instance.check(plan))


def first_row(name, file):
    instance, plan = valid_plan(name)
    files = zip(instance.outputs(Path("plan")), instance.contents(plan), strict=True)
    text = next(content for path, content in files if path.name == file).decode("utf-8-sig")
    return next(csv.DictReader(io.StringIO(text)))


@pytest.mark.parametrize("name", PLANS)
def test_the_changes_add_up_to_the_checked_cost(name):
    instance, plan = valid_plan(name)

    total = sum(change.cost for change in reviewed(name).changes)

    assert total == pytest.approx(instance.check(plan).cost)


@pytest.mark.parametrize(
    ("name", "change"),
    [
        ("early", ("early_flight", "F4", "AAA-CCC", "14:00Z", "13:49Z", 11 * 30)),
        # Its price, and an hour of flying.
        ("ferry", ("ferry_flight", "N1", "AAA-BBB", "", "10:30Z by s", 5000 + 1000)),
        (
            "direct",
            ("skipped_flight", "T2", "BBB-CCC", "17:30Z", "replaced by T1-direct", 1500),
        ),
        ("direct", ("direct_flight", "T1-direct", "AAA-CCC", "", "16:00Z by d", 0)),
        ("diversion", ("diverted_flight", "F4", "AAA-CCC", "CCC", "BBB", 0)),
        (
            "smaller_type",
            ("swapped_flight", "F4", "AAA-CCC", "c (M1)", "s (A319), 4 spilled", 500 + 700),
        ),
        # 180 minutes at 5 are less than its cancellation, which it pays instead.
        (
            "empty_for_the_night",
            ("delayed_flight", "F4", "AAA-CCC", "14:00Z", "17:00Z (imposed) (empty)", 2400),
        ),
        (
            "moved_maintenance",
            (
                "moved_maintenance",
                "aircraft a",
                "BBB",
                "2025-03-10T11:00Z at BBB",
                "2025-03-10T13:00Z at AAA",
                0,
            ),
        ),
    ],
)
def test_each_kind_of_change_is_listed(name, change):
    assert change in reviewed(name).changes


@pytest.mark.parametrize(
    ("name", "on_time", "rarer"),
    [
        ("early", 4, {"early": 1}),
        ("ferry", 5, {"ferry": 1}),
        # The challenge's rights compensate those who lose their trip.
        ("direct", 5, {"skipped": 2, "direct": 1, "compensated": 2}),
        ("diversion", 4, {"diverted": 1}),
        ("smaller_type", 5, {"other_type": 1, "spilled": 4, "compensated": 4}),
        ("partner", 4, {"on_partners": 9, "compensated": 9}),
        ("empty_and_late", 5, {"empty": 1}),
        ("moved_maintenance", 4, {"moved": 1}),
    ],
)
def test_rarer_states_are_counted_only_where_they_occur(name, on_time, rarer):
    counts = reviewed(name).counts
    every = {state: count for own in counts.values() for state, count in own.items()}

    assert {state: every[state] for state in every.keys() - USUAL_COUNTS} == rarer
    assert counts["flights"]["on_time"] == on_time
    assert counts["flights"]["created"] == (name == "diversion")


def test_a_partners_vehicle_does_not_stand_in_for_a_missing_aircraft():
    (missing,) = (own for own in reviewed("partner").changes if own.kind == "end_position")

    assert (missing.where, missing.new) == ("CCC", "none")


def test_the_tables_have_tickets_compensation_and_spilled_passengers():
    party = first_row("partner", "changed_passengers.csv")
    flight = first_row("smaller_type", "changed_flights.csv")

    assert (float(party["tickets"]), float(party["compensation"])) == (9 * 180, 9 * 250)
    assert [flight[name] for name in ("model", "passengers", "spilled")] == ["A319", "5", "4"]
