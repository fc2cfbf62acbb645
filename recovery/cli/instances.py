"""`recover validate` and `recover convert`."""

import json
from pathlib import Path
from typing import Any

import click

from recovery.api import instances
from recovery.cli.exits import Exit
from recovery.cli.options import PATH, json_option
from recovery.cli.reading import ReadingCommand, print_notes, read
from recovery.report.wording import printable
from recovery.text.limits import MOST_FAULTS


@click.command(cls=ReadingCommand)
@click.argument("instance", type=PATH)
@json_option
@click.pass_context
def validate(context: click.Context, /, instance: Path, as_json: bool, **options: Any) -> None:
    """List all the faults of an instance, or the flaws of one that can be solved."""
    faults, flaws, notes, ignored = instances.validation_of(lambda: read(instance, options))
    if as_json:
        answer = {
            "valid": not faults,
            "faults": [{"where": fault.where, "problem": fault.problem} for fault in faults],
            "flaws": [flaw._asdict() for flaw in flaws],
            "notes": notes,
            "ignored": ignored,
        }
        click.echo(json.dumps(answer))
    else:
        for line in [*(f"Note: {note}" for note in notes), *map(str, [*flaws, *faults])]:
            click.echo(printable(line))
        if flaws:
            click.echo(f"{instance} can be solved, but has {_so_many(len(flaws), 'flaw')}.")
        else:
            click.echo(f"{instance} has {_so_many(len(faults), 'fault')}.")
        if len(faults) == MOST_FAULTS:
            click.echo("Reading stopped at the last of these, so there may be more.")
    context.exit(Exit.BAD_INPUT if faults else Exit.VIOLATIONS if flaws else Exit.VALID)


def _so_many(count: int, thing: str) -> str:
    return f"{count or 'no'} {thing}{'s' * (count != 1)}"


@click.command(cls=ReadingCommand)
@click.argument("instance", type=PATH)
@click.argument("target", required=False, type=PATH)
@click.option("-o", "--output", type=PATH, metavar="TARGET", help="Instead of the second argument.")
@click.option(
    "--to",
    "form",
    metavar="FORM",
    help="json, xlsx or csv, which the target's name tells; or displib or roadef.",
)
def convert(
    instance: Path, target: Path | None, output: Path | None, form: str | None, **options: Any
) -> None:
    """Write an instance in another form, with any incidents that are given."""
    if (target is None) == (output is None):
        raise click.UsageError("Name one target, as in: recover convert line.json line.xlsx")
    target = target or output or Path()
    print_notes(instances.convert(read(instance, options), target, to=form).notes)
    click.echo(f"Wrote {target}")
