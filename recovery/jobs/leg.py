"""One worker's part in one round of a relay. It runs in the worker's process, which stays warm."""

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
from recovery.jobs.pool import Line
from recovery.plugins import Instance, PlanData
from recovery.solving.clock import Clock
from recovery.solving.driver import run_method
from recovery.solving.run import Run
from recovery.solving.settings import Settings
from recovery.text.encodings import decoding
from recovery.text.errors import InputError

WATCH_SECONDS = 0.05

_last_read = threading.local()
"""An instance keeps working memory, so threads do not share one."""


class Leg(NamedTuple):
    domain: str
    instance: FileBundle
    objective: str | None
    settings: Settings
    files: Mapping[str, FileBundle]
    """Those that the settings name, by the setting."""


class Baton(NamedTuple):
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


def run_leg(leg: Leg, line: Line) -> Baton:
    clock, runs = Clock(), list[Run]()
    with (
        tempfile.TemporaryDirectory(prefix="recover-") as folder,
        _watched(clock, line),
        decoding(leg.instance.encoding),
    ):
        files = {name: parcel.unpack(Path(folder, name)) for name, parcel in leg.files.items()}
        settings = replace(leg.settings, **files)  # type: ignore[arg-type]
        try:
            result = run_method(_instance(leg, Path(folder)), settings, clock, runs.append)
        except InputError as error:
            where = error.where
            for name in (*files, "instance"):
                where = where.removeprefix(f"{Path(folder, name)}{os.sep}")
            raise InputError(where, error.problem, error.rule) from None
    (run,) = runs
    return Baton(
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


def _instance(leg: Leg, folder: Path) -> Instance:
    if getattr(_last_read, "source", None) != (leg.instance, leg.objective):
        path = leg.instance.unpack(folder / "instance")
        _last_read.instance = domains()[leg.domain].read(path, leg.objective)
        _last_read.source = leg.instance, leg.objective
    instance: Instance = _last_read.instance
    return instance


@contextmanager
def _watched(clock: Clock, line: Line) -> Iterator[None]:
    """Tells the line when the run compiles, and ends the run when it is no longer wanted."""
    done = threading.Event()

    def watch() -> None:
        while not done.wait(WATCH_SECONDS):
            line.set_compiling(clock.compiling)
            if not line.is_wanted():
                clock.interrupt()

    threading.Thread(target=watch, daemon=True).start()
    try:
        yield
    finally:
        done.set()
