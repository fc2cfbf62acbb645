"""Full disks, closed pipes and early signals."""

import errno
import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner

import recovery
from recovery.cli.main import recover
from tests.lines import EXAMPLES, command

INSTANCE = str(EXAMPLES / "single-track.json")
SOLVE = ["rail", INSTANCE, "--method", "right-shift", "-o", "plan.json"]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def run(words, **streams):
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | streams
    return subprocess.run(command(*words), text=True, timeout=600, **streams)


@pytest.mark.parametrize("words", [["--help"], ["validate", INSTANCE, "--json"], SOLVE])
def test_a_full_standard_output_is_one_clear_error(words):
    with Path("/dev/full").open("w") as full:
        done = run(words, stdout=full)

    assert done.returncode == 2
    assert done.stderr.splitlines()[-1].startswith("Error: standard output: cannot be written")
    assert "Traceback" not in done.stderr
    assert Path("plan.json").exists() == (words == SOLVE)


def test_a_run_that_nobody_listens_to_writes_its_plan_and_exits_0():
    reader, writer = os.pipe()
    os.close(reader)

    with Path("/dev/full").open("w") as full, os.fdopen(writer, "w") as broken:
        done = run(SOLVE, stdout=broken, stderr=full)

    assert done.returncode == 0
    assert recovery.check(INSTANCE, "plan.json").valid


def test_a_command_works_with_all_three_streams_closed():
    closed = ["sh", "-c", '"$@" <&- >&- 2>&-', "sh", *command("examples", "own")]

    assert subprocess.run(closed).returncode == 0
    assert Path("own/single-track.json").exists()


SIGNAL_AT_IMPORT = """
import os, sys
module, number = sys.argv.pop(1), int(sys.argv.pop(1))

def send(event, arguments):
    if event == "import" and arguments[0] == module:
        try:
            os.kill(os.getpid(), number)
        except KeyboardInterrupt as interrupt:
            raise ImportError("as a compiled library reports it") from interrupt

sys.addaudithook(send)
from recovery.__main__ import main
main()
"""


@pytest.mark.parametrize("sent", [signal.SIGINT, signal.SIGTERM])
@pytest.mark.parametrize("module", ["click", "recovery.text.errors", "pydantic"])
def test_a_signal_while_the_program_loads_exits_3(module, sent):
    done = subprocess.run(
        [sys.executable, "-c", SIGNAL_AT_IMPORT, module, str(int(sent)), *SOLVE, "--json"],
        capture_output=True,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # a shell's & ignores it
    )

    assert (done.returncode, done.stderr) == (3, "Interrupted.\n")
    assert json.loads(done.stdout)["status"] == "unknown"


def fill_the_disk_at_the_page(monkeypatch):
    write = Path.write_bytes

    def write_unless_a_page(path, content):
        if b"<html" in content:
            raise OSError(errno.ENOSPC, "No space left on device")
        return write(path, content)

    monkeypatch.setattr(Path, "write_bytes", write_unless_a_page)


def break_the_page(monkeypatch):
    monkeypatch.setattr("recovery.report.page.page", lambda *_: 1 / 0)


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [(fill_the_disk_at_the_page, "No space left"), (break_the_page, "ZeroDivisionError")],
)
def test_a_failed_report_does_not_hide_the_plan(monkeypatch, spoil, cause):
    spoil(monkeypatch)

    done = CliRunner().invoke(recover, [*SOLVE, "--report", "page.html", "--json"])

    answer = json.loads(done.stdout)
    assert (done.exit_code, answer["output"]) == (0, "plan.json")
    assert answer["notes"][-1].startswith("page.html was not written.")
    assert cause in done.stderr
    assert recovery.check(INSTANCE, "plan.json").cost == answer["cost"]
