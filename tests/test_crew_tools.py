"""The tools that make days with crews."""

import runpy
from datetime import UTC
from functools import cache
from pathlib import Path

import pytest
from click.testing import CliRunner

import recovery
from domains.air.problem.entities import DAY
from domains.air.problem.facts import Absence, CapacityCut, Delay, Outage
from domains.air.problem.zones import iso
from tests.shared_data import shared

ROOT = Path(__file__).parents[1]
KINDS = {"late": Delay, "sick": Absence, "grounded": Outage, "closed": CapacityCut}
# Every day, legs 0 and 1 are a round trip from BASE1, and leg 2 leaves it for good.
LEGS = (
    ("BASE1", "12:00", "AIR1", "13:00"),
    ("AIR1", "13:40", "BASE1", "15:00"),
    ("BASE1", "16:00", "AIR2", "17:00"),
)
ROSTERS = """Solution = {
schedule 1 EMP001 (BASE1) : LEG_01_0--->LEG_01_1--->POST_PAIRING--->LEG_02_0--->PAL_LEG_02_1--->
LEG_03_0--->LEG_03_1--->LEG_04_0--->LEG_04_1--->AST_Vacation_1--->LEG_05_0--->LEG_05_1;
schedule 2 EMP002 (BASE1) : LEG_01_2--->LEG_01_9--->TDH_AGR_02_0--->TDH_LEG_02_1--->LEG_02_2
--->LEG_02_9--->LEG_04_2;
schedule 3 EMP003 (BASE1) : VACATION--->LEG_05_2;
};"""


@cache
def tool(name):
    return runpy.run_path(str(ROOT / "tools" / name))["main"]


def run(name, *words):
    return CliRunner().invoke(tool(name), list(map(str, words)), catch_exceptions=False)


@pytest.fixture
def fleet(tmp_path):
    folder = tmp_path / "instance4" / "instance4"
    folder.mkdir(parents=True)
    for day in range(1, 6):
        on = f"2000-01-{day:02}"
        rows = [
            f"LEG_{day:02}_{n} , {origin} , {on} , {leaves} , {destination} , {on} , {lands}"
            for n, (origin, leaves, destination, lands) in enumerate(LEGS)
        ]
        (folder / f"day_{day}.csv").write_text("\r\n".join(["#leg_nb , airport_dep", *rows, ""]))
    (folder / "solution_0.txt").write_text(ROSTERS)
    return folder


def test_a_month_is_cut_to_three_days(fleet, tmp_path):
    done = run("gerad-days", fleet.parent, "-o", tmp_path, "--first-day", 2)

    instance = recovery.read(tmp_path / "gerad4-quiet")
    problem, crewing = instance.problem, instance.problem.crewing
    first, second = crewing.crews["EMP001"], crewing.crews["EMP002"]
    assert "no day has LEG_01_9, LEG_02_9" in done.output
    assert list(crewing.crews) == ["EMP001", "EMP002", "R1", "R2", "R3"]
    # Each day's aircraft stays at AIR2.
    assert (len(problem.flights), len(problem.aircraft)) == (9, 3)
    # From 12:00 to 15:00, with 60 + 80 minutes in the air.
    assert [(work.duty, work.flying) for work in first.history] == [(180, 140)]
    assert iso(first.next_report, UTC) == "2000-01-05T12:00Z"
    # The missing leg breaks the second roster, so LEG_04_2 has no crew, like LEG_03_2.
    assert [(problem.names.label(key), rides) for key, rides in crewing.rosters["EMP002"]] == [
        ("LEG_02_0", True),
        ("LEG_02_1", True),
        ("LEG_02_2", False),
    ]
    assert iso(second.next_report, UTC) == "2000-01-04T16:00Z"
    assert len(instance.flaws) == 2


@pytest.mark.parametrize(
    ("file", "text", "message"),
    [
        ("day_2.csv", "#\nLEG_02_0, BASE1, 2000-01-02, noon", "day_2.csv, line 2: the leg cannot"),
        ("day_2.csv", "#\nBASE1, AIR1", "day_2.csv, line 2: it is no leg"),
        ("day_6.csv", "LEG_01_0,A,2000-01-06,10:00,B,2000-01-06,11:00", "LEG_01_0 comes twice"),
        ("day_6.csv", "LEG_06_0,A,2000-01-06,10:00,B,2000-01-06,09:00", "does not land after"),
        ("solution_0.txt", "Solution = {};", "it has no roster"),
        ("solution_0.txt", "schedule 1 E (BASE1) : LEG_02_0;", "--first-day: no crew flies"),
    ],
)
def test_a_bad_fleet_is_refused(fleet, tmp_path, file, text, message):
    (fleet / file).write_text(text)

    done = run("gerad-days", fleet, "-o", tmp_path / "out", "--first-day", 2)

    assert (done.exit_code, message in done.output) == (1, True)
    assert not (tmp_path / "out").exists()


def test_a_real_fleet_keeps_its_limits_and_gets_four_incidents(tmp_path):
    run("gerad-days", shared("crews/gerad/instance1"), "-o", tmp_path)

    quiet = recovery.read(tmp_path / "gerad1-quiet")
    assert (list(quiet.flaws), list(quiet.problem.facts)) == ([], [])
    for name, kind in KINDS.items():
        problem = recovery.read(tmp_path / f"gerad1-{name}").problem
        assert set(map(type, problem.facts)) == {kind}
        assert problem.start < quiet.problem.start + 1.5 * DAY
        assert (problem.flights, problem.crewing) == (quiet.problem.flights, quiet.problem.crewing)


def test_crews_are_added_to_a_day_once(tmp_path):
    day = ROOT / "instances" / "air" / "own-schedule"

    run("add-crews", day, "-o", tmp_path / "crewed")
    again = run("add-crews", tmp_path / "crewed", "-o", tmp_path / "twice")

    before, after = recovery.read(day), recovery.read(tmp_path / "crewed")
    assert (after.problem.crewing.rules.name, list(after.flaws)) == ("faa", [])
    for part in ("flights", "aircraft", "itineraries", "facts", "prices", "routes"):
        assert getattr(after.problem, part) == getattr(before.problem, part)
    assert "it has crews already" in again.output
