"""`recover sapi train` and `recover sapi evaluate`."""

import json
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from recovery.cli.options import PATH, Command, json_option, model_option, solving_options
from recovery.plugins.study import PARAMETERS
from recovery.report.tables import Table
from recovery.solving.settings import Settings

if TYPE_CHECKING:
    from recovery.sapi.evaluation import Evaluation
    from recovery.sapi.learning import TrainingSettings


@click.group()
def sapi() -> None:
    """Learn how incidents spread, for --method sapi."""


_events_option = click.option("--events", metavar="NAME", help="Which, if the format has several.")


def _training_options(command: Command) -> Command:
    samples = click.option(
        "--samples",
        type=int,
        metavar="N",
        help="Replace each instance by N copies with random incidents.",
    )
    paths = click.argument("paths", metavar="PATH...", nargs=-1, required=True, type=PATH)
    return paths(samples(solving_options(json_option(command))))


@sapi.command()
@click.option("-o", "--output", required=True, type=PATH, metavar="FILE", help="For the model.")
@_events_option
@click.option(
    "--predictor",
    "predictors",
    multiple=True,
    metavar="NAME",
    help='May be repeated; "thesis" stands for those of the thesis. Default: all.',
)
@_training_options
def train(
    output: Path, events: str | None, predictors: tuple[str, ...], as_json: bool, **options: Any
) -> None:
    """Solve instances, and fit a model of the events that their plans change.

    A PATH is an instance or a folder of them. One instance alone gets 20 samples. The solving
    options are for each instance.
    """
    from recovery.cli.summary import print_tables
    from recovery.sapi import learning, tables

    model, notes = learning.train(_training_settings(**options), output, events, predictors)
    for note in notes:
        click.echo(f"Note: {note}", err=True)
    if as_json:
        fitted = model.model_dump(exclude_none=True)
        click.echo(json.dumps({"output": str(output), "model": fitted, "notes": notes}))
    elif model.fit:
        print_tables(Table.of(tables.TERM_COLUMNS, tables.term_rows(model)))
        click.echo(f"{tables.fit_line(model.fit)}\nWrote {output}")


@sapi.command()
@model_option
@_events_option
@click.option("--thesis", is_flag=True, help="The default model with the thesis's predictors.")
@click.option(
    "--fix-below",
    default=PARAMETERS["fix_below"].default,
    metavar="X",
    show_default=True,
    help="The probability up to which an event counts as fixed.",
)
@_training_options
def evaluate(
    events: str | None, thesis: bool, fix_below: float, as_json: bool, **options: Any
) -> None:
    """Solve instances that a model has not seen, and judge what it predicts for them."""
    from recovery.cli.summary import print_tables
    from recovery.sapi import learning, tables

    together, each = learning.evaluate_model(
        _training_settings(**options), fix_below, events, is_thesis=thesis
    )
    if together.auc is None:
        fix = "Add instances, or name a --method that improves on the first plan."
        click.echo(f"Note: All events are affected, or none, so there is no AUC. {fix}", err=True)
    if as_json:
        instances = {name: _as_json(found) for name, found in each.items()}
        click.echo(json.dumps({**_as_json(together), "instances": instances}))
        return
    rows = [tables.evaluation_row(*named) for named in [*each.items(), ("all", together)]]
    calibration = Table.of(tables.CALIBRATION_COLUMNS, tables.calibration_rows(together))
    print_tables(Table.of(tables.EVALUATION_COLUMNS, rows), calibration)


def _training_settings(
    paths: tuple[Path, ...], samples: int | None, **options: Any
) -> "TrainingSettings":
    from recovery.sapi.learning import TrainingSettings

    return TrainingSettings(paths, samples, Settings(**options), partial(click.echo, err=True))


def _as_json(found: "Evaluation") -> dict[str, Any]:
    return found._asdict() | {"calibration": [band._asdict() for band in found.calibration]}
