"""Options that several commands share."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from recovery.text.encodings import decoding

Command = Callable[..., Any]
PATH = click.Path(path_type=Path, readable=False)


def json_option(command: Command) -> Command:
    explanation = "Print one JSON object on standard output."
    return click.option("--json", "as_json", is_flag=True, help=explanation)(command)


def encoding_option(command: Command) -> Command:
    """Adds `--encoding`. It holds for every file that is read, so the command is not handed it."""

    def apply(context: click.Context, _: click.Parameter, name: str | None) -> None:
        context.with_resource(decoding(name))

    explanation = "Of the text files, such as windows-1250. Default: told from their content."
    return click.option(
        "--encoding", metavar="NAME", callback=apply, expose_value=False, help=explanation
    )(command)


def model_option(command: Command) -> Command:
    explanation = "A model from `recover sapi train`, in place of the default one."
    return click.option("--sapi-model", type=PATH, metavar="FILE", help=explanation)(command)


def objective_option(command: Command) -> Command:
    explanation = "What a plan costs, in a format that leaves that open."
    return click.option("--objective", metavar="NAME", help=explanation)(command)


def scheduler_option(command: Command) -> Command:
    explanation = "Run on the workers of this Dask scheduler, which must be a trusted one."
    return click.option("--scheduler", metavar="ADDRESS", help=explanation)(command)


def database_option(explanation: str) -> Command:
    explanation += " Default: $RECOVER_DB."
    return click.option("--db", type=PATH, envvar="RECOVER_DB", metavar="FILE", help=explanation)


def solving_options(command: Command) -> Command:
    """Adds the options of a solve. They are named as in `Settings`, which checks their values."""
    return with_options(
        command,
        click.option(
            "--time-limit",
            type=float,
            metavar="SECONDS",
            help="Wall-clock time from the start to the plan on disk. Without it or --iterations, "
            "there is a default limit, and the search stops early when nothing improves.",
        ),
        click.option(
            "--method", default="auto", metavar="NAME", help="See `recover methods`. Default: auto."
        ),
        click.option(
            "--param",
            "params",
            multiple=True,
            callback=pairs,
            metavar="KEY=VALUE",
            help="A parameter of the method. May be repeated.",
        ),
        click.option("--workers", type=int, metavar="N", help="Default: one for each core."),
        click.option("--seed", type=int, default=0, metavar="N", help="Default: 0."),
        click.option(
            "--iterations",
            type=int,
            metavar="N",
            help="Stop after N moves in all. The same seed, workers and N give the same plan.",
        ),
        encoding_option,
    )


def with_options(command: Command, *options: Command) -> Command:
    for option in reversed(options):
        command = option(command)
    return command


def pairs(_: click.Context, __: click.Parameter, given: tuple[str, ...]) -> dict[str, str]:
    for pair in given:
        if "=" not in pair:
            raise click.BadParameter(f'"{pair}" has no value. Write KEY=VALUE.')
    return dict(pair.split("=", 1) for pair in given)
