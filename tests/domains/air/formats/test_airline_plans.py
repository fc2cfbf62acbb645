import random
import tarfile
from importlib import resources
from pathlib import PurePath

import pytest

import recovery
from domains.air import DOMAIN
from domains.air.problem.hourly import reduced_limits
from recovery.text.errors import InputError
from tests.airlines import TODAY, airline, write
from tests.domains.air.schedules import (
    EVERYTHING,
    FLIGHTS,
    SPARE,
    converted,
    damaged,
    settings,
    tables,
)
from tests.lines import recover
from tests.shared_data import shared

PLAN = {
    "plan_flights.csv": FLIGHTS.replace("passengers", "status").replace(",100", ","),
    "plan_bookings.csv": "booking,passengers,flights\n"
    + "".join(f"AF{number},100,AF{number}\n" for number in (1234, 1235, 7700, 7701)),
}
CASES = 400
MINUTE = 20 + 100 * 0.1
"""Of a flight's delay, with its passengers."""
LAST = "14:15+01:00,2025-03-10T15:45+01:00,F-GKXA,"
CHALLENGE = settings(rules="challenge")


def edited(old, new):
    return {name: text.replace(old, new) for name, text in PLAN.items()}


def broken_rules(plan, source=None, **incidents):
    instance = recovery.read(source or tables(), incidents=incidents)
    return [violation.rule for violation in recovery.check(instance, plan).violations]


def solve(instance, method="search", **options):
    return recovery.solve(instance, method=method, iterations=300, workers=1, **options)


def test_a_delay_is_a_least_delay():
    later = edited(LAST, "15:15+01:00,2025-03-10T16:45+01:00,F-GKXA,")
    instance = recovery.read(tables(), incidents={"delay": "AF7701=30min"})
    assert recovery.check(instance, later).cost == 60 * MINUTE
    [violation] = recovery.check(instance, PLAN).violations
    assert violation.message.startswith("Flight AF7701 leaves at 2025-03-10T14:15+01")
    assert violation.rule == "least_delay"
    exact = tables(settings=CHALLENGE, disruptions="kind,flight,delay\ndelay,AF7701,30\n")
    assert broken_rules(later, exact) == ["imposed_delay"]


def test_a_copy_of_the_flight_does_not_undo_its_delay():
    copy = edited(LAST, f"{LAST}cancelled\nNEW1,NCE,CDG,2025-03-10T{LAST}created")
    copy["plan_bookings.csv"] = copy["plan_bookings.csv"].replace(",AF7701", ",NEW1")
    assert broken_rules(copy) == []
    assert broken_rules(copy, delay="AF7701=30min") == ["created_too_soon"]


@pytest.mark.parametrize(("hour", "rules"), [(16, ["created_too_soon"]), (17, [])])
def test_an_extra_flight_waits_three_hours_after_a_cancelled_one(hour, rules):
    extra = f"NEW1,NCE,CDG,2025-03-10T{hour}:15+01:00,2025-03-10T{hour + 1}:45+01:00,F-GKXA,"
    plan = edited(LAST, f"{LAST}cancelled\n{extra}created")
    plan["plan_bookings.csv"] = plan["plan_bookings.csv"].replace(",AF7701", ",NEW1")
    assert broken_rules(plan, cancel="AF7701") == rules


def test_an_outage_bars_only_its_own_hours():
    between = "F-GKXA,13:35+01:00..14:10"
    assert broken_rules(PLAN, ground=between) == []
    assert broken_rules(PLAN, ground="F-GKXA,13:00+01:00..14:10") == ["aircraft_outage"]
    row = "kind,aircraft,start,end\nground,F-GKXA,2025-03-10T12:35Z,2025-03-10T13:10Z\n"
    assert (
        broken_rules(PLAN, tables(settings=CHALLENGE, disruptions=row)) == ["aircraft_outage"] * 4
    )
    assert broken_rules(PLAN, tables(settings=CHALLENGE), ground=between) == []


@pytest.mark.parametrize("method", [method.name for method in DOMAIN.methods])
def test_every_method_keeps_a_least_delay(method):
    instance = recovery.read(tables(), incidents={"delay": "AF7701=1h"})
    result = recovery.solve(instance, method=method, iterations=2, time_limit=20, workers=1)
    assert result.cost == 60 * MINUTE
    assert "AF7701,2025-03-10,NCE,CDG,2025-03-10T15:15+01:00" in result.plan["plan_flights.csv"]


def test_a_delayed_flight_may_be_swapped():
    """The return from London lands at 14:15, so the spare flies it or the trip to Nice."""
    incidents = {"delay": ["AF1235=3h", "AF7700=10min"]}
    result = solve(recovery.read(tables(aircraft=SPARE), incidents=incidents))
    care_and_compensation = 100 * (15 + 250)
    assert result.cost == (180 + 10) * MINUTE + care_and_compensation + 2 * 500
    assert "F-GKXB,delayed and swapped" in result.plan["plan_flights.csv"]


@pytest.mark.slow
def test_command_line_from_a_workbook_to_a_checked_plan(tmp_path):
    write(tables(), tmp_path / "day")
    (tmp_path / "all").mkdir()
    quick = ("--method", "right-shift")
    for arguments in (
        ("convert", "day", "all/day.xlsx", "--delay", "AF7701=1h"),
        ("air", "day", *quick, "-o", "old.plan"),
        ("air", "all/day.xlsx", *quick, "--start-from", "old.plan"),
    ):
        assert recover(*arguments, cwd=tmp_path).returncode == 0
    assert recovery.check(tmp_path / "all/day.xlsx", tmp_path / "day.plan").cost == 60 * MINUTE


def test_example_has_a_plan_that_can_be_started_from():
    instance = recovery.read(str(resources.files("instances.air") / "own-schedule"))
    first = solve(instance)
    again = solve(instance, "right-shift", start_from=first.plan)
    assert again.cost <= first.cost < first.first_plan_cost


@pytest.mark.slow
def test_random_damage_to_a_plan_ends_in_a_verdict_or_a_located_error():
    rng, instance, verdicts = random.Random(8), recovery.read(tables()), 0
    for _ in range(CASES):
        name = rng.choice(sorted(PLAN))
        try:
            plan = PLAN | {name: damaged(PLAN[name], rng)}
            verdicts += not recovery.check(instance, plan).valid
            assert len(instance.decode(plan).flights) >= 4
        except InputError as error:
            assert error.where.startswith("plan")
    assert verdicts > CASES / 10


@pytest.mark.parametrize("target", ["copy", "copy.xlsx", "copy.json"])
def test_tables_convert_without_loss(target, tmp_path):
    instance = recovery.read(EVERYTHING)
    copy = converted(instance, target.partition(".")[2] or "csv", tmp_path / target)
    assert copy.problem == instance.problem
    assert copy.problem.names.bookings == instance.problem.names.bookings


def test_what_roadef_cannot_hold_is_named(tmp_path):
    instance = recovery.read(tables())
    copy = converted(instance, "roadef", tmp_path / "copy")
    assert copy.problem.flights == instance.problem.flights
    assert "aircraft,Airbus_A320,Airbus A320" in (tmp_path / "copy/names.csv").read_text()
    assert "challenge's rules" in instance.notes[-1]
    with pytest.raises(InputError, match='the airport "Nice Azur"'):
        recovery.read(tables(flights=FLIGHTS.replace("NCE", "Nice Azur"))).converted(
            "roadef", tmp_path
        )


def test_incidents_on_a_roadef_folder_are_as_its_own_but_for_the_challenges_rules():
    flights = "1 AAA BBB 12:00 13:00 a", "2 BBB AAA 14:00 15:00 a"
    written = airline(
        *flights,
        alt_flights=[f"1 {TODAY} 45", f"2 {TODAY} -1"],
        alt_aircraft=[f"a {TODAY} 18:00 {TODAY} 20:00"],
        alt_airports=[f"BBB {TODAY} 14:00 {TODAY} 16:00 2 9"],
    )
    incidents = {"delay": "1=45min", "cancel": "2@2006-01-07", "ground": "a,18:00-20:00"}
    incidents["capacity"] = "BBB,14:00-16:00,departures=2"
    flagged = recovery.read(airline(*flights), incidents=incidents)
    own = recovery.read(written).problem
    for facts in "delays", "cancellations", "outages":
        assert getattr(flagged.problem, facts) == getattr(own, facts), facts
    assert reduced_limits(flagged.problem) == reduced_limits(own)
    assert (len(flagged.problem.exact_delays), len(own.exact_delays)) == (0, 1)


@pytest.mark.slow
@pytest.mark.parametrize("solution", ["A03_noisy", "XA02_noisy", "A05_greedy"])
def test_challenge_instance_converts_with_equal_costs(solution, tmp_path):
    data = shared("roadef2009")
    with tarfile.open(data / "golden" / f"{solution}.tar.xz") as archive:
        members = [member for member in archive if member.isfile()]
        files = {PurePath(m.name).name: archive.extractfile(m).read().decode() for m in members}
    original = recovery.read(data / "instances" / solution.split("_")[0])
    own = converted(original, "csv", tmp_path / "own")
    back = converted(own, "roadef", tmp_path / "back")
    assert back.problem == original.problem
    verdict = own.check(own.encode(original.decode(files)))
    assert verdict.valid
    assert verdict.breakdown == original.check(files).breakdown


def test_a_period_in_one_cell_is_not_taken_for_a_time_with_an_offset():
    outage = "kind,aircraft,start\nground,F-GKXA,2025-03-10{}10:00-12:00\n"
    with pytest.raises(InputError, match="could be a period"):
        recovery.read(tables(disruptions=outage.format(" ")))
    with pytest.raises(InputError, match="starts after the window ends"):
        recovery.read(tables(disruptions=outage.format("T")))
