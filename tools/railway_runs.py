"""What the tools that measure imported timetables share."""

import json
import subprocess
import sys
import time
from collections.abc import Iterable, Mapping
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import click

from recovery.text.clock import format_clock, parse_clock

PEAK, WARNING = range(17 * 3600, 17 * 3600 + 600), 300
NO_PLAN = 3


class Solved(NamedTuple):
    result: Any
    plan: Any
    """None if there is none."""
    seconds: float
    """Those of the whole command."""


def solve(path: Path, flags: Mapping[str, object]) -> Solved:
    """Runs `recover rail`, with the flags that have a value."""
    words = [word for flag, text in flags.items() if text for word in (f"--{flag}", str(text))]
    with TemporaryDirectory() as folder:
        plan = Path(folder, "plan.json")
        command = [sys.executable, "-m", "recovery", "rail", path, *words, "--json", "-o", plan]
        began = time.monotonic()
        done = subprocess.run(command, capture_output=True, text=True)
        seconds = time.monotonic() - began
        if done.returncode not in (0, NO_PLAN):
            raise click.ClickException(f"{path} {' '.join(words)}: {done.stderr}")
        found = None if done.returncode else json.loads(plan.read_text())
        return Solved(json.loads(done.stdout), found, seconds)


def start_of(train: Any) -> int:
    return parse_clock(train["calls"][0]["departure"])


def peak_train(data: Any) -> Any:
    """The one with most calls of those that start just after 17:00, or else the next."""
    later = sorted((own for own in data["trains"] if start_of(own) >= PEAK.start), key=start_of)
    starting = [own for own in later if start_of(own) in PEAK] or later[:1]
    return max(starting, key=lambda own: len(own["calls"]))


def late_start(train: Any, delay: str) -> dict[str, str]:
    """The flags for a late departure that is known five minutes before."""
    return {
        "delay": f"{train['name']}@{train['calls'][0]['station']}={delay}",
        "now": format_clock(start_of(train) - WARNING),
    }


def print_row(cells: Iterable[object]) -> None:
    click.echo(f"| {' | '.join(map(str, cells))} |")


def print_head(columns: Iterable[str]) -> None:
    print_row(columns := list(columns))
    print_row("---" for _ in columns)
