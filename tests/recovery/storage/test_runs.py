import json
import os
import shutil
import sqlite3
import tempfile
from contextlib import closing, contextmanager
from pathlib import Path

import pytest
from click.testing import CliRunner

from recovery.cli.main import recover as command
from recovery.storage import files
from tests.inputs import airline, as_folder

SHORT = ("--method", "search", "--iterations", 1000, "--workers", 1)
"""Not `auto`, which gives its proofs some seconds, and so depends on the machine's load."""


def recover(*words, status=0):
    done = CliRunner().invoke(command, list(map(str, words)), catch_exceptions=False)
    assert done.exit_code == status, done.output
    return done


def data(*words, **expected):
    return json.loads(recover(*words, "--json", **expected).stdout)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("RECOVER_DB", "runs.sqlite")
    recover("examples", "own")


def test_runs_are_listed_shown_and_compared_after_the_files_are_gone():
    best = data("rail", "own/single-track.json", *SHORT, "--alternatives", 1)
    pinned = data("rail", "own/single-track.json", *SHORT, "--pin", "Local@Alder=24:10")
    shutil.rmtree("own")

    listed = data("runs", "list")["runs"]
    assert [(run["id"], run["cost"]) for run in listed] == [(2, pinned["cost"]), (1, 3600)]
    assert "--pin Local@Alder=24:10" in recover("runs", "list").stdout
    assert "costs 3,600" in recover("runs", "show", 1).stdout
    kept = data("runs", "show", 2)["result"]
    assert all(
        kept[name] == pinned[name] for name in kept.keys() - {"seconds", "first_plan_seconds"}
    )
    assert data("runs", "compare", 1, 2)["difference"] == pinned["pin_cost"] > 0
    assert data("runs", "compare", 1, "1.1")["b"]["cost"] == best["alternatives"][0]["cost"]


@pytest.mark.parametrize(
    ("domain", "name", "news"),
    [
        ("rail", "single-track.json", ["--now=24:00", "--delay=Local@Brook=30min"]),
        ("air", "own-schedule", ["--delay=XQ104=30min"]),
        ("air", "small-roadef", []),
        ("air", "small-airline", ["--sick=C7"]),
    ],
)
def test_an_export_holds_all_that_the_checker_needs(domain, name, news):
    recover(domain, f"own/{name}", *SHORT, "-o", "first")
    start = ["--start-from=first"] * ("--now=24:00" in news)
    solved = data(domain, f"own/{name}", *SHORT, *news, *start, "-o", "second")
    shutil.rmtree("own")

    exported = data("runs", "export", solved["run"], "-o", "out")

    assert data("check", *exported["check"])["cost"] == solved["cost"]
    assert "already there" in recover("runs", "export", 1, "-o", "out", status=2).stderr


@pytest.mark.parametrize(
    "database", ["own/valley-line.json", "own", "plan.json", "own/valley-line.json/x"]
)
def test_a_database_that_cannot_be_used_is_refused_before_solving(database):
    before = Path("own/valley-line.json").read_bytes()
    done = recover("rail", "own/single-track.json", "--db", database, "-o", "plan.json", status=2)

    assert done.stderr.startswith(f"Error: {database}: ")
    assert not Path("plan.json").exists()
    assert Path("own/valley-line.json").read_bytes() == before


def test_a_database_that_fails_after_solving_costs_no_plan(monkeypatch):
    def disk_full(*_):
        raise sqlite3.OperationalError("database or disk is full")

    monkeypatch.setattr(files, "put_data", disk_full)
    solved = data("rail", "own/single-track.json", *SHORT)

    assert solved["run"] is None
    assert "The run was not kept" in solved["notes"][-1]
    assert data("check", "own/single-track.json", solved["output"])["cost"] == 3600


def test_what_is_not_kept_is_named():
    assert "no such database" in recover("runs", "list", status=2).stderr
    assert not Path("runs.sqlite").exists()
    recover("rail", "own/single-track.json", *SHORT)
    recover("rail", "own/displib-loop.json", *SHORT)

    assert "run 3: there is no such run" in recover("runs", "show", 3, status=2).stderr
    assert "no alternative 4" in recover("runs", "compare", 1, "1.4", status=2).stderr
    assert "different instances" in recover("runs", "compare", 1, 2, status=2).stderr


def test_a_cost_and_a_seed_beyond_63_bits_are_kept():
    # The train cannot end before second 10^7, and each second costs 10^12.
    operations = [{"min_duration": 10**7, "successors": [1]}, {"min_duration": 0, "successors": []}]
    delay = {"type": "op_delay", "train": 0, "operation": 1, "coeff": 10**12}
    Path("dear.json").write_text(json.dumps({"trains": [operations], "objective": [delay]}))

    assert data("rail", "dear.json", *SHORT, "--seed", 2**64 - 1)["run"] == 1

    shown = data("runs", "show", 1)
    assert (shown["result"]["cost"], shown["settings"]["seed"]) == (10**19, 2**64 - 1)
    assert "10,000,000,000,000,000,000" in recover("runs", "list").stdout


@contextmanager
def read_only_copy(names):
    """Permissions do not bind root, who is someone else meanwhile."""
    with tempfile.TemporaryDirectory() as folder:
        for name in names:
            Path(shutil.copy(name, folder)).chmod(0o444)
        Path(folder).chmod(0o555)
        user = os.getuid()
        os.setresuid(*[user or 65534] * 2, user)
        try:
            yield Path(folder)
        finally:
            os.setresuid(user, user, user)


@pytest.mark.parametrize("beside", [(), ("-wal",), ("-wal", "-shm")])
def test_runs_are_listed_and_shown_on_a_read_only_disk(beside):
    recover("rail", "own/single-track.json", *SHORT)
    recover("runs", "list")  # loads what another user may not read
    with closing(sqlite3.connect("runs.sqlite")) as other:
        if beside:  # while it is open, the second run is only in the log
            other.execute("SELECT * FROM runs").fetchall()
        recover("rail", "own/single-track.json", *SHORT)

        with read_only_copy(f"runs.sqlite{suffix}" for suffix in ("", *beside)) as disk:
            listed = data("runs", "list", "--db", disk / "runs.sqlite")["runs"]
            shown = recover("runs", "show", 2, "--db", disk / "runs.sqlite").stdout

    assert [run["id"] for run in listed] == [2, 1]
    assert "costs 3,600" in shown


def test_a_run_is_shown_in_brief_where_there_is_no_temporary_folder(monkeypatch):
    recover("rail", "own/single-track.json", *SHORT)
    monkeypatch.setattr(tempfile, "tempdir", "/dev/null/none")

    shown = recover("runs", "show", 1)

    assert "costs 3,600" in shown.stdout
    assert "TMPDIR" in shown.stderr


def as_stored_by_version_1(*statements):
    with closing(sqlite3.connect("runs.sqlite", isolation_level=None)) as connection:
        later = connection.execute(
            "SELECT 'DROP ' || type || ' IF EXISTS ' || name FROM sqlite_master"
            " WHERE name GLOB 'shift*' OR name GLOB '*_by_*'"
        )
        for statement in *statements, *(own for (own,) in later), "PRAGMA user_version = 1":
            connection.execute(statement)


def test_an_old_run_is_read_in_the_code_page_that_it_had():
    as_folder(Path("day"), airline("Cefalù"), "cp1252")
    recover("air", "day", "--method", "right-shift", "--encoding", "cp1252", "--db", "runs.sqlite")
    as_stored_by_version_1(
        "UPDATE networks SET parcel = json_remove(parcel, '$.encoding', '$.code_page')"
    )

    recover("runs", "export", 1)

    assert json.dumps("Cefalù") in Path("run-1/report.html").read_text("utf-8")


def test_an_old_run_opens_without_a_flag_that_is_now_refused():
    recover("rail", "own/single-track.json", *SHORT)
    flags = json.dumps({"close": ["Alder..Brook,40:00-41:00"]})
    as_stored_by_version_1(f"UPDATE incidents SET flags = '{flags}'")

    recover("runs", "export", 1)

    assert "with a flag that is left out here" in Path("run-1/report.html").read_text("utf-8")
