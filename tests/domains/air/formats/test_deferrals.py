"""A maintenance that the engineers have put off: by flag or row, from round to round."""

import re

import pytest

import recovery
from domains.air.problem.facts import Deferral
from tests.airlines import aircraft, airline
from tests.domains.air.full_day import day, read
from tests.domains.air.schedules import converted

HEADING = "aircraft,airports,start,end,minutes\n"
CHECK = "CS-BBB,LIS,2025-01-10 13:45,2025-01-10 17:00,\n"
"""ZZ5 lands at 13:30, and ZZ6 leaves at 18:00."""
NIGHT = "CS-BBB,OPO,2025-01-10 19:00,2025-01-10 23:00,120\n"
FLAGS = '--defer "CS-BBB,2025-01-10T13:45Z"', '--defer "CS-BBB,2025-01-10T19:00Z"'
LATE = {"now": "11:00Z", "delay": "ZZ5=30min"}


def checks(*rows, **others):
    return day(maintenance=HEADING + "".join(rows or (CHECK, NIGHT)), **others)


def solved(instance):
    return recovery.solve(instance, method="right-shift", workers=1)


def departure(result, flight):
    return re.search(rf"^{flight},.*?T(\d\d:\d\d)", result.plan["plan_flights.csv"], re.M)[1]


@pytest.mark.parametrize(
    ("flags", "slot"),
    [
        ({"defer": "cs-bbb"}, 0),
        ({"defer": "CS-BBB", "now": "17:00Z"}, 1),
        ({"defer": "CS-BBB", "now": "20:00Z"}, 1),
        ({"defer": "CS-BBB,19:00"}, 1),
        ({"defer": "CS-BBB,2025-01-10T14:45+01:00", "now": "15:00Z"}, 0),
        ({"defer": "CS-BBB,maintenance=2"}, 1),
    ],
)
def test_a_flag_finds_its_maintenance(flags, slot):
    instance = read(checks(), **flags)
    assert instance.problem.facts == [Deferral("CS-BBB", slot)]
    assert list(map(str, instance.situation.notices)) == [FLAGS[slot]]


@pytest.mark.parametrize(
    ("rows", "flags", "words"),
    [
        ((), {"defer": "CS-AAA"}, "CS-AAA has no maintenance"),
        ((), {"defer": "CS-BBB,13:30"}, 'no such maintenance.*13:45Z" or "CS-BBB,.*19:00Z"'),
        ((), {"defer": "CS-BBB,maintenance=3"}, "no such maintenance"),
        ((), {"defer": "CS-BBB", "now": "14:00Z"}, "it fits 2 maintenances"),
        ((CHECK,), {"defer": "CS-BBB", "now": "17:00Z"}, "no further maintenance"),
        ((NIGHT, NIGHT), {"defer": "CS-BBB"}, 'maintenance=1" or "CS-BBB,maintenance=2"'),
        ((NIGHT, NIGHT), {"defer": "CS-BBB,19:00"}, "it fits 2 maintenances"),
    ],
)
def test_an_unclear_flag_is_refused(rows, flags, words):
    with pytest.raises(recovery.InputError, match=words):
        read(checks(*rows), **flags)


def test_the_flag_that_no_plan_names_gives_a_plan():
    stuck = solved(read(checks(), **LATE))
    assert stuck.plan is None
    assert stuck.reason.endswith(" or ".join(FLAGS))
    instance = read(checks(), **LATE, defer="CS-BBB,2025-01-10T13:45Z")
    result = solved(instance)
    assert (departure(result, "ZZ5"), departure(result, "ZZ6")) == ("12:15", "18:00")
    assert "CS-BBB,2,OPO,2025-01-10T19:00Z" in result.plan["plan_maintenance.csv"]
    assert "has its maintenance of 195 min at LIS deferred" in " ".join(instance.notes)
    tables = {name: text for name, text in result.plan.items() if name.startswith("plan_")}
    broken = read(checks(), **LATE).check(tables).violations
    assert {own.rule for own in broken} == {"maintenance_time"}


def test_a_deferral_means_the_same_in_later_rounds_until_it_is_lifted():
    first = solved(read(checks(), defer="CS-BBB", now="08:00Z")).plan
    again = read(checks(), first, defer="CS-BBB", now="17:30Z")
    assert again.problem.facts == [Deferral("CS-BBB", 0)]
    lifted = read(checks(), first, lift="I1", now="09:00Z")
    assert list(lifted.problem.hangars["CS-BBB"].due) == [0, 1]


def test_a_deferred_maintenance_has_no_visit():
    tables = {n: t for n, t in solved(read(checks())).plan.items() if n.startswith("plan_")}
    instance = read(checks(), defer="CS-BBB,19:00")
    assert [own.rule for own in instance.check(tables).violations] == ["maintenance_visit"]
    assert "CS-BBB" not in solved(instance).plan["plan_maintenance.csv"]


def test_a_deferral_frees_an_aircraft_that_is_late_for_its_maintenance():
    files, late = checks(CHECK.replace("17:00", "18:40")), LATE | {"now": "13:50Z"}
    held = read(files, **late)
    assert departure(solved(held), "ZZ6") == "18:40"
    [note] = [note for note in held.notes if FLAGS[0] in note]
    assert note.startswith("CS-BBB lands at LIS at 2025-01-10T14:00Z, too late for its maintenance")
    assert departure(solved(read(files, **late, defer="CS-BBB")), "ZZ6") == "18:00"


@pytest.mark.parametrize(
    ("flags", "notes"),
    [({}, []), ({"cancel": "ZZ5"}, ["CS-BBB is at FNC, and so misses its maintenance"])],
)
def test_a_note_tells_of_an_aircraft_that_is_elsewhere(flags, notes):
    found = read(checks(CHECK), now="14:00Z", **flags).notes
    assert [note.partition(" of ")[0] for note in found if "maintenance" in note] == notes


def test_a_row_defers_too_and_survives_conversion(tmp_path):
    rows = "kind,aircraft,start\ndefer,CS-BBB,2025-01-10 19:00\n"
    filed = read(checks(disruptions=rows))
    assert filed.problem.facts == [Deferral("CS-BBB", 1)]
    assert converted(filed, "csv", tmp_path / "copy").problem.facts == [Deferral("CS-BBB", 1)]


def test_a_deferral_is_news_to_the_challenge(tmp_path):
    plane = aircraft("a", "AAA", maintenance="BBB-07/01/06-13:10-07/01/06-18:00-600")
    files = airline("1 AAA BBB 12:00 13:00 a", fleet=[plane], alt_flights=["1 07/01/06 45"])
    assert solved(read(files)).reason.endswith("13:10.")
    assert solved(read(files, defer="a")).plan
    with pytest.raises(recovery.InputError, match="no place for a deferral"):
        converted(read(files, defer="a"), "roadef", tmp_path)
    converted(read(files), "csv", folder := tmp_path / "tables")
    rows = "kind,flight,delay_minutes,aircraft\ndelay,1,45,\ndefer,,,a\n"
    (folder / "disruptions.csv").write_text(rows)
    assert solved(read(folder)).plan
