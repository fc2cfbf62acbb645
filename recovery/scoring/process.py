"""Solving one instance as a user would, so that its time and memory are the whole command's."""

import json
import os
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any, NamedTuple

from recovery.report.wording import COMPILING
from recovery.solving.clock import Clock
from recovery.solving.settings import Settings

POLL_SECONDS = 0.01


class Finished(NamedTuple):
    answer: dict[str, Any]
    """What the command printed under `--json`."""
    seconds: float
    peak_mb: int | None


def solve_in_process(
    domain: str, instance: Path, plan: Path, settings: Settings, clock: Clock
) -> Finished:
    command = [sys.executable, "-P", "-m", "recovery", domain, "--json", f"--output={plan}"]
    command += [*_options(settings), "--", str(instance)]
    with tempfile.TemporaryFile() as answer, ThreadPoolExecutor(1) as pool:
        began = time.monotonic()
        with subprocess.Popen(command, stdout=answer, stderr=subprocess.PIPE) as process:
            last_words = pool.submit(_listen, process.stderr or ())
            peak_mb = _wait(process, clock)
            seconds = time.monotonic() - began
            reason = f"The solver gave no answer. {last_words.result()}"
        answer.seek(0)
        try:
            printed = json.load(answer)
        except ValueError:
            printed = {"status": "unknown", "reason": reason}
    return Finished(printed, seconds - printed.get("compile_seconds", 0), peak_mb)


def _listen(log: Iterable[bytes]) -> str:
    """Passes on the word that the solver is compiling, and returns its last line."""
    line = ""
    for written in log:
        if (line := written.decode(errors="replace").strip()) == COMPILING:
            print(line, file=sys.stderr)
    return line


def _options(settings: Settings) -> list[str]:
    names = ("time_limit", "method", "workers", "seed", "iterations", "sapi_model")
    given = {name.replace("_", "-"): getattr(settings, name) for name in names}
    options = [f"--{name}={value}" for name, value in given.items() if value is not None]
    return options + [f"--param={name}={value}" for name, value in settings.params.items()]


def _wait(process: subprocess.Popen[bytes], clock: Clock) -> int | None:
    """Passes an interrupt on, and returns the process's peak memory where the system tells it."""
    if not hasattr(os, "wait4"):
        process.wait()
        return None
    told = False
    while not (ended := os.wait4(process.pid, os.WNOHANG))[0]:
        if clock.interrupted and not told:
            os.kill(process.pid, signal.SIGTERM)
            told = True
        time.sleep(POLL_SECONDS)
    process.returncode = os.waitstatus_to_exitcode(ended[1])
    return round(ended[2].ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6)
