"""What the charts and the table show of a plan that changes the service."""

import csv

import recovery
from recovery.report.charts import Look
from recovery.report.shown_plan import ShownPlan
from recovery.text.clock import format_clock
from tests.checkers.services import TURNED, UP, cancelled, entry, plan, railway

SKIPPING = entry("Up", UP.replace("08:22-08:24", "08:24-08:24 skipped"))
EMPTY = entry("Empty 1", "A -06:00, B 06:10-", like="Up", vehicle="Spare")
DATA = railway(spares=[{"name": "Spare", "station": "A"}], stations={"B": {"sidings": 1}})


def diagram(entries):
    return ShownPlan.checked(recovery.read(DATA), "plan", plan(DATA, entries)).atlas().charts[0]


def courses(chart, *names):
    return [
        (own.who, own.look, own.places[0], own.places[-1], format_clock(own.times[0]))
        for own in chart.courses
        if own.who in names
    ]


def rows(entries):
    table = recovery.read(DATA).contents(plan(DATA, entries))[1].decode("utf-8-sig")
    columns = "train", "station", "status", "arrival", "departure", "vehicle"
    return [" ".join(row[name] for name in columns) for row in csv.DictReader(table.splitlines())]


def test_parts_the_stretch_not_run_and_the_turn_are_drawn():
    chart = diagram(TURNED)

    assert courses(chart, "Up", "Down 2") == [
        ("Down 2", Look.TURN, "B", "B", "08:10"),
        ("Up", Look.CANCELLED, "B", "D", "08:12"),
        ("Up", Look.CHANGED, "A", "B", "08:00"),
        ("Down 2", Look.ORIGINAL, "B", "A", "08:36"),  # it leaves from the other platform
        ("Down 2", Look.CHANGED, "B", "A", "08:36"),
    ]
    assert "Up forms Down 2 at B" in [mark.note for mark in chart.marks if mark.look == Look.TURN]


def test_an_empty_run_is_drawn_and_a_skipped_stop_is_marked():
    chart = diagram([SKIPPING, EMPTY])

    assert courses(chart, "Empty 1") == [("Empty 1", Look.EMPTY_RUN, "A", "B", "06:00")]
    assert [list(mark.places) for mark in chart.marks if mark.look == Look.SKIP] == [["C"]]


def test_an_invalid_plan_is_drawn_as_far_as_it_makes_sense():
    stray = entry("Stray", "A -09:00, B 09:10-", part_of="Nobody", formed_by="Nothing")
    chart = diagram([*TURNED[:2], TURNED[2] | {"formed_by": "Up"}, stray])

    assert {own.who for own in chart.courses} == {"Up", "Up 2", "Down"}
    assert Look.TURN not in {own.look for own in chart.courses}
    marks = diagram([*TURNED[:2], TURNED[2] | {"formed_by": "Up"}, TURNED[3]]).marks
    assert "Up 2" in {mark.who for mark in marks if mark.look == Look.VIOLATION}


def test_the_table_has_each_stops_status_and_vehicle():
    assert rows(TURNED)[:5] == [
        "Up A stop  08:00 Up",
        "Up B stop 08:10  Up",
        "Up C not run   ",
        "Up D stop  08:36 Down",
        "Up E stop 08:46  Down",
    ]
    table = rows([SKIPPING, cancelled("Down"), EMPTY])
    assert [table[2], table[5], *table[10:]] == [
        "Up C skipped 08:24 08:24 Up",
        "Down E cancelled   ",
        "Empty 1 A empty run  06:00 Spare",
        "Empty 1 B empty run 06:10  Spare",
    ]
