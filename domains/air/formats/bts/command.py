"""`recover import bts`."""

import json
from pathlib import Path
from typing import Any

import click

from domains.air.formats.bts.importing import (
    LOAD,
    SEATS,
    THRESHOLD,
    import_bts,
    require_folder_name,
)
from recovery.cli.options import PATH, json_option
from recovery.cli.reading import print_notes


@click.command()
@click.argument("file", type=PATH)
@click.option("--date", metavar="YYYY-MM-DD", help="Needed if the file has several days.")
@click.option("--carrier", metavar="CODE", help="Such as WN. Needed if that day has several.")
@click.option("-o", "--output", type=PATH, metavar="FOLDER", help="Default: CARRIER-DATE.")
@click.option(
    "--seats", type=int, default=SEATS, metavar="N", help=f"Of every aircraft. Default: {SEATS}."
)
@click.option(
    "--load", default=LOAD, metavar="SHARE", help=f"The seats that are booked. Default: {LOAD}."
)
@click.option("--incidents", is_flag=True, help="Add the day's cancellations and first delays.")
@click.option(
    "--delays-over",
    type=int,
    metavar="MINUTES",
    help=f"With --incidents: only these delays. Default: {THRESHOLD}.",
)
@json_option
def bts(file: Path, output: Path | None, as_json: bool, **options: Any) -> None:
    """Make an airline's schedule from one day of the US on-time data, which is a CSV or a zip."""
    if output:
        require_folder_name(output)
    imported = import_bts(file, **options)
    *_, statement = written = imported.write(output)
    print_notes(imported.notes)
    if as_json:
        outputs = list(map(str, written))
        click.echo(json.dumps({**imported.counts, "outputs": outputs, "notes": imported.notes}))
    else:
        listed = (f"{count:,} {name}" for name, count in imported.counts.items())
        click.echo(f"Wrote {statement.parent}: {', '.join(listed)}.")
        click.echo(f"Wrote {statement}: these notes, with the lines concerned.")
