"""One command, with its files, run under limits on whichever machine gets it."""

import json
import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import psutil

from recovery.jobs import warden
from recovery.jobs.bundle import FileBundle
from recovery.jobs.machine import this_machine
from recovery.jobs.pool import Line
from recovery.jobs.warden import Orders, Report
from recovery.report.wording import COMPILING
from recovery.text.errors import InputError

PLACEHOLDER = re.compile(r"\{(\{\w+\})\}|\{([A-Za-z_]\w*)\}")
"""`{name}`, or `{{name}}` for the text "{name}". Other brackets stand for themselves."""
MEMORY_SHARE = 0.9
"""Of the machine's memory: the limit where the user sets none."""
POLL_SECONDS = 0.1


@dataclass(frozen=True)
class Task:
    command: Sequence[str]
    """With placeholders: the keys of `values` and `inputs`, output, progress and memory."""
    values: Mapping[str, str]
    inputs: Mapping[str, FileBundle]
    output: str
    output_files: Sequence[str]
    seconds: float
    memory_mb: float | None
    is_ours: bool = False
    """Then the command is arguments of `recover`, and its answer is read."""
    start_in: Path | None = None
    """Without it, or on a machine that lacks it, the command starts in a folder of `tools`."""
    tools: Sequence[FileBundle] = ()


class Outcome(NamedTuple):
    report: Report
    log: bytes
    plan: FileBundle
    answer: Mapping[str, Any]
    machine: Mapping[str, Any]


class Abandoned(Exception):
    """The task was stopped from outside, so it has no result."""


def perform(task: Task, line: Line) -> Outcome:
    outcome = _attempt(task, line)
    if outcome.answer.get("compile_seconds"):
        # Once more, or the compiler's memory would count as the instance's.
        outcome = _attempt(task, line)
    return outcome


def _attempt(task: Task, line: Line) -> Outcome:
    with tempfile.TemporaryDirectory(prefix="recover-", ignore_cleanup_errors=True) as name:
        folder = Path(name).absolute()
        orders = _prepare(task, folder)
        _supervise(folder, _environment(task, folder), line)
        if not (folder / warden.REPORT).exists():
            raise Abandoned("It was ended from outside.")
        answer: dict[str, Any] = {}
        with suppress(OSError, ValueError):
            answer = json.loads((folder / warden.ANSWER).read_bytes()) if task.is_ours else {}
        report = Report(*json.loads((folder / warden.REPORT).read_text()))
        report = _judge_use(report, orders, answer.get("compile_seconds", 0))
        log = (folder / warden.LOG).read_bytes() if (folder / warden.LOG).exists() else b""
        plan = FileBundle(task.output, {})
        try:
            files = (folder / "output" / name for name in task.output_files)
            plan = FileBundle.of(folder / "output" / task.output, files)
        except (InputError, OSError) as error:
            log += f"\n{error}\n".encode(errors="backslashreplace")
        return Outcome(report, log, plan, answer, this_machine())


def _prepare(task: Task, folder: Path) -> Orders:
    """The command gets copies, so it cannot change what its plan will be judged against."""
    memory_mb = task.memory_mb or MEMORY_SHARE * psutil.virtual_memory().total / 1e6
    values = {name: str(parcel.unpack(folder / name)) for name, parcel in task.inputs.items()}
    values["output"] = str(folder / "output" / task.output)
    values["progress"] = str(folder / warden.PROGRESS)
    values["memory"] = str(round(memory_mb))
    values |= task.values
    outputs = [(folder / "output" / name).parent for name in task.output_files]
    for needed in (folder / "start", folder / "temporary", *outputs):
        needed.mkdir(parents=True, exist_ok=True)
    for tool in task.tools:
        tool.unpack(folder / "start")
    command = [sys.executable, "-P", "-m", "recovery"] if task.is_ours else []
    command += [PLACEHOLDER.sub(lambda m: m[1] or values.get(m[2], m[0]), a) for a in task.command]
    start_in = task.start_in if task.start_in and task.start_in.is_dir() else folder / "start"
    compiling = COMPILING if task.is_ours else None
    orders = Orders(command, str(start_in), task.seconds, memory_mb, compiling)
    (folder / warden.ORDERS).write_text(json.dumps(orders))
    return orders


def _environment(task: Task, folder: Path) -> dict[str, str]:
    """What a killed command leaves in TMPDIR goes with the folder."""
    changes = {"TMPDIR": str(folder / "temporary")}
    if task.is_ours:  # it starts in another folder, and must find the same code and cache
        changes["PYTHONPATH"] = os.pathsep.join(str(Path(path).absolute()) for path in sys.path)
        if cache := os.environ.get("NUMBA_CACHE_DIR"):
            changes["NUMBA_CACHE_DIR"] = str(Path(cache).absolute())
    return os.environ | changes


def _supervise(folder: Path, environment: Mapping[str, str], line: Line) -> None:
    """Leaving the block closes the warden's input, which makes it end the command."""
    command = [sys.executable, "-P", warden.__file__, str(folder)]
    with subprocess.Popen(
        command, stdin=subprocess.PIPE, env=environment, start_new_session=True
    ) as process:
        while process.returncode is None and line.is_wanted():
            with suppress(subprocess.TimeoutExpired):
                process.wait(POLL_SECONDS)
            line.set_compiling((folder / warden.COMPILES).exists())


def _judge_use(report: Report, orders: Orders, compile_seconds: float) -> Report:
    """The warden looks only now and then, and not at all at a command that compiles."""
    if report.seconds is None or report.peak_mb is None:
        return report
    seconds, ending = report.seconds - compile_seconds, report.ending
    if ending == "exited" and seconds > orders.seconds:
        ending = "timeout"
    elif ending == "exited" and report.peak_mb > orders.memory_mb and not compile_seconds:
        ending = "out_of_memory"
    return report._replace(ending=ending, seconds=seconds)
