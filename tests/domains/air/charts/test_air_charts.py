"""What the charts of an air plan hold."""

from datetime import date

import pytest

import recovery
from recovery.report.charts import Look
from recovery.report.shown_plan import ShownPlan
from tests.airlines import TODAY, aircraft, airline, plan, write
from tests.domains.air.rule_plans import valid_plan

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
        ("2", 2, "trip cancelled", None),
        ("1", 3, "late", 30),
        ("3", 4, "on time", 0),
    ]


def test_a_downgraded_party_shows_its_cabins_and_dates_and_leads_to_its_flight():
    files = airline("1 AAA BBB 12:00 13:00 a", itineraries=["A 100 1 1:B"])
    shown_plan = ShownPlan.checked(
        recovery.read(files), "plan", plan(files, lines=["1 A 100 1 1:E"])
    )

    rotations, _, passengers = shown_plan.atlas().charts

    fate = "re-booked, downgraded to economy, on time"
    assert passengers.rows[0][3:6] == (fate, "1 on 7 Jan, business", "1 on 7 Jan, economy")
    assert passengers.subjects[0].who == rotations.bars[0].who


def test_the_plan_keeps_each_pin_that_its_charts_offer(tmp_path):
    shown_plan, atlas = shown(tmp_path, "1 AAA BBB 12:30 13:30 a", "4 cancelled")

    texts = [offer.pin.text for bar in atlas.charts[0].bars for offer in bar.pins]

    assert {"1,aircraft=a", "4,cancelled"} <= set(texts)
    assert shown_plan.instance.amended({"pin": texts}).check(shown_plan.plan).valid


def test_a_grounding_that_is_lifted_is_still_drawn():
    files = airline("1 AAA BBB 12:00 13:00 a")
    grounded = recovery.read(files, incidents={"ground": ["a,15:00..16:00"]})
    lifted = grounded.amended({"lift": ["all"]})

    bars = ShownPlan.checked(lifted, "plan", plan(files)).atlas().charts[0].bars

    assert [(bar.look, hour(bar.start)) for bar in bars] == [(Look.LIFTED, 15), (Look.USUAL, 12)]


def test_causes_name_flights_that_are_on_the_chart(tmp_path):
    shown_plan, atlas = shown(tmp_path, "1 AAA BBB 12:30 13:30 a", "4 cancelled")

    named = set(shown_plan.explanation.causes)

    assert "1" in named
    assert named <= {bar.who for bar in atlas.charts[0].bars}


def test_an_airport_over_its_limit_comes_first_and_is_marked(tmp_path):
    # Flights 1 and 3 both leave AAA between 13:00 and 14:00, when it allows one.
    _, atlas = shown(tmp_path, "1 AAA BBB 13:00 14:00 a", "4 cancelled")
    slots = atlas.charts[1]
    place, _, starts, _, *series = slots.gauges[0]

    assert place == "AAA"
    assert [counts[13 - int(hour(starts[0]))] for counts in series] == [2, 1, 1, 9]
    assert {(*mark.places, hour(mark.time)) for mark in slots.marks} == {("AAA", 13)}


def charts_of(name):
    instance, files = valid_plan(name)
    return ShownPlan.checked(instance, "plan", files).atlas().charts


def clock(time):
    return f"{time // 60 % 24:02}:{time % 60:02}"


@pytest.mark.parametrize(
    ("name", "bar"),
    [
        ("early", (Look.EARLY, "c", "13:49", "14:49", "AAA-CCC, 11 min early")),
        ("ferry", (Look.EMPTY, "s", "10:30", "11:30", "AAA-BBB, ferry")),
        ("direct", (Look.REROUTED, "d", "16:00", "17:00", "AAA-CCC, direct")),
        ("direct", (Look.ORIGINAL, "d", "17:30", "18:30", "BBB-CCC, replaced by T1-direct")),
        ("diversion", (Look.REROUTED, "c", "14:00", "14:50", "AAA-BBB, diverted from CCC")),
        ("moved_maintenance", (Look.RESTRICTED, "a", "13:00", "14:00", "maintenance at AAA")),
        (
            "moved_maintenance",
            (Look.WINDOW, "a", "11:00", "16:00", "window for 60 min of maintenance at AAA or BBB"),
        ),
    ],
)
def test_rotations_show_each_kind_of_flight_and_maintenance(name, bar):
    bars = charts_of(name)[0].bars

    assert bar in [(own.look, own.row, clock(own.start), clock(own.end), own.note) for own in bars]


def test_a_partners_flight_is_among_the_passengers_and_not_the_rotations():
    rotations, _, passengers = charts_of("partner")

    assert set(rotations.rows) == set("abces")
    assert passengers.rows[0][-2:] == ("AF9 on 10 Mar, economy (partner)", 240)


def periods(name, title):
    (gauge,) = (own for own in charts_of(name)[1].gauges if own[:2] == ("BBB", title))
    return list(zip(map(clock, gauge.starts), gauge.used, gauge.limits, strict=True))


def test_a_limit_is_shown_in_its_own_periods():
    title = "Movements per 15 min, from :55"

    assert periods("quarter_hours", title) == [("11:55", 1, 1), ("12:10", 1, 1)]


def test_stands_are_shown_from_one_change_to_the_next():
    # b is there from the start, and e from 07:00. At 12:00 a takes the stand of b.
    assert periods("stand", "Aircraft on stands") == [
        *(("06:00", 1, None), ("07:00", 2, None), ("10:00", 2, 2), ("11:00", 2, 2)),
        *(("12:00", 2, 2), ("12:30", 1, 2), ("14:00", 1, None)),
    ]


@pytest.mark.parametrize(
    ("name", "zone"),
    [
        ("curfew", ("AAA", "13:50", "16:00", "curfew")),
        ("direct", ("BBB", "16:45", "21:25", "closed")),
    ],
)
def test_curfews_and_closures_are_shown_to_the_minute(name, zone):
    first = charts_of(name)[1].zones[0]

    assert (first.places[0], clock(first.start), clock(first.end), first.note) == zone
