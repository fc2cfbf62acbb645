"""Plans with ferries, visits, and direct, diverted and partners' flights, from round to round."""

import pytest

import recovery
from domains.air.formats.airline.plans.writer import plan_texts
from recovery.text.errors import InputError
from tests.airlines import write
from tests.domains.air.full_day import RULES, clock, day, key, read

HEADING = "flight,date,origin,destination,departure,arrival,aircraft,status\n"
ROWS = """\
ZZ1,2025-01-10,LIS,OPO,08:00,09:00,,skipped
ZZ2,2025-01-10,OPO,MAD,09:45,12:00,,skipped
ZZ3,2025-01-10,MAD,LIS,12:50,13:10,CS-AAA,early
ZZ4,2025-01-10,LIS,FNC,09:00,10:45,CS-BBB,on time
ZZ5,2025-01-10,FNC,LIS,11:45,13:30,CS-BBB,on time
ZZ6,2025-01-10,LIS,OPO,18:00,19:00,,cancelled
YY9,2025-01-10,LIS,OPO,18:30,19:30,partner,partner
ZZ1-direct,2025-01-10,LIS,MAD,08:00,10:20,CS-AAA,direct
NEW1,2025-01-10,LIS,OPO,20:00,21:00,CS-BBB,ferry
"""
PARTIES = """\
booking,passengers,flights
X1,20,ZZ1-direct
X2,10,ZZ5 + YY9
ZZ1,80,
ZZ2,80,
ZZ3,100,ZZ3
ZZ4,100,ZZ4
ZZ5,90,ZZ5
ZZ6,90,
"""
VISITS = "aircraft,maintenance,airport,start\nCS-AAA,1,LIS,2025-01-10 14:00\n"
PLAN = {
    "plan_flights.csv": HEADING + ROWS,
    "plan_bookings.csv": PARTIES,
    "plan_maintenance.csv": VISITS,
}
FULL = day(*RULES)


def edited(old, new):
    return {name: text.replace(old, new) for name, text in PLAN.items()}


def broken_rules(instance, plan):
    return [violation.rule for violation in recovery.check(instance, plan).violations]


def shifted(instance, folder):
    """The folder with the instance's first plan, which has passed the checker."""
    result = recovery.solve(instance, method="right-shift", workers=1)
    folder.mkdir()
    for path, content in zip(instance.outputs(folder), instance.contents(result.plan), strict=True):
        path.write_bytes(content)
    return folder


def row_of(folder, name):
    rows = (folder / "plan_flights.csv").read_text().splitlines()
    return next(row for row in rows if row.startswith(f"{name},"))


def test_a_plan_with_every_status_is_valid_and_is_written_as_it_was_read():
    instance = read(FULL)
    assert broken_rules(instance, PLAN) == []
    plan = instance.plan_in(PLAN)
    texts = plan_texts(instance.problem, plan)
    statuses = [
        [row.rpartition(",")[2] for row in text.splitlines()]
        for text in (texts["plan_flights.csv"], HEADING + ROWS)
    ]
    assert statuses[0] == statuses[1]
    assert "CS-AAA,1,LIS,2025-01-10T14:00Z,2025-01-10T16:00Z" in texts["plan_maintenance.csv"]
    assert instance.plan_in(texts) == plan


def test_a_partners_flight_with_no_row_is_as_the_situation_has_it():
    instance = read(FULL, delay="YY8=20min")
    [flight] = [own for own in instance.plan_in(PLAN).flights if own.aircraft == "YY8"]
    assert clock(instance.problem, flight.departure) == "15:20"
    assert broken_rules(instance, PLAN) == broken_rules(read(FULL, cancel="YY8"), PLAN) == []


def test_only_a_movable_maintenance_has_a_file(tmp_path):
    assert "plan_maintenance.csv" not in read(day()).plan_files
    without = {name: text for name, text in PLAN.items() if name != "plan_maintenance.csv"}
    [rule] = broken_rules(read(FULL), write(without, tmp_path / "plan"))
    assert rule.startswith("maintenance")


def test_a_plan_may_lie_among_its_instances_tables(tmp_path):
    source = {name: text for name, text in FULL.items() if name != "maintenance.csv"}
    assert not read(write(source | PLAN, tmp_path / "day")).ignored


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("CS-AAA,1,", "CS-AAA,2,", "no movable one of this number"),
        ("CS-AAA,1,", "CS-CCC,1,", "no movable one of this number"),
        (
            VISITS,
            VISITS.replace("start", "start,end").replace(":00", ":00,2025-01-10 15:00"),
            "takes 120 min",
        ),
        ("CS-AAA,early", "CS-AAA,ferry", "Give a ferry a new name"),
    ],
)
def test_a_malformed_row_is_named(old, new, words):
    with pytest.raises(InputError, match=words):
        read(FULL).plan_in(edited(old, new))


def test_an_issued_plan_keeps_its_direct_flight_its_ferry_and_its_visit(tmp_path):
    instance = read(FULL, PLAN, now="15:00Z")
    problem = instance.problem
    assert key(problem, "ZZ1-direct") in problem.past
    assert {*problem.extras} == problem.ferries == {key(problem, "NEW1")}
    assert [clock(problem, visit.start) for visit in problem.hangars["CS-AAA"].begun] == ["14:00"]
    assert broken_rules(instance, PLAN) == []
    later = shifted(read(FULL, PLAN, now="15:00Z", cancel="NEW1"), tmp_path / "later")
    assert row_of(later, "NEW1").endswith("ferry and cancelled")
    assert recovery.check(FULL, later).valid


@pytest.mark.parametrize("airport", ["PXO", "LIS"])
def test_a_diverted_flight_stays_so_in_the_next_round(airport, tmp_path):
    first = shifted(read(FULL, divert=f"ZZ4={airport},10:30"), tmp_path / "first")
    assert f"LIS,{airport},2025-01-10T09:00Z,2025-01-10T10:30Z,CS-BBB,diverted" in row_of(
        first, "ZZ4"
    )
    second = shifted(read(FULL, first, now="10:00Z", delay="ZZ3=20min"), tmp_path / "second")
    assert row_of(second, "ZZ4") == row_of(first, "ZZ4")
    assert recovery.check(FULL, first).valid
    assert recovery.check(FULL, second).valid


@pytest.mark.parametrize(
    ("flags", "landing"),
    [({"lift": "I1"}, "FNC,2025-01-10T09:00Z,2025-01-10T10:45Z"), ({"divert": "ZZ4=TFN"}, "TFN")],
)
def test_a_diversion_can_be_lifted_or_corrected(flags, landing, tmp_path):
    first = shifted(read(FULL, divert="ZZ4=PXO,10:30"), tmp_path / "first")
    instance = read(FULL, first, now="10:00Z", **flags)
    assert f"LIS,{landing}" in row_of(shifted(instance, tmp_path / "second"), "ZZ4")
    assert recovery.check(FULL, tmp_path / "second").valid
    assert shifted(read(FULL, tmp_path / "second", now="10:30Z"), tmp_path / "third")
    assert ("no diversion of it is in force" in " ".join(instance.notes)) == ("lift" in flags)


@pytest.mark.parametrize(
    ("name", "now", "end"), [("NEW1", "20:30Z", "OPO"), ("ZZ1-direct", "08:30Z", "MAD")]
)
def test_a_flight_that_is_not_published_can_be_diverted(name, now, end, tmp_path):
    folder = shifted(read(FULL, PLAN, now=now, divert=f"{name}=VGO"), tmp_path / "0")
    for number in "12":
        instance = read(FULL, folder, now=now)
        assert instance.problem.known_flights[key(instance.problem, name)].destination == end
        folder = shifted(instance, tmp_path / number)
        assert ",LIS,VGO," in row_of(folder, name)
        assert recovery.check(FULL, folder).valid


def test_an_issued_flight_to_another_airport_must_be_called_diverted():
    with pytest.raises(InputError, match="It lands flight ZZ4 of 2025-01-10 at OPO"):
        read(FULL, edited("LIS,FNC", "LIS,OPO"), now="10:00Z")
