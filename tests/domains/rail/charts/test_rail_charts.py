"""What the charts of a rail plan hold."""

import math

import pytest

import recovery
from recovery.report.background import background_of
from recovery.report.charts import Look
from recovery.report.shown_plan import ShownPlan
from tests.lines import example, late, line, train
from tests.shared_data import shared

EIGHT = 8 * 3600


def at(minutes):
    return EIGHT + 60 * minutes


def plan_of(*trains):
    return {"format": "recover-timetable-plan", "version": 1, "trains": list(trains)}


def atlas_of(data, plan):
    instance = recovery.read(data)
    return ShownPlan.checked(instance, "plan", plan).atlas()


def marks(chart, look):
    return [(list(mark.places), mark.time) for mark in chart.marks if mark.look == look]


def test_a_late_train_is_drawn_beside_its_original_with_its_incident_and_the_closure():
    closure = {"type": "closed_track", "between": ["A", "B"], "from": "08:20", "until": "08:30"}
    data = line(
        train("X", "A 08:00, B 08:10"),
        train("Y", "B 08:40, A 08:50", platform="2"),
        train("Z", "A 09:00, B 09:10", cancel_cost=5),
        incidents=[late("X", "A", "5min"), closure],
    )
    cancelled = {"name": "Z", "cancelled": True}
    plan = plan_of(train("X", "A 08:05, B 08:15"), data["trains"][1], cancelled)

    lines, occupation, _ = atlas_of(data, plan).charts

    assert [(course.who, course.look, course.times) for course in lines.courses] == [
        ("X", Look.ORIGINAL, (at(0), at(10))),
        ("X", Look.LATE, (at(5), at(15))),
        ("Y", Look.USUAL, (at(40), at(50))),
        ("Z", Look.CANCELLED, (at(60), at(70))),
    ]
    assert [zone[:4] for zone in lines.zones] == [(Look.CLOSED, ["A", "B"], at(20), at(30))]
    assert marks(lines, Look.INCIDENT) == [(["A"], at(0))]
    assert list(occupation.rows) == ["A · 1", "A · 2", "A - B · 1", "B · 1", "B · 2"]
    assert ("X", Look.LATE, "A - B · 1", at(5), at(15)) in [bar[:5] for bar in occupation.bars]


def test_a_forecast_has_one_star_at_its_greatest_delay_and_a_slight_one_none():
    trains = [train(n, f"A {h}:00, B {h}:10 {h}:11, C {h}:21") for n, h in ("X8", "Y9")]
    data = line(*trains, stations="ABC")
    instance = recovery.read(data, incidents={"forecast": ["X@A=3min; X@B=6min", "Y@A=1min"]})
    plan = recovery.solve(instance, method="right-shift").plan

    lines = ShownPlan.checked(instance, "plan", plan).atlas().charts[0]

    assert [places for places, _ in marks(lines, Look.INCIDENT)] == [["B"]]


def test_a_train_that_makes_up_its_delay_is_changed_but_not_late():
    data = line(train("X", "A 08:00, B 08:10 08:11, C 08:21"), stations="ABC")

    lines = atlas_of(data, plan_of(train("X", "A 08:00, B 08:10 08:12, C 08:21"))).charts[0]

    assert [course.look for course in lines.courses] == [Look.ORIGINAL, Look.CHANGED]


def test_a_violation_is_marked_where_it_happens_and_nonsense_is_left_out():
    data = line(train("X", "A 08:00, B 08:10"), train("Y", "B 08:11, A 08:21", platform="2"))
    head_on = plan_of(train("X", "A 08:05, B 08:15"), data["trains"][1])
    lost = plan_of(train("X", "A 08:00, Nowhere 08:10"), train("Ghost", "A 09:00, B 09:10"))

    lines, occupation, _ = atlas_of(data, head_on).charts

    # Y enters the single track at 08:11, four minutes before X leaves it.
    assert marks(lines, Look.VIOLATION) == [(["A", "B"], at(11))]
    assert marks(occupation, Look.VIOLATION) == [(["A - B · 1"], at(11))]
    drawn = atlas_of(data, lost).charts[0].courses
    assert {place for course in drawn for place in course.places} == {"A", "B"}
    assert {course.who for course in drawn} == {"X", "Y"}


def test_every_violation_has_a_mark_though_there_are_many_and_some_have_no_place():
    data = line(train("X", "A 08:00, B 08:10"))
    ghosts = (train(f"Ghost {number}", "A 09:00, B 09:10") for number in range(1100))
    shown = ShownPlan.checked(recovery.read(data), "plan", plan_of(*data["trains"], *ghosts))

    marked = [mark.violation for mark in shown.atlas().charts[0].marks]

    assert len(marked) >= 1100
    assert sorted(marked) == list(range(len(shown.verdict.violations)))


def test_a_row_that_a_late_train_passes_on_time_has_no_published_bar():
    data = line(train("X", "A 08:00, B 08:10 08:11, C 08:21"), stations="ABC")

    bars = atlas_of(data, plan_of(train("X", "A 08:00, B 08:10 08:11, C 08:25"))).charts[1].bars

    assert {bar.row for bar in bars if bar.look != Look.USUAL} == {"B - C · 1", "C · 1"}


def test_the_plan_keeps_each_pin_that_its_charts_offer_and_the_past_has_none():
    data = line(train("X", "A 08:00, B 08:10 08:11, C 08:21 08:30, B 08:40"), stations="ABC")
    instance = recovery.read({**data, "now": "08:05"})
    plan = plan_of(*data["trains"])

    lines, occupation, _ = ShownPlan.checked(instance, "plan", plan).atlas().charts

    offers = [*lines.courses[0].pins, *(bar.pins for bar in occupation.bars)]
    texts = {offer.pin.text for own in offers for offer in own}
    assert {"X@B=08:11,visit=1", "X@B=08:40,event=arrival,visit=2", "X@C,platform=1"} <= texts
    assert not any(text.startswith("X@A") for text in texts)
    assert all(instance.amended({"pin": [text]}).check(plan).valid for text in texts)


def test_a_closure_that_is_lifted_is_still_drawn():
    data = line(train("X", "A 08:00, B 08:10"))
    closed = recovery.read(data, incidents={"close": ["A..B,08:05-08:20"]})
    lifted = closed.amended({"lift": ["all"]})

    lines = ShownPlan.checked(lifted, "plan", plan_of(*data["trains"])).atlas().charts[0]

    assert [zone[:4] for zone in lines.zones] == [(Look.LIFTED, ["A", "B"], at(5), at(20))]


def test_a_replacement_bus_is_drawn_both_ways():
    bus = {"type": "replacement_bus", "between": ["A", "B"], "from": "08:00", "until": "08:15"}
    bus |= {"run": "20min", "every": "10min"}
    demand = [{"origin": "A", "destination": "B", "hour": 7, "journeys": 5}]
    data = line(train("X", "A 08:00, B 08:10"), incidents=[bus], demand=demand)

    courses = atlas_of(data, plan_of(*data["trains"])).charts[0].courses

    assert {(own.places[0], *own.times) for own in courses if own.look == Look.BUS} == {
        (place, at(leaves), at(leaves + 20)) for place in "AB" for leaves in (0, 10)
    }


def test_corridors_cover_a_branch_and_a_ring_and_the_map_keeps_places_apart():
    ways = "A 08:00, B 08:10 08:11, C 08:21", "C 09:00, A 09:10", "B 10:00, D 10:10"
    sections = [{"from": a, "to": b} for a, b in ("AB", "BC", "CA", "BD")]
    data = line(*map(train, "XYZ", ways), stations="ABCD", sections=sections)

    lines, _, network = atlas_of(data, plan_of(*data["trains"])).charts

    ways = ["".join(corridor) for corridor in lines.corridors.values()]
    assert all(any(a + b in w or b + a in w for w in ways) for a, b in ("AB", "BC", "CA", "BD"))
    lengths = [math.dist(*map(network.positions.get, ends)) for ends in network.links.values()]
    assert max(lengths) < 1.2 * min(lengths)  # all take ten minutes


def test_displib_holds_a_resource_through_operations_that_keep_it():
    def operation(successors, *resources):
        uses = [{"resource": name} for name in resources]
        return {"min_duration": 5, "resources": uses, "successors": successors}

    operations = [operation([1], "a"), operation([2], "a", "b"), operation([])]
    times = enumerate((0, 5, 12))
    events = [{"train": 0, "operation": number, "time": time} for number, time in times]

    atlas = atlas_of({"trains": [operations], "objective": []}, {"events": events})

    assert sorted(bar[2:5] for bar in atlas.charts[0].bars) == [("a", 0, 12), ("b", 5, 12)]


def test_a_junction_train_is_in_each_circuit_of_its_route():
    data = example("small-junction")
    plan = recovery.solve(data, method="right-shift").plan

    (chart,) = atlas_of(data, plan).charts

    for journey in plan["trains"]:
        assert sum(bar.who == journey["name"] for bar in chart.bars) == len(journey["enters"])


def test_the_baseline_is_checked_and_sapi_expects_the_overtaking():
    # X is 30 minutes late. Under right-shift Y stays behind it: it leaves at 08:40:30.
    trains = train("X", "A 08:00, B 08:10"), train("Y", "A 08:11, B 08:21", platform="2")
    instance = recovery.read(line(*trains, incidents=[late("X", "A", "30min")], costs="delay"))
    shifted = plan_of(train("X", "A 08:30, B 08:40"), train("Y", "A 08:40:30, B 08:50:30", "2"))

    background = background_of(instance)

    assert background.baseline_cost == pytest.approx(instance.check(shifted).cost)
    assert any("Y goes before X at A - B" in found.note for found in background.probabilities)
    assert background.notes == []


def test_a_territory_shows_each_movement_of_the_file():
    plan = shared("ras2012", "plans", "final", "TOY-821.xml")

    (chart,) = atlas_of(shared("ras2012", "instances", "TOY.txt"), plan).charts

    assert sum(bool(bar.who) for bar in chart.bars) == plan.read_text().count("<movement ")


def test_a_station_marks_two_trains_on_the_segment_that_both_reserve():
    instance = recovery.read(shared("station", "instances", "icaps21", "5Trains.dzn"))
    plan = recovery.solve(instance, method="right-shift").plan
    shown = ShownPlan.checked(instance, "plan", {**plan, "wm_start": [500] * 5})

    (chart,) = shown.atlas().charts

    overlaps = [
        mark for mark in chart.marks if "holds it" in shown.violations[mark.violation].message
    ]
    assert overlaps
    for mark in overlaps:
        there = (bar for bar in chart.bars if bar.row == mark.places[0])
        assert len({bar.who for bar in there if bar.start <= mark.time < bar.end}) > 1
