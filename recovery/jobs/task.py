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

from recovery.jobs import supervisor
from recovery.jobs.bundle import FileBundle
from recovery.jobs.machine import this_machine
from recovery.jobs.pool import Channel
from recovery.jobs.supervisor import ExitReport, Invocation
from recovery.kernels.environment import CACHE_VARIABLE
from recovery.report.wording import COMPILING
from recovery.text.errors import InputError

PLACEHOLDER = re.compile(r"\{(\{\w+\})\}|\{([A-Za-z_]\w*)\}")
"""`{name}`, or `{{name}}` for the text "{name}". Other brackets stand for themselves."""
MEMORY_SHARE = 0.9
"""The share of the machine's memory that a command may use, unless the user sets a limit."""
POLL_SECONDS = 0.1


@dataclass(frozen=True)
class CommandTask:
    """A command to run, with its input files and its limits."""

    command: Sequence[str]
    """The arguments. Placeholders name `values`, `inputs`, output, progress or memory."""
    values: Mapping[str, str]
    inputs: Mapping[str, FileBundle]
    output: str
    output_files: Sequence[str]
    seconds: float
    memory_mb: float | None
    is_ours: bool = False
    """Whether the command is arguments of `recover`, whose JSON answer is then read."""
    start_in: Path | None = None
    """The working folder. If it is None or missing, the command starts in a folder of `tools`."""
    tools: Sequence[FileBundle] = ()


class CommandOutcome(NamedTuple):
    """What a command left behind: how it ended, its log, its plan and its JSON answer."""

    report: ExitReport
    log: bytes
    plan: FileBundle
    answer: Mapping[str, Any]
    machine: Mapping[str, Any]


class Abandoned(Exception):
    """The task was stopped from outside, so it has no result."""


def run_command(task: CommandTask, channel: Channel) -> CommandOutcome:
    """Runs a command under its limits. Raises Abandoned if it is stopped from outside."""
    outcome = _attempt(task, channel)
    if outcome.answer.get("compile_seconds"):
        # Once more, or the compiler's memory would count as the instance's.
        outcome = _attempt(task, channel)
    return outcome


def _attempt(task: CommandTask, channel: Channel) -> CommandOutcome:
    with tempfile.TemporaryDirectory(prefix="recover-", ignore_cleanup_errors=True) as name:
        folder = Path(name).absolute()
        invocation = _prepare(task, folder)
        _supervise(folder, _environment(task, folder), channel)
        if not (folder / supervisor.REPORT).exists():
            raise Abandoned("It was ended from outside.")
        answer: dict[str, Any] = {}
        with suppress(OSError, ValueError):
            answer = json.loads((folder / supervisor.ANSWER).read_bytes()) if task.is_ours else {}
        report = ExitReport(*json.loads((folder / supervisor.REPORT).read_text()))
        report = _with_limits_applied(report, invocation, answer.get("compile_seconds", 0))
        log = (folder / supervisor.LOG).read_bytes() if (folder / supervisor.LOG).exists() else b""
        plan = FileBundle(task.output, {})
        try:
            files = (folder / "output" / name for name in task.output_files)
            plan = FileBundle.of(folder / "output" / task.output, files)
        except (InputError, OSError) as error:
            log += f"\n{error}\n".encode(errors="backslashreplace")
        return CommandOutcome(report, log, plan, answer, this_machine())


def _prepare(task: CommandTask, folder: Path) -> Invocation:
    """Fills the command's folder with copies, so it cannot change what its plan is judged by."""
    memory_mb = task.memory_mb or MEMORY_SHARE * psutil.virtual_memory().total / 1e6
    values = {name: str(bundle.unpack(folder / name)) for name, bundle in task.inputs.items()}
    values["output"] = str(folder / "output" / task.output)
    values["progress"] = str(folder / supervisor.PROGRESS)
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
    invocation = Invocation(command, str(start_in), task.seconds, memory_mb, compiling)
    (folder / supervisor.INVOCATION).write_text(json.dumps(invocation))
    return invocation


def _environment(task: CommandTask, folder: Path) -> dict[str, str]:
    """The command's environment. What it leaves in TMPDIR is deleted with its folder."""
    changes = {"TMPDIR": str(folder / "temporary")}
    if task.is_ours:  # it starts in another folder, and must find the same code and cache
        changes["PYTHONPATH"] = os.pathsep.join(str(Path(path).absolute()) for path in sys.path)
        if cache := os.environ.get(CACHE_VARIABLE):
            changes[CACHE_VARIABLE] = str(Path(cache).absolute())
    return os.environ | changes


def _supervise(folder: Path, environment: Mapping[str, str], channel: Channel) -> None:
    """Runs the supervisor. Leaving the block closes its input, which makes it end the command."""
    command = [sys.executable, "-P", supervisor.__file__, str(folder)]
    with subprocess.Popen(
        command, stdin=subprocess.PIPE, env=environment, start_new_session=True
    ) as process:
        while process.returncode is None and channel.is_wanted():
            with suppress(subprocess.TimeoutExpired):
                process.wait(POLL_SECONDS)
            channel.set_compiling((folder / supervisor.COMPILING_MARK).exists())


def _with_limits_applied(
    report: ExitReport, invocation: Invocation, compile_seconds: float
) -> ExitReport:
    """The report, with any limit that the command broke unnoticed.

    The supervisor looks only now and then, and not at all at a command that compiles.
    """
    if report.seconds is None or report.peak_mb is None:
        return report
    seconds, ending = report.seconds - compile_seconds, report.ending
    if ending == "exited" and seconds > invocation.seconds:
        ending = "timeout"
    elif ending == "exited" and report.peak_mb > invocation.memory_mb and not compile_seconds:
        ending = "out_of_memory"
    return report._replace(ending=ending, seconds=seconds)
