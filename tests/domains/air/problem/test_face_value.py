"""An incident by flag means what it says, also where the challenge's files would mean more."""

import pytest

import recovery
from tests.airlines import TODAY, aircraft, airline, plan
from tests.domains.air.schedules import converted, settings, tables
from tests.shared_data import shared

DAY = ("1 AAA BBB 09:00 10:00 a", "2 BBB AAA 11:00 12:00 a", "3 AAA BBB 17:00 18:00 a")


def broken_rules(files, *changes, **incidents):
    verdict = recovery.check(recovery.read(files, incidents=incidents), plan(files, *changes))
    return [violation.rule for violation in verdict.violations]


def test_a_grounding_bars_only_its_own_hours():
    in_the_file = airline(*DAY, alt_aircraft=[f"a {TODAY} 13:00 {TODAY} 16:00"])

    assert broken_rules(in_the_file) == ["aircraft_outage"] * 3
    assert broken_rules(airline(*DAY), ground="a,13:00-16:00") == []
    assert broken_rules(airline(*DAY), ground="a,13:00-17:30") == ["aircraft_outage"]


def test_a_delayed_flight_may_wait_longer_but_not_be_copied():
    files = airline(*DAY, fleet=[aircraft("b", "AAA")])
    later, copy = "3 AAA BBB 19:00 20:00 a", "20000 AAA BBB 17:00 18:00 b"

    assert broken_rules(files, later, delay="3=1h") == []
    assert broken_rules(files, later, copy, delay="3=1h") == ["created_too_soon"]


def test_a_flag_takes_no_freedom_from_the_files_own_incidents():
    files = airline(*DAY, alt_flights=[f"3 {TODAY} -1"])
    copied = "3 cancelled", "20000 AAA BBB 17:00 18:00 a"

    assert broken_rules(files, *copied, ground="a,13:00-16:00") == []
    assert broken_rules(airline(*DAY), *copied, cancel="3") == ["created_too_soon"]


def test_a_delay_in_the_files_gives_way_to_a_grounding():
    files = airline(*DAY, alt_flights=[f"3 {TODAY} 30"])

    assert broken_rules(files, "3 AAA BBB 19:00 20:00 a", ground="a,17:00-19:00") == []


def test_an_aircraft_in_the_air_is_grounded_once_it_lands():
    files = airline(*DAY, window=f"{TODAY} 11:30 {TODAY} 23:00")
    table = "kind,aircraft,end\nground,F-GKXA,2025-03-10T09:00Z\n"
    own = tables(disruptions=table, settings=settings(start="2025-03-10T07:30Z"))

    assert broken_rules(files, ground="a,-16:00") == []
    assert recovery.solve(own, method="right-shift").cost == 0


def test_tables_made_with_a_flag_keep_its_meaning(tmp_path):
    grounded = recovery.read(airline(*DAY), incidents={"ground": "a,13:00-16:00"})

    result = recovery.solve(converted(grounded, "csv", tmp_path), method="right-shift")

    assert result.changes == []


@pytest.mark.slow
@pytest.mark.parametrize("objective", ["challenge", "operations"])
def test_any_aircraft_of_a01_can_be_grounded_for_an_afternoon(objective):
    day = recovery.read(shared("roadef2009/instances/A01"), objective=objective)
    planes = [plane for plane in day.problem.aircraft.values() if not plane.is_surface]

    for plane in [plane for plane in planes if not plane.maintenance][::10]:
        grounded = day.amended({"ground": [f"{plane.id},14:00-17:00"]})
        assert recovery.solve(grounded, method="right-shift").status == "feasible"
