"""The flags of `recover score` that describe a contest."""

import os
import re
import shlex
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from recovery.cli.options import PATH, Command, encoding_option, pairs, with_options
from recovery.parameters import require_number
from recovery.solving.settings import Settings
from recovery.text.errors import InputError

if TYPE_CHECKING:
    from recovery.scoring.contest import Contest

MOST_SEEDS = 10_000


def contest_options(command: Command) -> Command:
    def one(flag: str, metavar: str, meaning: str, kind: Any = str) -> Command:
        return click.option(flag, metavar=metavar, type=kind, help=meaning)

    def many(flag: str, metavar: str, meaning: str, **details: Any) -> Command:
        return click.option(
            flag, metavar=metavar, multiple=True, help=f"{meaning} May be repeated.", **details
        )

    return with_options(
        command,
        many("--method", "NAME[,KEY=VALUE...]", "An entrant: a method of ours. Default: auto."),
        many("--param", "KEY=VALUE", "A parameter of every --method.", callback=pairs),
        many(
            "--program",
            "[NAME=]COMMAND",
            "An entrant: a program, with {instance}, {output} and {limit} in its arguments.",
        ),
        many("--plans", "[NAME=]DIR", "An entrant: a folder of finished plans."),
        many("--published", "CSV", "An entrant for each team in a file of costs."),
        many("--seed", "N", "Or a list, such as 0-4,7. Default: 0."),
        one("--best-known", "CSV", "Costs to compare with.", PATH),
        one("--time-limit", "SECONDS", "Default: the domain's.", float),
        one("--grace", "SECONDS", "After the limit, until a job is ended. Default: 2 + 2%.", float),
        one("--memory-limit", "SIZE", "Such as 4GB. Default: 90% of the machine's."),
        one("--iterations", "N", "Our methods stop after N moves, with a repeatable plan.", int),
        one("--workers", "N", "Threads of each job. Default: its share of the cores.", int),
        one("--points", "LIST", "By rank, such as 10,7,5. Default: from the entrants' count to 1."),
        one("--rank-by", "score|points", "Default: score.", click.Choice(["score", "points"])),
        encoding_option,
    )


def contest_of(
    *,
    paths: Sequence[Path],
    seed: Sequence[str],
    best_known: Path | None,
    time_limit: float | None,
    grace: float | None,
    memory_limit: str | None,
    iterations: int | None,
    workers: int | None,
    points: str | None,
    rank_by: str | None,
    is_local: bool,
    objective: str | None,
    **entrants: Any,
) -> "Contest":
    from recovery.scoring.assembly import ContestFlags, assemble
    from recovery.scoring.contest_file import EntrantEntry
    from recovery.scoring.limits import JobLimits

    files = [path for path in paths if path.suffix.lower() == ".toml"]
    if len(files) > 1:
        raise InputError(str(files[1]), "a run has one contest file. Leave this one out.")
    Settings(time_limit, workers=workers, iterations=iterations)  # refuses a value out of range
    require_number("--grace", grace, float, 0, 10**9)
    flags = ContestFlags(
        [path for path in paths if path not in files],
        [(flag, EntrantEntry(**keys)) for flag, keys in _entrants(**entrants)],
        JobLimits(time_limit, _megabytes(memory_limit), iterations, workers, grace),
        best_known,
        [number for listed in seed for part in listed.split(",") for number in _seeds(part)],
        _points(points),
        rank_by,
        is_local,
        objective,
    )
    return assemble(files[0] if files else None, flags)


def _entrants(
    method: Sequence[str],
    param: Mapping[str, str],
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


def _seeds(part: str) -> range:
    if found := re.fullmatch(r" *(\d{1,20})(?:-(\d{1,20}))? *", part):
        first, last = int(found[1]), int(found[2] or found[1])
        if first <= last < first + MOST_SEEDS:
            return range(first, Settings(seed=last).seed + 1)
    fix = f"Write one such as 3, or up to {MOST_SEEDS:,} such as 0-4,7."
    raise InputError("--seed", f'"{part}" is not a seed. {fix}')


def _megabytes(size: str | None) -> float | None:
    from recovery.scoring.limits import megabytes

    try:
        return None if size is None else megabytes(size)
    except ValueError as error:
        raise InputError("--memory-limit", str(error)) from None


def _points(listed: str | None) -> list[float]:
    if listed is not None and not re.fullmatch(r"( *\d{1,9}(\.\d+)? *,)+", f"{listed},"):
        raise InputError(
            "--points", f'"{listed}" is not a list of points. Write one such as 10,7,5.'
        )
    return [float(points) for points in listed.split(",")] if listed else []
