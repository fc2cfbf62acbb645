"""Whole rounds of a day with crews: by the Python API, the command, the database and the server."""

import io
import json
import zipfile

import pytest
from click.testing import CliRunner

import recovery
from recovery.cli.main import recover
from tests.airlines import write
from tests.domains.air.crewed_day import crewed, rosters_of
from tests.servers import serving

BUDGET = {"iterations": 2000, "workers": 1}
PUBLISHED = {"C1": "ZZ1 ZZ2", "C2": "ZZ3 ZZ4", "C3": "ZZ5 ZZ6"}
WITH_RESERVE = {"C1": "ZZ1 ZZ2", "C3": "ZZ5 ZZ6", "R1": "ZZ3 ZZ4"}
SHORT_DUTIES = "rule,value\nbased_on,easa\nduty_period,8:00\nextension,0:00\n"
"""C1, which has reported at 07:00, cannot take over from C2."""
DAY = crewed(settings="setting,value\nend,2025-01-10T23:00Z\n", crew_limits=SHORT_DUTIES)


def solved(before=None, **flags):
    flags = {name.replace("_", "-"): text for name, text in flags.items()}
    instance = recovery.read(DAY, incidents=flags, issued=before and before.plan)
    result = recovery.solve(instance, **BUDGET)
    assert recovery.check(DAY, result.plan).cost == result.cost is not None
    return result


def leaves(result, flight):
    rows = (row.split(",") for row in result.plan["plan_flights.csv"].splitlines())
    return next(row[4][11:16] for row in rows if row[0] == flight)


def report(result, crew):
    return json.loads(result.plan["incidents.json"])["reportings"][crew][0]["report"][11:16]


def test_a_reserve_that_was_called_stays_called():
    first = solved(now="11:30", sick="C2")
    assert rosters_of(first.plan) == WITH_RESERVE
    # A new call at 12:50 would have it report at 13:50, and ZZ3 leave at 14:50.
    second = solved(first, now="12:50", delay="ZZ6=10min")
    assert (rosters_of(second.plan), leaves(second, "ZZ3")) == (WITH_RESERVE, "14:00")
    third = solved(second, now="13:20", lift="I1")
    assert (rosters_of(third.plan), report(third, "R1")) == (WITH_RESERVE, "13:00")


def test_a_crew_that_is_well_again_in_time_gets_its_flights_back():
    back = solved(solved(now="09:30", sick="C2"), now="10:30", lift="I1")
    assert (rosters_of(back.plan), back.cost) == (PUBLISHED, 0)


def test_a_flight_waits_for_its_late_crew_whose_duty_begins_when_it_arrives():
    first = solved(now="12:55", late_crew="C2=20min")
    assert (rosters_of(first.plan), leaves(first, "ZZ3")) == (PUBLISHED, "14:20")
    second = solved(first, now="13:05", late_crew="C2=25min")  # than 13:00, as before
    assert leaves(second, "ZZ3") == "14:25"
    assert report(solved(second, now="15:30"), "C2") == "13:25"


def test_a_crew_out_of_hours_at_an_outstation_is_relieved():
    result = solved(now="11:30", out_of_hours="C2,15:30")
    assert "ZZ4" not in rosters_of(result.plan).get("C2", "")
    assert "ZZ4" in rosters_of(result.plan)["R1"]


def test_a_pinned_crew_stays_until_its_pin_is_lifted():
    first = solved(now="09:30", pin="ZZ3,crew=R1")
    assert "R1,ZZ3,2025-01-10,operate" in first.plan["plan_crews.csv"]
    assert first.pin_cost == first.cost > 0
    second = solved(first, now="10:00")
    assert rosters_of(second.plan) == rosters_of(first.plan)
    assert rosters_of(solved(second, now="10:30", lift="P1").plan) == PUBLISHED


def test_the_command_takes_the_flags_and_the_database_keeps_the_crews(tmp_path, monkeypatch):
    def run(words):
        done = CliRunner().invoke(recover, [*words.split(), "--json"], catch_exceptions=False)
        assert done.exit_code == 0, done.output
        return json.loads(done.stdout)

    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("RECOVER_DB", "runs.sqlite")
    write(DAY, tmp_path / "day")
    solve = "air day --iterations 2000 --workers 1"
    run(f"{solve} --now 11:30 --out-of-hours C2 -o first")
    second = run(f"{solve} --start-from first --now 12:30 --late-crew C3=10min -o second")
    assert [own["flag"] for own in second["incidents"]] == ["out-of-hours", "late-crew"]
    assert [own["typed"] for own in second["incidents"]] == ["", "C3=10min"]
    assert run("runs show 2")["result"]["margins"] == second["margins"] != []
    exported = run("runs export 2 -o out")
    assert run(f"check {' '.join(exported['check'])}")["cost"] == second["cost"]
    kept, written = (tmp_path / name / "plan_crews.csv" for name in ("out/day.plan", "second"))
    assert rosters_of({kept.name: kept.read_text()}) == WITH_RESERVE
    assert kept.read_bytes() == written.read_bytes()


@pytest.mark.slow
def test_the_server_plans_again_with_crews(tmp_path):
    with serving(tmp_path) as client:
        day = client.open(data=DAY)
        client.solve(day, incidents={"now": ["11:30"], "sick": ["C2"]})
        run = client.solve(day, incidents={"now": ["13:20"]}, start_from={"run": 1})
        assert "R1" in {margin["who"] for margin in run["result"]["margins"]}
        files = zipfile.ZipFile(io.BytesIO(client.get("/v1/runs/2/files").content))
        plan = {name.rpartition("/")[2]: files.read(name).decode() for name in files.namelist()}
        assert rosters_of(plan) == WITH_RESERVE
        assert "R1" in json.loads(plan["incidents.json"])["reportings"]
        assert client.post("/v1/checks", json={"instance": day, "plan": {"run": 2}}).json()["valid"]
