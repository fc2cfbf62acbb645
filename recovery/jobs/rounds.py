"""One worker's run in one round of a distributed portfolio, in a process that stays warm."""

import os
import tempfile
import threading
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from recovery.finding import domains
from recovery.jobs.bundle import FileBundle
from recovery.jobs.pool import Channel
from recovery.plugins import Instance, PlanData
from recovery.solving.clock import Clock
from recovery.solving.driver import run_method
from recovery.solving.run import Run
from recovery.solving.settings import Settings
from recovery.text.encodings import decoding
from recovery.text.errors import InputError

WATCH_SECONDS = 0.05

_last_read = threading.local()
"""The instance that each thread read last. It keeps working memory, so threads do not share one."""


class RoundTask(NamedTuple):
    """What a worker needs for one round: the instance, and the method, seed and starting plan."""

    domain: str
    instance: FileBundle
    objective: str | None
    settings: Settings
    files: Mapping[str, FileBundle]
    """The files that the settings name, by the setting."""


class RoundResult(NamedTuple):
    """What a worker found in one round: its incumbent plan and its bound."""

    plan: PlanData | None
    estimate: float
    """The plan's cost, or more if the method has an objective of its own."""
    has_own_objective: bool
    lower_bound: float | None
    iterations: int
    stopped_by: str
    is_infeasible: bool
    reason: str | None
    clash: Sequence[str]
    notes: Sequence[str]


def run_round(task: RoundTask, channel: Channel) -> RoundResult:
    """Runs one round's method on a worker."""
    clock, runs = Clock(), list[Run]()
    with (
        tempfile.TemporaryDirectory(prefix="recover-") as folder,
        _watched(clock, channel),
        decoding(task.instance.encoding),
    ):
        files = {name: bundle.unpack(Path(folder, name)) for name, bundle in task.files.items()}
        settings = replace(task.settings, **files)  # type: ignore[arg-type]
        try:
            result = run_method(_instance(task, Path(folder)), settings, clock, runs.append)
        except InputError as error:
            where = error.where
            for name in (*files, "instance"):
                where = where.removeprefix(f"{Path(folder, name)}{os.sep}")
            raise InputError(where, error.problem, error.rule) from None
    (run,) = runs
    return RoundResult(
        result.plan,
        run.estimate if run.has_own_objective or result.cost is None else result.cost,
        run.has_own_objective,
        result.lower_bound,
        result.iterations,
        result.stopped_by,
        result.status == "infeasible",
        result.reason,
        result.clash,
        [note for note in result.notes if note not in run.instance.notes],
    )


def _instance(task: RoundTask, folder: Path) -> Instance:
    if getattr(_last_read, "source", None) != (task.instance, task.objective):
        path = task.instance.unpack(folder / "instance")
        _last_read.instance = domains()[task.domain].read(path, task.objective)
        _last_read.source = task.instance, task.objective
    instance: Instance = _last_read.instance
    return instance


@contextmanager
def _watched(clock: Clock, channel: Channel) -> Iterator[None]:
    """Reports on the channel when the run compiles, and ends a run that is no longer wanted."""
    done = threading.Event()

    def watch() -> None:
        while not done.wait(WATCH_SECONDS):
            channel.set_compiling(clock.compiling)
            if not channel.is_wanted():
                clock.interrupt()

    threading.Thread(target=watch, daemon=True).start()
    try:
        yield
    finally:
        done.set()
