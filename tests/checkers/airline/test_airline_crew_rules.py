"""The rules of crews, and their past, on days that are worked out by hand."""

import pytest

import recovery
from domains.air.problem.crews.day import crew_day
from tests.checkers.airline.crew_cases import CASES, NEXT_DAY, TOMORROW
from tests.checkers.airline.crew_days import crew_plan, crewed, leaving, worked
from tests.checkers.airline.days import broken_rules, plan

CHANGE = {"A": "F1 F3", "B": "F2"}
"""Each of the two crews changes aircraft at BBB, or begins there."""


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.rule)
def test_a_plan_that_breaks_one_rule_is_told_what_and_by_how_much(case):
    instance = recovery.read(case.tables, incidents={"now": "08:00"} | (case.news or {}))

    assert list(instance.check(case.sound).violations) == []
    [violation] = instance.check(case.broken).violations
    assert violation.rule == case.rule
    assert case.says in violation.message


def test_a_plan_that_says_nothing_of_crews_leaves_them_as_they_were_told():
    issued = crew_plan(C="", R="F4")
    first, again = (
        recovery.read(crewed(), incidents={"now": "08:00", "sick": "C"}, issued=own)
        for own in (None, issued)
    )

    assert broken_rules(first, plan()) == {"crew_absent"}
    assert broken_rules(again, plan()) == set()


def test_what_is_wrong_with_the_published_rosters_may_stay():
    # F3 has no crew, C is not qualified, and A is over every daily limit.
    tables = crewed(
        crews={"C": {"types": "M2"}},
        fleet={"s": {"airport": "AAA", "model": "M2"}},
        rosters={"B": ""},
        limits={"duty_period": "1:00", "flying": "1:00", "sectors": 1, "longest_duty": "3:00"},
    )

    assert recovery.read(tables).check(crew_plan(B="")).cost == 0


def test_a_published_rest_that_is_too_short_may_be_as_short():
    # C has 10 h of the 12, and cannot work from 13:00 to 03:15 without them.
    limits = {"rest_away": "12:00", "extension": "0:00"}
    instance = recovery.read(crewed(TOMORROW, rosters={"C": "F4 F5"}, limits=limits))

    assert instance.check(crew_plan(TOMORROW, C="F4 F5")).cost == 0
    late = crew_plan(TOMORROW, leaving("F4", "14:01"), C="F4 F5")
    assert broken_rules(instance, late) == {"crew_rest"}


def test_work_leaves_a_rolling_total_as_its_period_moves_on():
    # With F4 C has 135 min of duty, and 55 h since. So 165 min of the oldest 10 h may still count,
    # and they end at 18:45 a week before: F4 may land from 16:00.
    history = [
        *worked("R", "2025-03-03T18:45Z", 0, start="2025-03-03T08:45Z"),
        *worked("R", "2025-03-09T00:00Z", 0, 55 * 60, start="2025-03-04T00:00Z"),
    ]
    instance = recovery.read(crewed(crew_history=history))

    for clock, broken in ("14:59", {"crew_total"}), ("15:00", set()):
        assert broken_rules(instance, crew_plan(leaving("F4", clock), C="", R="F4")) == broken


@pytest.mark.parametrize(
    ("news", "changes"),
    [
        # F1 lands at 11:50, and A needs 30 min to reach F3. F2 needs as long for its aircraft.
        ({}, ["F3 BBB CCC 12:20 13:20 b"]),
        # What was seen holds.
        ({"actual": "F3=12:05"}, ["F3 BBB CCC 12:05 13:05 b"]),
    ],
)
def test_a_flight_that_has_left_has_waited_for_its_crew(news, changes):
    incidents = {"now": "13:00", "delay": "F1=50min"} | news
    instance = recovery.read(crewed(rosters=CHANGE, parties=["Y 2 F0"]), incidents=incidents)
    late = leaving("F1", "10:50"), leaving("F2", "12:20")

    assert broken_rules(instance, crew_plan(*late, *changes, parties=["Y 2 F0"], **CHANGE)) == set()
    assert broken_rules(instance, crew_plan(*late, parties=["Y 2 F0"], **CHANGE)) == {
        "frozen_flight"
    }


def test_a_flight_whose_crew_never_came_has_not_left():
    incidents = {"now": "12:30", "cancel": "F1"}
    instance = recovery.read(crewed(rosters=CHANGE, parties=["Y 2 F0"]), incidents=incidents)
    struck = "F1 cancelled", "F2 cancelled"

    def with_f3(times):
        return crew_plan(*struck, f"F3 BBB CCC {times} b", parties=["Y 2 F0"], A="", B="F3")

    assert broken_rules(instance, with_f3("12:30 13:30")) == set()
    assert broken_rules(instance, with_f3("12:00 13:00")) == {"before_now"}


@pytest.mark.parametrize(("now", "minutes"), [("12:59", 0), ("13:00", 60)])
def test_a_crew_that_has_reported_is_on_duty_while_its_flight_is_delayed(now, minutes):
    # Told in time, C reports at 17:00. Else it works from 13:00 to 19:00, an hour over its 5.
    tables = crewed(limits={"duty_period": "5:00"})
    instance = recovery.read(tables, incidents={"now": now, "delay": "F4=240min"})

    terms = instance.check(crew_plan(leaving("F4", "18:00"))).breakdown

    assert terms["duty_extension"] == (minutes and 3000 + 30 * minutes)


def test_a_crew_that_has_waited_in_vain_rests_from_when_it_is_released():
    # C has waited from 13:00 to 16:00. After 12 h it reports at 04:00, for 05:00.
    instance = recovery.read(crewed(), incidents={"now": "16:00", "delay": "F4=600min"})

    for clock, broken in ("04:59", {"crew_rest"}), ("05:00", set()):
        assert broken_rules(instance, crew_plan(leaving("F4", clock, date=NEXT_DAY))) == broken


def test_a_flight_has_left_without_waiting_if_its_aircraft_was_seen_to_fly_on():
    # A cannot have reached F3, but b has left CCC since. So F3 did not wait until now.
    onward, rosters = "F5 CCC AAA 14:00 15:00 b", {"A": "F1 F3 F5", "B": "F2"}
    incidents = {"now": "14:30", "cancel": "F1", "actual": "F5=14:00"}
    instance = recovery.read(
        crewed(onward, rosters=rosters, parties=["Y 2 F0"]), incidents=incidents
    )

    files = crew_plan(onward, "F1 cancelled", "F2 cancelled", parties=["Y 2 F0"], A="F3 F5", B="")
    departures = [flight.departure % (24 * 60) for flight in instance.problem.flown_by["b"]]
    assert departures == [12 * 60, 14 * 60]
    assert broken_rules(instance, files) == set()


@pytest.mark.parametrize(("family", "needs"), [("M2", {"crew": 2}), ("other", {"crew": 1})])
def test_a_model_without_rosters_needs_what_its_family_has_or_else_most_flights(family, needs):
    # The only flight of M2 has two crews, and the four of M1 have one.
    fleet = {"b": {"model": "M2"}, "s": {"airport": "AAA", "model": "M3", "family": family}}
    tables = crewed(fleet=fleet, crews={"D": {"base": "BBB"}}, rosters={"D": "F3"})
    instance = recovery.read(tables)

    [violation] = instance.check(crew_plan("NEW1 AAA CCC 16:00 17:00 s ferry", D="F3")).violations

    assert f"of rank crew, but needs {needs['crew']}" in violation.message
    assert crew_day(instance.problem).staffing.complements["M3"] == needs
