"""`recover score`."""

import json
import signal
from dataclasses import asdict
from pathlib import Path
from typing import Any

import click

from recovery.cli.exits import Exit
from recovery.cli.options import PATH, json_option, model_option, solving_options
from recovery.solving.clock import Clock
from recovery.solving.settings import Settings


@click.command()
@click.argument("paths", metavar="PATH...", nargs=-1, required=True, type=PATH)
@click.option(
    "-o", "--output", required=True, type=PATH, metavar="DIR", help="For results.csv and the plans."
)
@click.option("--best-known", type=PATH, metavar="CSV", help="Costs to compare with.")
@solving_options
@model_option
@json_option
@click.pass_context
def score(
    context: click.Context,
    /,
    paths: tuple[Path, ...],
    output: Path,
    best_known: Path | None,
    as_json: bool,
    **options: Any,
) -> None:
    """Solve many instances, one at a time, and judge each plan.

    A PATH is an instance or a folder of them. The limits are for each instance.
    """
    from recovery.cli.summary import print_tables
    from recovery.scoring import tables
    from recovery.scoring.contest import Contest

    contest, clock = Contest(paths, output, Settings(**options), best_known), Clock()
    with clock.stopped_by(signal.SIGINT, signal.SIGTERM):
        for count, row in enumerate(contest.run(clock), 1):
            click.echo(f"[{count}/{len(contest.instances)}] {tables.line(row)}", err=True)
    rows = contest.rows
    if as_json:
        click.echo(json.dumps({"output": str(contest.results), "results": list(map(asdict, rows))}))
    elif rows:
        families = tables.FAMILY_COLUMNS, tables.family_rows(rows)
        print_tables((tables.INSTANCE_COLUMNS, map(tables.instance_row, rows)), families)
        click.echo(f"Wrote {contest.results}")
    if any(row.status == "bad_input" for row in rows):
        context.exit(Exit.BAD_INPUT)
    if any(row.status == "invalid" for row in rows):
        context.exit(Exit.VIOLATIONS)
    complete = sum(row.valid for row in rows) == len(contest.instances)
    context.exit(Exit.VALID if complete else Exit.NO_PLAN)
