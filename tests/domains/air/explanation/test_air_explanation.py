"""Actions, chains of causes and alternatives, worked out by hand. A turn-round takes 30 min."""

import json

import pytest

import recovery
from recovery.plan.comparison import compare
from tests.airlines import TODAY, aircraft, airline, plan, write
from tests.brute_force.air_generator import tiny_airline
from tests.domains.air.schedules import SPARE, settings, tables
from tests.lines import recover

OUT, BACK = "1 AAA BBB 12:00 13:00 a", "2 BBB AAA 13:45 14:45 a"
ONWARD = "3 BBB CCC 13:40 14:40 b"
LATE, OUT_LATE = [f"1 {TODAY} 45"], "1 AAA BBB 12:45 13:45 a"
WITH_SPARE = tables(aircraft=SPARE, settings=settings(start="2025-03-10T08:30Z"))
IMPOSED = "The disruption delays flight 1 by 45min."


def explained(files, *changes, lines=None, **flags):
    instance, data = recovery.read(files, incidents=flags), plan(files, *changes, lines=lines)
    assert not instance.check(data).violations
    actions, causes, _ = instance.explain(data)
    return [f"{action.clock} {action.text}" for action in actions], causes


def test_a_late_aircraft_carries_a_delay_on_and_each_new_departure_has_an_order():
    files = airline(OUT, BACK, alt_flights=LATE)

    actions, causes = explained(files, OUT_LATE, "2 BBB AAA 14:15 15:15 a")

    assert actions == [
        "12:00 Delay flight 1 to 12:45; it is reported 45min late",
        "13:45 Delay flight 2 to 14:15; its aircraft comes from flight 1",
    ]
    assert causes["2"] == [
        "Flight 2 leaves BBB at 14:15, 30min late.",
        "Flight 2 waits for its aircraft a, which lands from flight 1 at 13:45 "
        "and needs 30min on the ground.",
        IMPOSED,
    ]


def test_a_flight_is_held_for_connecting_passengers():
    files = airline(OUT, ONWARD, itineraries=["A 100 12 1:E 3:E"], alt_flights=LATE)

    actions, causes = explained(files, OUT_LATE, "3 BBB CCC 14:15 15:15 b")

    assert actions[1:] == [
        "13:40 Hold flight 3 at BBB until 14:15; it waits for 12 passengers from flight 1"
    ]
    assert causes["3"][1:] == [
        "Flight 3 waits for 12 passengers from flight 1, which lands at 13:45. "
        "Changing takes 30min.",
        IMPOSED,
    ]


def test_a_cut_in_arrivals_holds_the_departure():
    files = airline(
        "1 AAA BBB 12:20 13:20 a", alt_airports=[f"BBB {TODAY} 13:00 {TODAY} 15:00 9 0"]
    )

    actions, causes = explained(files, "1 AAA BBB 14:00 15:00 a")

    assert actions == [
        "12:20 Hold flight 1 at AAA until 14:00; "
        "its destination BBB is closed to arrivals until 15:00"
    ]
    assert causes["1"][1:] == ["Flight 1 waits: BBB is closed to arrivals from 13:00 until 15:00."]


def test_maintenance_holds_a_flight_and_nothing_forces_the_rest():
    due = aircraft("a", "AAA", maintenance=f"AAA-{TODAY}-11:00-{TODAY}-12:30-600")

    _, causes = explained(airline(OUT, fleet=[due]), "1 AAA BBB 12:40 13:40 a")

    assert causes["1"][1:] == [
        "Nothing forces the last 10min of the delay of flight 1.",
        "Flight 1 waits for a, which is in maintenance from 11:00 until 12:30.",
    ]


def test_a_cancellation_leads_back_along_the_rotation():
    files = airline(
        *(OUT, BACK, "4 AAA BBB 15:00 16:00 b"),
        itineraries=["A 100 7 1:E", "A 100 5 1:E", "A 100 3 2:E"],
        alt_flights=[f"1 {TODAY} -1"],
    )
    lines = ["3 A 100 3 cancelled", "1 A 100 7 4:E", "2 A 100 5 4:E"]

    actions, causes = explained(files, "1 cancelled", "2 cancelled", lines=lines)

    assert actions == [
        "12:00 Cancel flight 1; it is reported as cancelled",
        "12:00 Re-book 12 passengers of flight 1 on flight 4; their flight is cancelled",
        "13:45 Cancel flight 2; its aircraft was to come on flight 1, which is cancelled",
        "13:45 Cancel the trip of 3 passengers of flight 2; their flight is cancelled",
    ]
    assert causes["2"] == [
        "Flight 2 is cancelled.",
        "a was to come to BBB on flight 1, which is cancelled.",
        "The disruption cancels flight 1.",
    ]


def test_an_airlines_own_names_and_local_times_are_used():
    instance = recovery.read(WITH_SPARE, incidents={"delay": "AF1235=1h"})

    result = recovery.solve(instance, method="search", iterations=500, workers=1)
    actions, causes, on_time = instance.explain(result.plan)

    assert [action[1:4] for action in actions] == [
        ("09:00", "AF1235", "Delay AF1235 to 10:00; it is reported 1h late"),
        ("12:00", "AF7700", "Give AF7700 and AF7701 to F-GKXB; F-GKXA is still busy with AF1235"),
    ]
    assert causes["AF1235"][0] == "AF1235 leaves LHR at 10:00, 1h late."
    assert on_time == ["AF1234"]
    assert causes["AF7701"][0] == "AF7701 is flown by F-GKXB in place of F-GKXA."


@pytest.mark.slow
def test_every_delay_of_the_first_plan_has_a_cause():
    """It flies each flight as soon as it may, so a rule that the explanation lacks would show."""
    chains = []
    for seed in range(60):
        instance = recovery.read(tiny_airline(seed))
        if first := recovery.solve(instance, method="right-shift").plan:
            chains += [(seed, chain) for chain in instance.explain(first).causes.values()]

    assert len(chains) > 30
    assert [own for own in chains if "Nothing forces" in " ".join(own[1])] == []


def test_pins_are_named():
    files = airline(OUT, ONWARD, "4 AAA BBB 15:00 16:00 c")
    flags = {"pin": ["1=12:45", "4,cancelled"], "protect": "1>3"}

    actions, causes = explained(files, OUT_LATE, "3 BBB CCC 14:15 15:15 b", "4 cancelled", **flags)

    assert actions == [
        "12:00 Hold flight 1 at AAA until 12:45; that time is pinned",
        "13:40 Hold flight 3 at BBB until 14:15; "
        "it waits for the protected connection from flight 1",
        "15:00 Cancel flight 4; that is pinned",
    ]
    assert causes["3"][-1] == "A pin makes flight 1 leave at 12:45."
    assert causes["4"][-1] == "A pin cancels flight 4."


def test_the_alternative_to_a_swap_keeps_the_aircraft():
    instance = recovery.read(WITH_SPARE, incidents={"delay": "AF1235=1h"})

    result = recovery.solve(
        instance, method="search", params={"create": 0}, iterations=500, workers=1, alternatives=1
    )

    # AF1235 is 60 min late, AF7700 then 45 and AF7701 30, each at 20 + 100 * 0.1 a minute.
    ((text, cost, other),) = result.alternatives
    assert (result.cost, text) == (60 * 30 + 2 * 500, "AF7700 keeps aircraft F-GKXA.")
    assert cost == (60 + 45 + 30) * 30
    assert instance.check(other).cost == cost


def test_the_alternative_to_a_hold_leaves_the_passengers_behind(tmp_path):
    parties = ["A 100 12 1:E 3:E", "A 100 8 1:E", "A 100 8 3:E"]
    folder = write(airline(OUT, ONWARD, itineraries=parties, alt_flights=LATE), tmp_path / "day")
    options = "--method", "search", "--param", "create=0", "--iterations", 500, "--workers", 1

    done = recover("air", "day", *options, "--alternatives", 1, "--json", cwd=tmp_path)

    answer = json.loads(done.stdout)
    (other,) = answer["alternatives"]
    assert answer["cost"] == 0.05 * (20 * 35 + 8 * 45)
    assert other["text"] == "Flight 3 leaves at 13:40, and does not wait for flight 1."
    # 12 trips are lost, each at 250, its price of 100 and a compensation of 400.
    assert other["cost"] == recovery.check(folder, tmp_path / other["output"]).cost == 9000 + 18


def test_an_aircraft_with_only_a_number_is_called_one():
    files = airline("1 AAA BBB 12:00 13:00 7", alt_aircraft=[f"7 {TODAY} 11:00 {TODAY} 20:00"])

    actions, causes = explained(files, "1 cancelled")

    assert actions == ["12:00 Cancel flight 1; aircraft 7 is out of service until 20:00"]
    assert causes["1"][1].startswith("Aircraft 7, which was to fly flight 1,")


def test_flying_a_flight_in_place_of_its_copy_is_no_alternative():
    files = airline(OUT, "4 CCC AAA 15:00 16:00 b")
    copied = plan(files, "1 cancelled", "4 cancelled", "9 AAA BBB 12:30 13:30 a")

    reversals = recovery.read(files).reversals(copied)

    assert [reversal.text for reversal in reversals] == ["Flight 4 is flown."]


def test_a_chain_goes_on_through_a_created_flight():
    files = airline(
        "1 AAA BBB 12:00 13:00 b",
        "2 BBB CCC 13:00 14:00 a",
        fleet=[aircraft("a", "AAA")],
        itineraries=["A 100 7 1:E"],
        alt_aircraft=[f"b {TODAY} 11:00 {TODAY} 20:00"],
    )
    changes = "1 cancelled", "9 AAA BBB 12:00 13:00 a", "2 BBB CCC 13:30 14:30 a"

    _, causes = explained(files, *changes, lines=["1 A 100 7 9:E"])
    _, empty = explained(files, *changes, lines=["1 A 100 7 cancelled"])

    assert causes["9"] == [
        "Flight 9 is added from AAA to BBB at 12:00, and takes 7 passengers of flight 1.",
        "Flight 1 is cancelled.",
        "b, which was to fly flight 1, is out of service from 11:00 until 20:00.",
    ]
    assert causes["2"][2:] == causes["9"]
    assert empty["9"] == [
        "Flight 9 is added from AAA to BBB at 12:00: it flies empty, "
        "and brings a to BBB for flight 2."
    ]


def test_a_chain_goes_on_through_a_swap():
    files = airline(OUT, "2 BBB AAA 13:10 14:10 b", alt_aircraft=[f"b {TODAY} 11:00 {TODAY} 20:00"])

    _, causes = explained(files, "2 BBB AAA 13:30 14:30 a")

    assert causes["2"][2:] == [
        "b, which was to fly flight 2, is out of service from 11:00 until 20:00."
    ]


def test_a_cancellation_goes_on_to_the_delay_that_keeps_its_aircraft_busy():
    _, causes = explained(airline(OUT, BACK, alt_flights=LATE), OUT_LATE, "2 cancelled")

    assert causes["2"][1:] == [
        "At 13:45, a, which was to fly flight 2, is still busy with flight 1.",
        "Flight 1 leaves AAA at 12:45, 45min late.",
        IMPOSED,
    ]


def test_a_comparison_knows_a_created_flight_under_any_number():
    files = airline(OUT, itineraries=["A 100 7 1:E"])

    def copied(number, flight="AAA BBB 12:30 13:30 a"):
        return plan(files, "1 cancelled", f"{number} {flight}", lines=[f"1 A 100 7 {number}:E"])

    instance = recovery.read(files)
    same = compare(instance, copied(8), copied(9))
    later = compare(instance, copied(8), copied(8, "AAA BBB 12:40 13:40 a"))

    assert same.a.valid
    assert same.b.valid
    assert same.differences == []
    assert [(own.who, own.a, own.b) for own in later.differences if "created" in own.kind] == [
        ("8", "12:30 by a", "12:40 by a")
    ]
