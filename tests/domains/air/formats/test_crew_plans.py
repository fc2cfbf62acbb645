"""A plan's table of crews, and the duties that its record carries into the next round."""

import json

import pytest

import recovery
from domains.air.problem.crews.day import standing_of
from recovery.text.errors import InputError
from tests.domains.air.crewed_day import AS_ROSTERED, FLIGHTS, by_hand, crewed, rosters_of

RESERVE_FLIES = AS_ROSTERED.replace("C2", "R1")


def read(issued=None, source=None, **flags):
    return recovery.read(source or crewed(), incidents=flags, issued=issued)


def rewritten(instance, plan):
    """The plan as the product writes it, with its record."""
    return instance.annotate(instance.encode(instance.decode(plan)), None).plan


def reports(instance, crew):
    problem = instance.problem
    return [problem.names.stamp(own.report)[11:16] for own in standing_of(problem, crew).begun]


def test_the_rows_may_be_in_any_order_and_the_past_is_written_too():
    plan = rewritten(read(now="12:00"), by_hand(" ".join(reversed(RESERVE_FLIES.split()))))
    assert rosters_of(plan) == {"C1": "ZZ1 ZZ2", "C3": "ZZ5 ZZ6", "R1": "ZZ3 ZZ4"}
    row = "R1,ZZ3,2025-01-10,operate,LIS,OPO,2025-01-10T14:00Z,2025-01-10T15:00Z"
    assert row in plan["plan_crews.csv"].splitlines()
    assert recovery.check(crewed(), plan).valid


def test_a_created_flight_and_a_partners_flight_that_only_a_crew_takes_are_written():
    partners = "flight,date,origin,destination,departure,arrival,seats,price\n"
    source = crewed(partners=partners + "YY9,2025-01-10,OPO,LIS,20:00Z,21:00Z,9,90\n")
    flights = FLIGHTS + "OUT,2025-01-10,LIS,OPO,18:00Z,19:00Z,CS-AAA,\n"
    instance, plan = read(source=source), by_hand(f"{AS_ROSTERED} R1,YY9,DH R1,OUT", flights)
    written = rewritten(instance, plan)
    assert rosters_of(written)["R1"] == "NEW1 YY9"
    assert "YY9,2025-01-10,deadhead" in written["plan_crews.csv"]
    assert "\nYY9," in written["plan_flights.csv"]
    assert instance.check(written).cost == instance.check(plan).cost > 0
    later = read(written, source, now="17:30")
    assert reports(later, "R1") == ["17:00"]
    assert rosters_of(rewritten(later, written)) == rosters_of(written)


def test_legs_that_share_a_name_are_told_apart():
    source = {name: text.replace("ZZ2", "ZZ1") for name, text in crewed().items()}
    source["rosters.csv"] = source["rosters.csv"].replace("ZZ1\nC1,ZZ1", "ZZ1@LIS\nC1,ZZ1@OPO")
    plan = by_hand(flights=source["flights.csv"])
    plan["plan_bookings.csv"] = "booking,passengers,flights\n"
    instance = read(source=source)
    written = instance.encode(instance.decode(plan))
    assert rosters_of(written)["C1"] == "ZZ1@LIS ZZ1@OPO"
    assert read(source=source).plan_in(written).rosters == instance.problem.told_rosters


def test_a_plan_without_the_table_leaves_the_crews_as_they_were_told(tmp_path):
    assert recovery.check(crewed(), by_hand()).cost == 0
    assert not recovery.check(crewed(), by_hand("")).valid
    second = read(rewritten(read(now="11:30", sick="C2"), by_hand(RESERVE_FLIES)), now="12:00")
    silent = second.annotate(second.plan_data(by_hand()), None).plan
    assert "plan_crews.csv" not in silent
    assert second.check(silent).valid
    files = dict(zip(second.outputs(tmp_path), second.contents(silent), strict=True))
    assert b"R1,ZZ3" in files[tmp_path / "plan_crews.csv"]
    assert reports(read(silent, now="13:10"), "R1") == ["13:00"]


@pytest.mark.parametrize(
    ("row", "fault"),
    [
        ("C1,ZZ11", 'line 8, field "flight": there is no flight "ZZ11". Did you mean "ZZ1"?'),
        ("C1,ZZ3,relief", 'line 8, field "role": "relief" is not allowed.'),
        (",ZZ3", 'line 8, field "crew": it is empty.'),
    ],
)
def test_a_row_that_cannot_be_read_is_named(row, fault):
    with pytest.raises(InputError) as caught:
        recovery.check(crewed(), by_hand(f"{AS_ROSTERED} {row}"))
    assert f"plan_crews.csv, {fault}" in str(caught.value)


def test_an_unknown_crew_breaks_a_rule_and_cannot_have_been_issued():
    plan = by_hand(AS_ROSTERED.replace("C2", "X9"))
    assert "crew_unknown" in {own.rule for own in recovery.check(crewed(), plan).violations}
    with pytest.raises(InputError, match='It has a crew "X9"'):
        read(plan, now="09:00")


def test_a_crew_that_has_reported_stays_so_however_late_its_flight_becomes():
    late = FLIGHTS.replace("14:00Z,15:00Z", "17:00Z,18:00Z")
    late = by_hand(AS_ROSTERED, late.replace("16:00Z,17:00Z", "19:00Z,20:00Z"))
    plan = rewritten(read(now="13:30", delay="ZZ3=3h"), late)
    held = {"report": "2025-01-10T13:00Z", "held_until": "2025-01-10T13:30Z"}
    assert json.loads(plan["incidents.json"])["reportings"]["C2"] == [held]
    for now in "14:00", "16:30", "19:30":
        plan = rewritten(instance := read(plan, now=now), plan)
        assert reports(instance, "C2") == ["13:00"]
        assert reports(read().as_recorded(plan), "C2") == ["13:00"]
        assert recovery.check(crewed(), plan).valid
    warned = rewritten(read(now="12:00", delay="ZZ3=3h"), late)
    assert reports(read(warned, now="16:30"), "C2") == ["16:00"]


@pytest.mark.parametrize(
    "reportings",
    [[], {"C1": 7}, {"C1": [{}]}, {"C1": [{"report": "2025-01-10T07:00", "held_until": 0}]}],
)
def test_damaged_reportings_are_refused(reportings):
    plan = rewritten(read(now="09:30"), by_hand())
    record = json.dumps(json.loads(plan["incidents.json"]) | {"reportings": reportings})
    with pytest.raises(InputError, match="give each crew a list of its duties"):
        read(plan | {"incidents.json": record}, now="10:00")
