"""What the charts of an air plan hold."""

from datetime import date

import recovery
from recovery.report.charts import Look
from recovery.report.shown_plan import ShownPlan
from tests.airlines import TODAY, aircraft, airline, plan, write

MIDNIGHT = date(2006, 1, 7).toordinal() * 24 * 60
FILES = airline(
    "1 AAA BBB 12:00 13:00 a",
    "2 BBB AAA 15:00 16:00 a",
    "3 AAA BBB 13:10 14:10 b",
    "4 BBB AAA 17:00 18:00 b",
    fleet=[aircraft("b", "AAA", maintenance=f"BBB-{TODAY}-20:00-{TODAY}-22:00-600")],
    itineraries=["A 100 3 1:E", "A 100 2 4:E", "A 100 4 3:E"],
    alt_flights=[f"1 {TODAY} 30"],
    alt_airports=[f"AAA {TODAY} 13:00 {TODAY} 14:00 1 9"],
)
LINES = ["1 A 100 3 1:E", "2 A 100 2 cancelled", "3 A 100 4 3:E"]


def shown(folder, *changes):
    instance = recovery.read(write(FILES, folder))
    shown_plan = ShownPlan.checked(instance, "plan", plan(FILES, *changes, lines=LINES))
    return shown_plan, shown_plan.atlas()


def hour(time):
    return (time - MIDNIGHT) / 60


def test_each_change_and_each_fate_is_shown(tmp_path):
    changes = "1 AAA BBB 12:30 13:30 a", "4 cancelled", "2 b", "9 BBB AAA 17:00 18:00 b"
    _, atlas = shown(tmp_path, *changes)
    rotations, _, passengers = atlas.charts

    assert {(bar.label, bar.look, bar.row, hour(bar.start)) for bar in rotations.bars} == {
        ("1", Look.LATE, "a", 12.5),
        ("1", Look.ORIGINAL, "a", 12),
        ("2", Look.CHANGED, "b", 15),
        ("2", Look.ORIGINAL, "a", 15),
        ("3", Look.USUAL, "b", 13 + 1 / 6),
        ("4", Look.CANCELLED, "b", 17),
        ("9", Look.NEW, "b", 17),
        ("maintenance at BBB", Look.RESTRICTED, "b", 20),
    }
    assert [(row[0], row[1], row[3], row[-1]) for row in passengers.rows] == [
        ("2", 2, "cancelled", None),
        ("1", 3, "late", 30),
        ("3", 4, "on time", 0),
    ]


def test_causes_name_flights_that_are_on_the_chart(tmp_path):
    shown_plan, atlas = shown(tmp_path, "1 AAA BBB 12:30 13:30 a", "4 cancelled")

    named = {atlas.aliases[who] for who in shown_plan.explanation.causes}

    assert f"1 {TODAY}" in named
    assert named <= {bar.who for bar in atlas.charts[0].bars}


def test_an_airport_over_its_limit_comes_first_and_is_marked(tmp_path):
    # Flights 1 and 3 both leave AAA between 13:00 and 14:00, when it allows one.
    _, atlas = shown(tmp_path, "1 AAA BBB 13:00 14:00 a", "4 cancelled")
    slots = atlas.charts[1]
    place, _, starts, _, *series = slots.gauges[0]

    assert place == "AAA"
    assert [counts[13 - int(hour(starts[0]))] for counts in series] == [2, 1, 1, 9]
    assert {(*mark.places, hour(mark.time)) for mark in slots.marks} == {("AAA", 13)}
