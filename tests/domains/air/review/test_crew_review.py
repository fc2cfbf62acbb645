"""The counts, changes, margins and duties of crews, for plans made by hand."""

import csv
from pathlib import Path

import pytest

from recovery.plan.comparison import compare
from tests.checkers.airline.days import at
from tests.domains.air.crew_plans import PLANS, plan, read, schedule, valid_plan


def reviewed(name):
    instance, files = valid_plan(name)
    return instance.annotate(files, instance.check(files))


@pytest.mark.parametrize("name", PLANS)
def test_the_changes_add_up_to_the_checked_cost(name):
    instance, files = valid_plan(name)
    verdict = instance.check(files)

    assert sum(own.cost for own in instance.annotate(files, verdict).changes) == verdict.cost


def test_a_reserve_that_deadheads_to_a_sick_crews_flight():
    _, changes, counts = reviewed("deadhead")

    # R's roster costs a contact of 250, and 50 for F3.
    assert [tuple(own) for own in changes if own.who in ("B", "R")] == [
        ("changed_roster", "B", "BBB", "F3", "sick", 0),
        ("changed_roster", "R", "AAA", "", "F1 (deadhead) + F3", 300),
        ("called_reserve", "R", "AAA", "standby", at("09:00"), 1000),
        ("deadheading_crew", "R", "AAA-BBB", "", "F1", 300),
        ("crew_in_a_hotel", "R", "CCC", "", f"from {at('13:15')}", 200),
        ("crew_out_of_position", "R", "AAA", "AAA", "CCC", 2500),
    ]
    once = "contacted", "called_from_reserve", "deadheading", "in_a_hotel", "out_of_position"
    assert counts["crews"] == dict.fromkeys(once, 1) | {
        "as_rostered": 3,
        "extended": 0,
        "absent": 1,
    }
    assert counts["passengers"]["unseated_by_deadheads"] == 1


def test_a_reserve_that_has_come_in_for_nothing_is_still_a_change():
    instance = read(issued=reviewed("reserve").plan, now="15:30", cancel="F4")
    files = plan("F4 cancelled", "F5 cancelled", C="")

    changes = instance.annotate(files, verdict := instance.check(files)).changes

    assert ("called_reserve", "R", "AAA", "standby", at("15:05"), 1000) in changes
    assert sum(own.cost for own in changes) == verdict.cost


def test_a_comparison_shows_what_differs_by_crew():
    (instance, a), (_, b) = valid_plan("reserve"), valid_plan("extension")

    # An extension costs 3,000 and 35 x 30.
    assert [(own.who, own.kind, own.cost) for own in compare(instance, a, b).differences] == [
        ("C", "changed_roster", -250),
        ("C", "extended_duty", 4050),
        ("R", "changed_roster", -350),
        ("R", "called_reserve", -1000),
    ]


def margins(instance, files):
    return [(own.minutes, own.text) for own in instance.margins(files)]


def test_the_closest_come_first_and_those_that_have_left_are_not_listed():
    # At 13:30 only C has a flight to come.
    assert margins(*valid_plan("extension")) == [
        (-35, "C is 35min over its duty period of 5h after F5.")
    ]
    # E is rested at 17:55, when it reports. A and C work 4 h, and B 2 h.
    assert margins(*valid_plan("rest")) == [
        (0, "E has nothing to spare on its rest of 10h after F0."),
        (60, "A has 1h left of its duty period of 5h after F2, as rostered."),
        (60, "C has 1h left of its duty period of 5h after F5, as rostered."),
        (180, "B has 3h left of its duty period of 5h after F3, as rostered."),
    ]


def test_what_the_plan_brings_near_a_limit_comes_before_the_rosters_own_breaches():
    # A and C are rostered to fly 2 h where 1 h 30 min is allowed. F5 lands 30 min late.
    instance = read(schedule(limits={"flying_time": "1:30"}), delay="F5=30min")

    assert margins(instance, plan("F5 CCC AAA 16:30 17:30 c")) == [
        (30, "C has 30min left of its duty period of 5h after F5."),
        (30, "B has 30min left of its flying time of 1h 30min after F3, as rostered."),
        (30, "E has 30min left of its flying time of 1h 30min after F0, as rostered."),
        (-30, "A is 30min over its flying time of 1h 30min after F2, as rostered."),
    ]


def test_a_rolling_total_can_be_the_closest_limit():
    # 98 h 40 min, and the hour of F3.
    period = {"start": "2025-02-20T00:00Z", "end": "2025-03-01T00:00Z"}
    history = [{"crew": "B", "flying_time": "98:40", "duty_time": "100:00"} | period]

    assert margins(read(schedule(crew_history=history)), plan())[0] == (
        20,
        "B has 20min left of its 100h of flying time in 28 days after F3, as rostered.",
    )


def test_the_table_has_every_duty():
    instance, files = valid_plan("out_of_hours")
    written = dict(zip(instance.outputs(Path()), instance.contents(files), strict=True))

    rows = list(csv.DictReader(written[Path("crew_duties.csv")].decode().splitlines()))

    assert [row["status"] for row in rows] == [*["as rostered"] * 2, "changed", "as rostered"]
    # From 13:00 to 17:05 are 245 min.
    assert list(rows[2].values()) == [
        *("C", "1", "AAA", "CCC", at("13:00"), at("17:20"), "F4", "changed"),
        *("1", "60", "245", "300", "55", "duty period", "", "CCC", "200.0"),
    ]
