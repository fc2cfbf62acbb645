"""Broken rotations and dirty defaults: what is made of them, and how `validate` lists them."""

import json
import random
from datetime import UTC

import pytest

import recovery
from domains.air.problem.zones import iso
from tests import inputs
from tests.domains.air.schedules import converted, settings, tables
from tests.shared_data import shared

HEADING = "flight,origin,destination,departure,arrival,aircraft,date,passengers\n"
OUT = "1,LIS,MAD,08:00,09:15,T1"
FLEET = "aircraft,model,seats\nT1,A320,174\n"


def schedule(*flights, rules="airline", **others):
    rows = "".join(f"ZZ{flight},2025-01-10,100\n" for flight in flights)
    usual = {"aircraft": FLEET, "settings": settings(time_zone="UTC", rules=rules)}
    return tables(flights=HEADING + rows, **usual | others)


def again_at(hour, minutes="00"):
    return f"2,LIS,MAD,{hour:02}:{minutes},{hour + 1}:{int(minutes) + 15},T1"


def assumed(instance):
    problem = instance.problem
    return [
        (problem.names.label(key), iso(own.departure, UTC)[11:16], own.duration)
        for key, own in problem.flights.items()
        if problem.terms(key).is_assumed
    ]


def cost(instance, method="right-shift"):
    return recovery.solve(instance, method=method, workers=1, iterations=2000).cost


CURFEW = "airport,start,end\nLIS,10:30,11:30\n"
HANGAR = "aircraft,airports,start,end\nT1,MAD,2025-01-10 09:30,2025-01-10 11:00\n"
PARTNER = """flight,date,origin,destination,departure,arrival,seats,price
YY1,2025-01-10,X1,X2,09:00,10:00,9,200
"""


@pytest.mark.parametrize(
    ("onward", "others", "leaves", "minutes"),
    [
        (again_at(14), {}, "09:45", 75),
        (again_at(10, "40"), {}, "09:20", 75),
        (again_at(10), {}, "09:15", 45),
        (again_at(14), {"curfews": CURFEW}, "10:15", 75),
        (again_at(14), {"maintenance": HANGAR}, "11:00", 75),
    ],
    ids=["ample", "short turns", "squeezed", "curfew", "maintenance"],
)
def test_a_gap_is_bridged_so_that_nothing_changes(onward, others, leaves, minutes, tmp_path):
    instance = recovery.read(schedule(OUT, onward, **others))
    assert assumed(instance) == [("GAP1", leaves, minutes)]
    assert cost(instance) == 0
    (note,) = (note for note in instance.notes if "GAP1" in note)
    back = converted(instance, "csv", tmp_path / "copy")
    assert (back.problem, note in back.notes) == (instance.problem, True)


def test_a_tail_in_two_places_at_once_gets_a_double(tmp_path):
    instance = recovery.read(schedule(OUT, "2,OPO,FAO,09:00,10:00,T1", "3,MAD,LIS,10:00,11:15,T1"))
    tails = [flight.aircraft for flight in instance.problem.flights.values()]
    assert (tails, assumed(instance), cost(instance)) == (["T1", "T1-assumed", "T1"], [], 0)
    back = converted(instance, "json", tmp_path / "copy.json")
    assert back.problem == instance.problem
    assert [flaw.kind for flaw in (*instance.flaws, *back.flaws)] == ["double", "double"]


def test_the_challenges_rules_bridge_nothing():
    instance = recovery.read(schedule(OUT, again_at(14), rules="challenge"))
    assert (assumed(instance), [flaw.kind for flaw in instance.flaws]) == ([], ["gap"])


def test_one_short_stay_does_not_become_the_turn_round(tmp_path):
    files = schedule(OUT, "2,MAD,LIS,09:20,10:35,T1", again_at(11, "15").replace("2,", "3,", 1))
    instance = recovery.read(files)
    (flaw,) = instance.flaws
    assert flaw.problem == (
        "T1 stands only 5 min before ZZ2. On its other stays it is taken to need 30 min."
    )
    assert cost(instance) == 0
    assert converted(instance, "csv", tmp_path / "copy").problem == instance.problem

    late = recovery.read(files, incidents={"delay": "ZZ1=20min"})
    plan = late.plan_in(recovery.solve(late, method="right-shift").plan)
    # ZZ2 leaves 5 min after 09:35, and lands at 10:55. ZZ3 leaves 30 min later.
    assert [iso(own.departure, UTC)[11:16] for own in plan.flights] == ["08:20", "09:40", "11:25"]


DIRTY = schedule(
    *(OUT, again_at(12), again_at(16).replace("2,", "3,", 1)),
    *("4,LIS,OPO,08:00,09:00,T2", "5,OPO,LIS,08:50,09:50,T2", "6,LIS,OPO,10:10,11:10,T2"),
    *("7,LIS,FAO,08:00,08:45,T3", "8,FAO,LIS,08:45,08:50,T3"),
    aircraft="aircraft,model,seats,turn_round_minutes,airport\n"
    "T1,A320,174\nT2,A320,174,40\nT3,A320,174,,OPO\n",
)


def test_validate_lists_every_flaw_with_its_row(tmp_path):
    for name, text in DIRTY.items():
        (tmp_path / name).write_text(text)
    listed = json.loads(inputs.run("validate", tmp_path, "--json").stdout)["flaws"]
    assert [(own["kind"], own["where"].removeprefix(f"{tmp_path}/")) for own in listed] == [
        ("start", 'aircraft.csv, line 4, field "airport"'),
        ("gap", 'flights.csv, line 3, field "origin"'),
        ("gap", 'flights.csv, line 4, field "origin"'),
        ("overlap", 'flights.csv, line 6, field "departure"'),
        ("short stay", 'flights.csv, line 7, field "departure"'),
        ("turn-round", 'flights.csv, line 9, field "departure"'),
        ("duration", 'flights.csv, line 9, field "arrival"'),
    ]
    done = inputs.run("validate", tmp_path)
    assert (done.exit_code, done.output.count("GAP1")) == (1, 1)
    assert done.output.endswith("can be solved, but has 7 flaws.\n")


def test_the_notes_give_one_flaw_of_each_kind_in_any_situation():
    notes = recovery.read(DIRTY, incidents={"delay": ["ZZ1=5min"]}).notes
    (note,) = (note for note in notes if "GAP" in note)
    assert note.startswith("No flight takes T1 from MAD to LIS for ZZ2.")
    assert note.endswith("There are 2 such flaws, which `recover validate` lists.")


def test_a_duration_is_judged_by_its_route_where_positions_are_unknown():
    flights = "1,X1,X2,06:00,07:00,T1", "2,X2,X1,08:00,08:05,T1", "3,X1,X2,10:00,11:00,T1"
    (flaw,) = recovery.read(schedule(*flights)).flaws
    assert flaw.problem == (
        "ZZ2 takes 5 min from X2 to X1, where another takes 60. "
        "So would a flight that a plan creates there."
    )


@pytest.mark.slow
@pytest.mark.parametrize("method", ["right-shift", "auto"])
def test_taps_day_with_a_missing_leg_needs_no_change(method):
    instance = recovery.read(shared("airlines", "tap-2009-09-18"))
    assert (len(assumed(instance)), cost(instance, method)) == (1, 0)


@pytest.mark.parametrize("seed", range(8))
def test_no_flight_is_cancelled_however_the_tails_are_mixed_up(seed, tmp_path):
    rng, flights = random.Random(seed), []
    for number in range(1, 9):
        (here, there), leaves = rng.sample(["X1", "X2", "X3", "X4"], 2), rng.randrange(6, 20)
        flights.append(f"{number},{here},{there},{leaves}:00,{leaves}:50,T{number % 2 + 1}")
    instance = recovery.read(schedule(*flights, aircraft=FLEET + "T2,A320,174\n", partners=PARTNER))
    plan = instance.plan_in(recovery.solve(instance, method="right-shift").plan)
    assert all(flight.aircraft for flight in plan.flights)
    assert converted(instance, "csv", tmp_path / "copy").problem == instance.problem


def _hangar(airport, start, end, flying=""):
    row = f"T1,{airport},2025-01-{start},2025-01-{end},{flying}\n"
    return {"maintenance": "aircraft,airports,start,end,flying_minutes\n" + row}


@pytest.mark.parametrize(
    ("rules", "found"),
    [
        ({"curfews": "airport,start,end\nMAD,10:15,10:30\n"}, ["curfew ZZ1 lands at MAD"]),
        ({"curfews": "airport,start,end\nMAD,23:00,10:15\n"}, []),
        ({"curfews": "airport,start,end\nMAD,10:00,11:00\n"}, ["curfew ZZ1", "curfew ZZ2 leaves"]),
        ({"airports": "airport,movements\nMAD,1\n"}, ["limit are 2 and their limit is 1"]),
        ({"airports": "airport,movements,stands\nMAD,2,1\n"}, []),
        ({"airports": "airport,stands\nMAD,0\n"}, ['stands 1 aircraft and "stands" for 0']),
        (_hangar("LIS", "10 09:00", "10 10:00"), ["maintenance maintenance.csv, line 2"]),
        (_hangar("LIS", "10 12:00", "10 13:00", 149), ["maintenance T1 cannot have"]),
        (_hangar("LIS", "10 12:00", "10 13:00", 150), []),
    ],
)
def test_a_standing_rule_that_the_published_day_breaks_is_a_flaw(rules, found):
    """A curfew is in Madrid's time, an hour after the flights'."""
    flaws = recovery.read(schedule(OUT, "2,MAD,LIS,09:55,11:10,T1", **rules)).flaws
    assert [flaw.kind for flaw in flaws] == [text.split()[0] for text in found]
    for flaw, text in zip(flaws, found, strict=True):
        assert text.partition(" ")[2] in str(flaw)


@pytest.mark.parametrize(
    ("hangar", "is_kept"),
    [
        (_hangar("LIS", "10 15:15", "10 20:00"), True),
        (_hangar("LIS", "10 15:16", "10 20:00"), False),
        (_hangar("MAD", "11 15:15", "11 20:00"), True),
        (_hangar("MAD", "11 15:16", "11 20:00"), False),
        (_hangar("MAD", "13 15:16", "13 20:00", 600), True),
    ],
)
def test_the_maintenance_of_a_later_day_is_left_out(hangar, is_kept):
    """The window ends at 15:15, with the aircraft at MAD."""
    instance = recovery.read(schedule(OUT, **hangar))
    assert bool(instance.problem.aircraft["T1"].maintenance) == is_kept
    assert ("is left out" in " ".join(instance.notes)) != is_kept
