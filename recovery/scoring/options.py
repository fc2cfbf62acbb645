"""A contest from the options of `recover score`."""

import os
import re
import shlex
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from recovery.parameters import parsed, require_number
from recovery.scoring.assembly import ContestFlags, assemble
from recovery.scoring.contest import Contest
from recovery.scoring.contest_file import EntrantEntry
from recovery.scoring.limits import JobLimits, megabytes
from recovery.solving.settings import Settings
from recovery.text import cells
from recovery.text.errors import InputError


def contest_of(
    *,
    paths: Sequence[Path],
    seeds: Sequence[int],
    best_known: Path | None,
    time_limit: float | None,
    grace: float | None,
    memory_limit: str | None,
    iterations: int | None,
    workers: int | None,
    points: Sequence[float],
    rank_by: str | None,
    is_local: bool,
    objective: str | None,
    **entrants: Any,
) -> Contest:
    files = [path for path in paths if path.suffix.lower() == ".toml"]
    if len(files) > 1:
        raise InputError(str(files[1]), "a run has one contest file. Leave this one out.")
    Settings(time_limit, workers=workers, iterations=iterations)  # refuses a value out of range
    require_number("--grace", grace, float, 0, 10**9)
    for own in points:
        require_number("--points", own, float, 0, 10**9)
    memory = (
        None if memory_limit is None else parsed("--memory-limit", str(memory_limit), megabytes)
    )
    flags = ContestFlags(
        [path for path in paths if path not in files],
        [(flag, EntrantEntry(**keys)) for flag, keys in _entrants(**entrants)],
        JobLimits(time_limit, memory, iterations, workers, grace),
        best_known,
        [Settings(seed=seed).seed for seed in seeds],
        points,
        rank_by and parsed("--rank-by", rank_by, cells.word("score", "points")),
        is_local,
        objective,
    )
    return assemble(files[0] if files else None, flags)


def _entrants(
    method: Sequence[str],
    param: Mapping[str, object],
    sapi_model: Path | None,
    program: Sequence[str],
    plans: Sequence[str],
    published: Sequence[str],
) -> Iterator[tuple[str, dict[str, Any]]]:
    """Each entrant with its flag, and its keys as a contest file would give them."""
    methods = [given.split(",") for given in method or ["auto"] * bool(param or sapi_model)]
    has_sapi = any(name == "sapi" for name, *_ in methods)
    for name, *own in methods:
        if not name or not all("=" in pair for pair in own):
            fix = "Write NAME or NAME,KEY=VALUE, and repeat the flag for another method."
            raise InputError("--method", f'"{",".join([name, *own])}" is not one method. {fix}')
        params = {**param, **dict(pair.split("=", 1) for pair in own)}
        model = str(sapi_model) if sapi_model and (name == "sapi" or not has_sapi) else None
        yield f"--method {name}", {"method": name, "params": params, "sapi_model": model}
    for given in program:
        label, command = _named(given)
        yield "--program", {"name": label, "command": _words(command)}
    for given in plans:
        label, folder = (None, given) if os.path.isdir(given) else _named(given)  # noqa: PTH112
        yield "--plans", {"name": label, "plans": folder or "."}
    for given in published:
        yield "--published", {"published": given or "."}


def _named(given: str) -> tuple[str | None, str]:
    found = re.fullmatch(r"([^\s=/]+)=(.+)", given, re.DOTALL)
    return (found[1], found[2]) if found else (None, given)


def _words(command: str) -> list[str]:
    """Split as a shell would, before any placeholder is filled."""
    try:
        if words := shlex.split(command):
            return words
    except ValueError:
        raise InputError("--program", f"a quote is left open in: {command}. Close it.") from None
    raise InputError("--program", "the command is empty. Name a program and its arguments.")
