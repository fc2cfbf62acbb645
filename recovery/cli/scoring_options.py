"""The flags of `recover score` that describe a contest."""

import re
from collections.abc import Sequence
from typing import Any

import click

from recovery.cli.options import PATH, Command, encoding_option, pairs, with_options
from recovery.solving.settings import Settings
from recovery.text.errors import InputError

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


def seeds_of(given: Sequence[str]) -> list[int]:
    return [number for listed in given for part in listed.split(",") for number in _seeds(part)]


def points_of(listed: str | None) -> list[float]:
    if listed is not None and not re.fullmatch(r"( *\d{1,9}(\.\d+)? *,)+", f"{listed},"):
        raise InputError(
            "--points", f'"{listed}" is not a list of points. Write one such as 10,7,5.'
        )
    return [float(points) for points in listed.split(",")] if listed else []


def _seeds(part: str) -> range:
    if found := re.fullmatch(r" *(\d{1,20})(?:-(\d{1,20}))? *", part):
        first, last = int(found[1]), int(found[2] or found[1])
        if first <= last < first + MOST_SEEDS:
            return range(first, Settings(seed=last).seed + 1)
    fix = f"Write one such as 3, or up to {MOST_SEEDS:,} such as 0-4,7."
    raise InputError("--seed", f'"{part}" is not a seed. {fix}')
