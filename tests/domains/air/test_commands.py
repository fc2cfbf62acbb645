import csv
import json

import pytest

import recovery
from domains.air.formats.generated import generate
from tests.airlines import TODAY, aircraft, airline, plan, table, write
from tests.lines import recover

QUICK = ("--method", "right-shift")
PLAN_FILES = {
    *("sol_rotations.csv", "sol_itineraries.csv"),
    *("changed_flights.csv", "changed_passengers.csv", "incidents.json"),
}
# Flight 1 lands at 10:40, so flight 2 leaves at 11:10: 3 * 100 + 2 * 40 minutes at 0.05.
LATE = airline(
    "1 AAA BBB 08:00 09:00 a",
    "2 BBB AAA 10:30 11:30 a",
    itineraries=["A 100 3 1:E", "R 100 2 2:E"],
    alt_flights=[f"1 {TODAY} 100"],
)
# The cancelled flight was empty, and would have cost 1,000.
REFUNDED = airline("1 AAA BBB 08:00 09:00 a", alt_flights=[f"1 {TODAY} -1"])


@pytest.fixture
def folder(tmp_path):
    write(LATE, tmp_path / "late")
    return tmp_path


def names(folder):
    return {path.name for path in folder.iterdir()}


def snapshot(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_an_instance_alone_gives_a_summary_a_page_and_a_folder_that_check_accepts(folder):
    done = recover("air", "late/", *QUICK, "--report", "page.html", cwd=folder)

    assert done.returncode == 0
    assert "Flights: 0 on time, 2 delayed, 0 cancelled, 0 swapped, 0 created" in done.stdout
    assert "Passengers: 0 on time, 5 late, 0 stranded, 0 cancelled, 0 re-booked" in done.stdout
    assert "passengers' delay 19 " in " ".join(done.stdout.split())
    assert "<b>5</b> late" in (folder / "page.html").read_text()
    assert names(folder / "late.plan") == PLAN_FILES
    assert "valid and costs 19 points." in recover("check", "late", "late.plan", cwd=folder).stdout


def test_the_plan_may_go_into_the_instances_own_folder(folder):
    before = snapshot(folder)

    answer = json.loads(
        recover("air", ".", "-o", ".", *QUICK, "--json", cwd=folder / "late").stdout
    )

    assert answer["counts"]["passengers"]["late"] == 5
    assert answer["breakdown"]["pax_delay"] == answer["first_plan_breakdown"]["pax_delay"] == 19
    assert answer["lower_bound"] is None or answer["lower_bound"] <= 19
    assert names(folder / "late") == {*LATE, *PLAN_FILES}
    assert snapshot(folder).items() > before.items()
    assert recovery.check(folder / "late", folder / "late").cost == 19


@pytest.mark.slow
@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("air nowhere", "no such folder"),
        ("air late/flights.csv", "Name the folder that holds them all"),
        ("air partial", "position.csv: there is no such file"),
        ("check partial old", "position.csv: there is no such file"),
        ("check late late", "sol_rotations.csv: there is no such file"),
        ("air late -o other", "this is an instance"),
        ("air late -o sol_rotations.csv", "name a folder"),
        ("air late --report late/config.csv", "this is an input"),
        ("air late --start-from old -o old", "this is an input"),
        ("air late --write-model model.lp", "Add --method milp"),
        ("air late --method milp --write-model model.txt", "End it in .lp or .mps"),
        ("generate air -o late", "already there, with other content"),
        ("generate air -o new --airports 2", "--airports: 2 is not allowed"),
    ],
)
def test_bad_input_exits_2_and_changes_nothing(folder, arguments, message):
    write({name: LATE[name] for name in LATE if name != "position.csv"}, folder / "partial")
    write(REFUNDED, folder / "other")
    write(plan(LATE), folder / "old")
    before = snapshot(folder)

    done = recover(*arguments.split(), cwd=folder)

    assert (done.returncode, snapshot(folder)) == (2, before)
    assert message in done.stderr


@pytest.mark.parametrize(
    ("name", "old", "new", "place", "fix"),
    [
        ("flights.csv", "11:30 0", "11:30", 'line 2, field "previous"', "Write: number origin"),
        ("flights.csv", "2 BBB", "2 BBX", 'line 2, field "origin"', 'Did you mean "BBB"?'),
        ("alt_flights.csv", "1 07", "9 07", 'line 1, field "number"', "correct the number"),
        ("rotations.csv", TODAY, "2006-01-07", 'line 1, field "date"', "Write dd/mm/yy"),
    ],
)
def test_a_bad_field_exits_2_with_its_place_and_a_fix(tmp_path, name, old, new, place, fix):
    write(LATE | {name: LATE[name].replace(old, new, 1)}, tmp_path / "bad")

    done = recover("air", "bad", *QUICK, cwd=tmp_path)

    (message,) = done.stderr.splitlines()
    assert done.returncode == 2
    assert f"{name}, {place}: " in message
    assert fix in message


def test_a_maintenance_out_of_reach_exits_3_and_names_the_aircraft(folder):
    due = aircraft("F-STUCK", "AAA", maintenance=f"BBB-{TODAY}-10:30-{TODAY}-12:00-600")
    write(airline("1 AAA BBB 14:00 15:00 F-STUCK", fleet=[due]), folder / "stuck")

    done = recover("air", "stuck", *QUICK, cwd=folder)

    assert done.returncode == 3
    assert "F-STUCK" in done.stderr
    assert not (folder / "stuck.plan").exists()


def test_the_api_takes_texts_and_starts_from_a_better_plan(tmp_path):
    spare = aircraft("b", "BBB")
    files = LATE | {"aircraft.csv": table([aircraft("a", "AAA"), spare])}
    swapped = plan(files, "1 AAA BBB 09:40 10:40 a", "2 b")

    result = recovery.solve(files, method="right-shift", start_from=swapped)

    assert (result.cost, result.counts["flights"]["swapped"]) == (15, 1)
    assert {path.name for path in result.write(tmp_path)} == PLAN_FILES
    assert recovery.check(files, result.plan).cost == recovery.check(files, tmp_path).cost == 15


@pytest.mark.slow
def test_score_takes_the_best_team_and_copes_with_a_negative_cost(folder):
    for name, files in (("set/XA01", LATE), ("set/XA02", REFUNDED), ("B7", REFUNDED)):
        write(files, folder / name)
    best = ["instance,cost,team", "XA01,76,Ann", 'XA01,38,"Bo, Cy"', "XA02,5,Ann", "B7,-1000,Ann"]
    (folder / "best.csv").write_text("\n".join(best))

    done = recover(
        "score", "set", "B7", "-o", "out", "--best-known", "best.csv", *QUICK, cwd=folder
    )

    rows = list(csv.DictReader((folder / "out" / "results.csv").read_text().splitlines()))
    assert [(row["family"], float(row["cost"]), row["ratio"]) for row in rows] == [
        ("XA", 19, "0.5"),
        ("XA", -1000, ""),
        ("B", -1000, ""),
    ]
    assert all(float(row["first_plan_seconds"]) and int(row["peak_mb"]) for row in rows)
    assert "all 3 of 3 0.500 0.500 3 of 3" in " ".join(done.stdout.split())
    assert done.returncode == 0


def test_generate_passes_its_options_on_and_they_override_the_preset(tmp_path):
    options = ["--preset", "medium", "--aircraft", 3, "--seed", 5, "--disruption", "outage"]

    assert recover("generate", "air", "-o", "new", *options, cwd=tmp_path).returncode == 0

    written = {path.name: path.read_text() for path in (tmp_path / "new").iterdir()}
    assert written == generate(5, ["outage"], aircraft=3, airports=35, shuttles=1)


def test_the_example_is_copied_as_a_folder_and_has_a_plan(tmp_path):
    recover("examples", ".", cwd=tmp_path)

    assert recovery.solve(tmp_path / "small-airline", method="right-shift").plan
