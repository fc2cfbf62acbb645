import csv
import gzip
import json
import shutil
import signal
import subprocess
import sys

import pytest

from tests.lines import command, recover


@pytest.fixture
def folder(tmp_path):
    assert recover("examples", tmp_path, cwd=tmp_path).returncode == 0
    return tmp_path


def rows(path):
    return list(csv.DictReader(path.read_text().splitlines()))


def test_an_instance_alone_gives_a_summary_and_three_files(folder):
    done = recover("rail", "single-track.json", cwd=folder)

    assert done.returncode == 0
    assert "costs 3,600" in done.stdout
    assert "Trains: 1 on time, 1 late, 0 cancelled" in done.stdout
    assert "Wrote single-track.plan.json" in done.stdout
    first_call = rows(folder / "single-track.plan.timetable.csv")[0]
    assert (first_call["planned_departure"], first_call["departure"]) == ("23:50", "24:06:30")
    changes = rows(folder / "single-track.plan.changes.csv")
    assert [change["cost"] for change in changes] == ["990", "990", "1620"]


def test_json_is_alone_on_standard_output_and_check_agrees(folder):
    options = ["--json", "--iterations", 2000, "-o", "out/plan.json.gz", "--report", "page.html"]
    solved = json.loads(recover("rail", "displib-loop.json", *options, cwd=folder).stdout)
    checked = recover("check", "displib-loop.json", solved["output"], "--json", cwd=folder)

    assert (solved["status"], solved["stopped_by"]) == ("optimal", "optimal")
    assert json.loads(checked.stdout)["cost"] == solved["cost"] == sum(solved["breakdown"].values())
    assert sum(solved["first_plan_breakdown"].values()) == solved["first_plan_cost"]
    written = json.loads(gzip.decompress((folder / "out/plan.json.gz").read_bytes()))
    assert written["objective_value"] == solved["cost"]
    assert f"costs {solved['cost']:,}" in (folder / "page.html").read_text()


def test_check_exits_1_and_names_the_rule(folder):
    (folder / "plan.json").write_text(
        '{"format": "recover-timetable-plan", "version": 1, "trains": []}'
    )

    done = recover("check", "single-track.json", "plan.json", "--json", cwd=folder)

    assert done.returncode == 1
    assert {found["rule"] for found in json.loads(done.stdout)["violations"]} == {"trains"}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("rail nowhere.json", "no such file"),
        ("rail broken.json", "broken.json, line 2, column 1: broken JSON"),
        ("rail single-track.json -o single-track.json", "this is an input"),
        ("rail single-track.json -o valley-line.json", "this is an instance"),
        ("rail single-track.json --time-limit soon", "not a valid float"),
        ("rail single-track.json --report single-track.plan.json", "two outputs"),
        ("rail single-track.json -o plan.csv", "name the JSON plan"),
        ("rail single-track.json --method serach", 'Did you mean "search"?'),
        ("rail single-track.json --param heat=warm", "Give a number"),
        ("rail single-track.json --param hat=2", 'Did you mean "heat"?'),
        ("rail single-track.json --time-limit nan", "--time-limit"),
        ("rail single-track.json --workers 0", "--workers"),
        ("rail single-track.json --start-from broken.json", "broken JSON"),
        ("rail single-track.json --write-model model.lp", "has no model to write"),
        ("check single-track.json displib-loop.json", "displib-loop.json"),
        ("score single-track.json -o out --best-known twice.csv", "is listed twice"),
        ("score single-track.json -o out --best-known broken.json", 'lacks "name"'),
    ],
)
def test_bad_input_exits_2_and_changes_nothing(folder, arguments, message):
    (folder / "broken.json").write_text('{"trains": [],\n}')
    (folder / "twice.csv").write_text("name,cost\nsingle-track,1\nsingle-track,2")
    before = {path: path.read_bytes() for path in folder.rglob("*.*")}

    done = recover(*arguments.split(), "--json", cwd=folder)

    assert done.returncode == 2
    assert message in done.stderr
    assert message in json.loads(done.stdout)["error"]
    assert {path: path.read_bytes() for path in folder.rglob("*.*")} == before


def test_no_plan_exits_3_and_writes_nothing(folder):
    instance = json.loads((folder / "single-track.json").read_text())
    instance["incidents"] = [{"type": "closed_platform", "station": "Brook", "from": "23:59"}]
    (folder / "closed.json").write_text(json.dumps(instance))

    done = recover("rail", "closed.json", cwd=folder)

    assert done.returncode == 3
    assert "proven" in done.stderr
    assert "Local" in done.stderr or "Express" in done.stderr
    assert not list(folder.glob("closed.plan*"))


@pytest.mark.slow
@pytest.mark.parametrize("sent", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_writes_the_best_plan_so_far(folder, sent):
    endless = command("rail", "valley-line.json", "--method=search", "--time-limit=3000", "--json")
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(endless, cwd=folder, **pipes) as process:
        next(line for line in process.stderr if "best so far" in line)
        process.send_signal(sent)
        answer = json.loads(process.communicate(timeout=300)[0])

    assert (process.returncode, answer["stopped_by"]) == (0, "interrupt")
    assert recover("check", "valley-line.json", answer["output"], cwd=folder).returncode == 0


def test_a_limit_too_short_for_anything_asks_for_more_time(folder):
    done = recover("rail", "valley-line.json", "--time-limit", 0.01, "--json", cwd=folder)

    answer = json.loads(done.stdout)
    assert (done.returncode, answer["status"], answer["stopped_by"]) == (3, "unknown", "time_limit")
    assert "Allow more time" in answer["reason"]


@pytest.mark.slow
def test_score_judges_each_instance_and_goes_on_after_a_bad_one(folder):
    (folder / "bad.json").write_text("[")
    (folder / "valley-line.json").unlink()
    (folder / "blocked-line.json").unlink()
    shutil.rmtree(folder / "small-airline")
    shutil.rmtree(folder / "small-roadef")
    (folder / "small-junction.json").unlink()
    shutil.rmtree(folder / "own-schedule")
    (folder / "best.csv").write_text("name;family;best_known\r\nsingle-track;small;1800,0\r\n")
    options = ["-o", "out", "--iterations", 2000, "--best-known", "best.csv"]

    done = recover("score", ".", *options, cwd=folder)

    results = {row["instance"]: row for row in rows(folder / "out" / "results.csv")}
    statuses = {name: row["status"] for name, row in results.items()}
    assert statuses == {"bad": "bad_input", "displib-loop": "optimal", "single-track": "optimal"}
    assert (results["single-track"]["cost"], results["single-track"]["ratio"]) == ("3600", "2.0")
    assert "2.000" in done.stdout
    assert done.returncode == 2


def test_examples_leaves_an_edited_file_alone(folder):
    (folder / "valley-line.json").write_text("mine")

    assert recover("examples", ".", cwd=folder).returncode == 2
    assert (folder / "valley-line.json").read_text() == "mine"


def test_methods_lists_parameters_and_formats(tmp_path):
    listed = recover("methods", cwd=tmp_path).stdout

    assert "right-shift  (formats: displib, timetable, junction, ras, station, elizabeth)" in listed
    assert "--param heat=1" in listed


def test_help_imports_no_heavy_library():
    timed = [sys.executable, "-X", "importtime", "-m", "recovery", "--help"]
    done = subprocess.run(timed, capture_output=True, text=True)

    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "click" in imported
    assert not imported & {"jinja2", "llvmlite", "numpy", "ortools", "polars", "pydantic", "rich"}
