"""RAS 2012: the reader, the checker, and the methods that take it."""

import csv
from collections import Counter

import pytest

import recovery
from checkers import ras
from checkers.ras.judge import breakdown
from recovery.text.files import read_text
from tests.shared_data import shared

# At 60 mph a mile takes a minute: 600 s, 120 s beside the siding, and 600 s. The siding takes
# 60 + 360 + 60 s.
LINE = """TERRITORY:\tGenerated
HORIZON:\t120
DEFAULT SPEED on MAIN TRACKS, WEST -> EAST:\t60\tmph
DEFAULT SPEED on MAIN TRACKS, EAST -> WEST:\t60\tmph
MAXIMUM SPEED on SIDINGS, both directions, all trains:\t20\tmph
MAXIMUM SPEED on CROSSOVERS and SWITCHES, both directions, all trains:\t15\tmph
MOW:\tbetween nodes 0 and 1, during the time period between 100 to 110 minutes.
ARC ID (WEST -> EAST, all bidirectional):\t(0,1)\t(1,4)\t(1,2)\t(2,3)\t(3,4)\t(4,5)
TRACKTYPE (Main 0, 1, 2, Switch (SW), Siding (S), Crossover (C)):\t0\t0\tSW\tS\tSW\t0
LENGTH (miles):\t10\t2\t0.25\t2\t0.25\t10
TRAINS:\t2
"""
TRAIN = """HEADER:\t{}
ENTRY TIME (from current time in minutes):\t0
ORIGIN NODE:\t{}
DESTINATION NODE:\t{}
DIRECTION:\t{}BOUND
SPEED MULTIPLIER:\t1
TRAIN LENGTH (miles):\t1
TOB:\t75
HAZMAT (IH: YES or NO):\tNO
SA STATUS AT ORIGIN:\t0
SCHEDULED ARRIVAL (NODE: minutes from current time):\t4:\t20
TERMINAL WANT TIME (WEST or EAST Terminal: minutes from current time):\tEAST:\t60
"""


def territory(folder, *changes):
    text = LINE + TRAIN.format("A1", 0, 5, "EAST") + TRAIN.format("E1", 5, 0, "WEST")
    for old, new in changes:
        text = text.replace(old, new)
    (folder / "line.txt").write_text(text)
    return recovery.read(folder / "line.txt")


def journey(name, nodes, times):
    steps = zip(nodes, nodes[1:], times, times[1:], strict=False)
    movements = [{"arc": f"({a},{b})", "entry": t, "exit": u} for a, b, t, u in steps]
    return {
        "id": name,
        "movements": movements,
        "destination": times[-1] if nodes[-1] in (0, 5) else None,
    }


def meeting(express=(180, 780, 900, 1500), freight=(0, 600, 660, 1021, 1081, 1681)):
    return {
        "trains": [journey("A1", (0, 1, 4, 5), express), journey("E1", (5, 4, 3, 2, 1, 0), freight)]
    }


def test_the_express_takes_the_siding_since_only_standing_is_delay(tmp_path):
    # The train in the siding stops for a second. It leaves the single line at 600 s, so the other
    # may enter that at 900, and waits for 180 s. The express costs $600 an hour, the freight $150.
    instance, cost = territory(tmp_path), (180 * 150 + 600) / 3600

    assert recovery.check(instance, meeting()).cost == pytest.approx((180 * 600 + 150) / 3600)
    for method, params in ("auto", {}), ("reopt", {"objective": "competition"}):
        result = recovery.solve(instance, method=method, params=params, iterations=2000)
        (written,) = result.write(tmp_path / "plan.xml")
        assert recovery.check(instance, written).cost == result.cost == pytest.approx(cost)


@pytest.mark.parametrize(
    ("changes", "given", "rule"),
    [
        ([], meeting(express=(179, 779, 899, 1500)), "separation"),
        ([], meeting(express=(181, 780, 900, 1500)), "running_time"),
        ([], meeting(freight=(0, 600, 660, 1020, 1080, 1680)), "siding_stop"),
        ([], meeting(freight=(0, 600, 660, 5500, 5560, 6160)), "closure"),
        ([], meeting(freight=(-1, 600, 660, 1021, 1081, 1681)), "start"),
        ([("\tNO\n", "\tYES\n")], meeting(), "hazmat"),
        ([("(miles):\t1\n", "(miles):\t2.1\n")], meeting(), "siding_length"),
        ([("\t75", "\t101"), ("A1", "F1")], meeting(), "heavy"),
        (
            [],
            {"trains": [journey("A1", (0, 1), (0, 600)), {"id": "E1", "movements": []}]},
            "horizon",
        ),
        (
            [],
            {"trains": [journey("A1", (1, 4, 5), (0, 120, 720)), {"id": "E1", "movements": []}]},
            "path",
        ),
        ([], {"trains": meeting()["trains"][:1]}, "trains"),
    ],
)
def test_each_rule_can_be_broken(tmp_path, changes, given, rule):
    if rule == "heavy":
        given["trains"][0]["id"] = "F1"

    assert {v.rule for v in recovery.check(territory(tmp_path, *changes), given).violations} == {
        rule
    }


def test_a_train_that_never_starts_stands_until_the_horizon(tmp_path):
    given = {"trains": [{"id": name, "movements": []} for name in ("A1", "E1")]}

    assert recovery.check(territory(tmp_path), given).cost == 2 * (600 + 150)


@pytest.mark.parametrize(
    ("old", "new", "error"),
    [
        ("(3,4)", "(3,1)", "lie in a circle"),
        ("\tS\t", "\tX\t", 'line 9, TRACKTYPE: "X" is not allowed'),
        ("TRAINS:\t2", "TRAINS:\t3", "the file holds 2 trains"),
        ("WESTBOUND", "EASTBOUND", "line 28, DIRECTION: no way leads from node 5"),
        ("TOB:\t75\n", "", 'the line "TOB" is missing'),
        ("nodes 0 and 1", "nodes 0 and 9", "no arc ends at node 9"),
    ],
)
def test_a_fault_is_named_with_its_place(tmp_path, old, new, error):
    with pytest.raises(recovery.InputError) as raised:
        territory(tmp_path, (old, new))
    assert error in str(raised.value)


@pytest.mark.parametrize(
    ("text", "error"),
    [
        ("<solution>\n<trains>", "line 2: broken XML"),
        ("<solution><train id='A1'/></solution>", "<train> does not belong here"),
        ("<!DOCTYPE s [<!ENTITY a 'b'>]><solution/>", "declares no entities"),
        (
            "<solution><trains><train id='A1'><movements><destination entry='nan'/>",
            '"entry" is "nan"',
        ),
    ],
)
def test_a_fault_in_a_plan_is_named(tmp_path, text, error):
    (tmp_path / "plan.xml").write_text(text)

    with pytest.raises(recovery.InputError, match=error):
        recovery.check(territory(tmp_path), tmp_path / "plan.xml")


def test_the_reference_costs_and_verdicts_are_reproduced():
    folder = shared("ras2012")
    for row in csv.DictReader((folder / "reference_costs.csv").read_text().splitlines()):
        path = folder / "instances" / f"{row['instance']}.txt"
        costs = breakdown(
            ras.read_territory("", read_text(path)), ras.read_plan(folder / row["plan"])
        )
        faults = Counter(v.rule for v in recovery.check(path, folder / row["plan"]).violations)

        assert costs == pytest.approx(
            {term: float(row[f"{term}_cost"]) for term in costs}, abs=0.015
        )
        assert sum(costs.values()) == pytest.approx(float(row["recomputed_cost"]), abs=0.015)
        assert faults == Counter(
            hazmat=int(row["hazmat_siding_uses"]), siding_stop=int(row["sidings_without_stop"])
        )


@pytest.mark.parametrize("name", ["TOY", "RDS1", "RDS2", "RDS3"])
def test_the_search_reckons_what_the_checker_does_also_across_the_horizon(name, tmp_path):
    instance = recovery.read(shared("ras2012", "instances", f"{name}.txt"))

    result = recovery.solve(instance, iterations=3000, workers=1)
    (written,) = result.write(tmp_path / "plan.xml")

    assert result.progress[-1][1] == pytest.approx(result.cost, abs=0.05)
    assert (recovery.check(instance, written).cost, result.lower_bound) == (result.cost, None)
    restarted = recovery.solve(instance, method="right-shift", start_from=result.plan)
    assert restarted.cost == result.cost
    assert not recovery.solve(instance, method="right-shift", start_from=written).notes


def test_a_train_cannot_hide_its_way_beyond_the_horizon(tmp_path):
    given = {
        "trains": [journey("A1", (0, 1, 4, 5), (9000, 9000, 0, 600)), {"id": "E1", "movements": []}]
    }

    assert not recovery.check(territory(tmp_path), given).valid


def test_two_closures_on_one_line_are_refused(tmp_path):
    second = "110 minutes. between nodes 4 and 5, during the time period between 0 to 9 minutes."

    with pytest.raises(recovery.InputError, match="not one closure"):
        territory(tmp_path, ("110 minutes.", second))
