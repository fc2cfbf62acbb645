"""Whatever a release has stored still opens. `../shared/released/README.md` says how."""

import csv
import json
import shlex
import shutil
import sqlite3
import sys
from contextlib import closing
from pathlib import Path

from click.testing import CliRunner

from recovery.cli.main import recover
from tests.shared_data import shared

ONLY_FOR_PEOPLE = ("changed_flights.csv", "changed_passengers.csv")
"""No command reads them, but the plans that are written today must keep their columns."""


def run(*words):
    done = CliRunner().invoke(recover, list(map(str, words)), catch_exceptions=False)
    assert done.exit_code == 0, f"{Path.cwd().name}: recover {shlex.join(words)}\n{done.output}"
    return json.loads(done.stdout) if "--json" in words else None


def rows(path):
    return list(csv.DictReader(Path(path).read_text().splitlines()))


def run_expected_commands():
    for row in rows("expected.csv"):
        answer = run(*shlex.split(row["command"]))
        if row["cost"]:
            assert answer["cost"] == float(row["cost"]), row["command"]


def show_kept_runs(database):
    """Each has the cost that it had, and can still be summed up and exported."""
    with closing(sqlite3.connect(database)) as connection:
        costs = dict(connection.execute("SELECT id, cost FROM runs"))
    listed = run("runs", "list", "--db", str(database), "--json")["runs"]
    assert {entry["id"]: entry["cost"] for entry in listed} == costs
    for number, cost in costs.items():
        words = str(number), "--db", str(database)
        assert run("runs", "show", *words, "--json")["result"]["cost"] == cost
        run("runs", "show", *words)
        arguments = run("runs", "export", *words, "--json")["check"]
        checked = run("check", *arguments, "--json")
        # 0.1.0 priced a later round against the issued plan, and not the published timetable.
        is_later_round = any(word.startswith("--start-from") for word in arguments)
        assert checked["cost"] == cost or is_later_round


def import_with_line(line):
    """The feed is the one that the README names, and the day is the stored timetable's."""
    stored = json.loads(Path(line.name.replace(".line.csv", ".json")).read_text())
    options = "--date", stored["date"], "--line", str(line), "-o", "imported.json"
    run("import", "gtfs", str(shared("gtfs", "wkd-2023")), *options)
    imported = json.loads(Path("imported.json").read_text())
    for new, old in zip(imported["sections"], stored["sections"], strict=True):
        assert new | {"tracks": len(new["tracks"])} == old | {"tracks": len(old["tracks"])}


def test_every_file_of_every_release_opens(tmp_path, monkeypatch):
    releases = [folder for folder in shared("released").iterdir() if folder.is_dir()]
    assert releases
    opened = set()
    sys.addaudithook(lambda event, given: event == "open" and opened.add(given[0]))
    for release in releases:
        monkeypatch.chdir(shutil.copytree(release, tmp_path / release.name))
        stored = {path for path in Path().rglob("*") if path.is_file()}
        opened.clear()

        run_expected_commands()
        for database in filter(lambda path: path.suffix == ".sqlite", stored):
            show_kept_runs(database)
            opened.add(str(database))
        for line in filter(lambda path: path.name.endswith(".line.csv"), stored):
            import_with_line(line)
        for table in filter(lambda path: path.name in ONLY_FOR_PEOPLE, stored):
            rewritten = set(Path().rglob(table.name)) - stored
            assert any(heading(table) <= heading(new) for new in rewritten), table

        assert stored <= {Path(name) for name in opened if isinstance(name, str)}


def heading(table):
    return set(table.read_text().partition("\n")[0].split(","))
