"""`recover import bts`."""

import json
from pathlib import Path

import click

from domains.air.formats.bts.importer import Assumptions, import_day
from domains.air.formats.bts.source import read_day
from recovery.cli.instances import NO_FOLDERS, require_own_folder
from recovery.cli.options import PATH, json_option, parsed
from recovery.cli.reading import print_notes
from recovery.text import cells
from recovery.text.books import book_files
from recovery.text.clock import shown
from recovery.text.errors import InputError
from recovery.text.files import FORMAT_SUFFIXES
from recovery.text.writing import write_new_files

STATEMENT_FILE = "ASSUMPTIONS.md"
SEATS, LOAD, THRESHOLD = 150, "80%", 15


@click.command()
@click.argument("file", type=PATH)
@click.option("--date", metavar="YYYY-MM-DD", help="Needed if the file has several days.")
@click.option("--carrier", metavar="CODE", help="Such as WN. Needed if that day has several.")
@click.option("-o", "--output", type=PATH, metavar="FOLDER", help="Default: CARRIER-DATE.")
@click.option(
    "--seats",
    type=click.IntRange(1, 1000),
    default=SEATS,
    metavar="N",
    help=f"Of every aircraft. Default: {SEATS}.",
)
@click.option(
    "--load", default=LOAD, metavar="SHARE", help=f"The seats that are booked. Default: {LOAD}."
)
@click.option("--incidents", is_flag=True, help="Add the day's cancellations and first delays.")
@click.option(
    "--delays-over",
    type=click.IntRange(0),
    metavar="MINUTES",
    help=f"With --incidents: only these delays. Default: {THRESHOLD}.",
)
@json_option
def bts(
    file: Path,
    date: str | None,
    carrier: str | None,
    output: Path | None,
    seats: int,
    load: str,
    incidents: bool,
    delays_over: int | None,
    as_json: bool,
) -> None:
    """Make an airline's schedule from one day of the US on-time data, which is a CSV or a zip."""
    if delays_over is not None and not incidents:
        raise click.UsageError("--delays-over needs --incidents.")
    if output and output.suffix.lower() in (*NO_FOLDERS, *FORMAT_SUFFIXES):
        raise InputError(
            str(output), "an import is a folder. Name one, and `recover convert` that."
        )
    threshold = THRESHOLD if delays_over is None else delays_over
    assumed = Assumptions(seats, parsed("--load", load, _share), threshold if incidents else None)
    day = read_day(file, parsed("--date", date, cells.date) if date else None, carrier or None)
    tables, statement = import_day(day, assumed)
    output = output or Path(f"{''.join(filter(str.isalnum, day.carrier))}-{day.date}")
    title = f"What was assumed to import {day.carrier} on {day.date} from {file.name}"
    files = dict(book_files(output, tables))
    require_own_folder(output, files)
    files[output / STATEMENT_FILE] = statement.markdown(title).encode(errors="replace")
    write_new_files(files)
    counts = {name: len(rows) for name, (_, rows) in tables.items() if name != "settings"}
    print_notes(statement.notes)
    if as_json:
        outputs = list(map(str, files))
        click.echo(json.dumps({**counts, "outputs": outputs, "notes": statement.notes}))
    else:
        click.echo(f"Wrote {output}: {', '.join(f'{n:,} {name}' for name, n in counts.items())}.")
        click.echo(f"Wrote {output / STATEMENT_FILE}: these notes, with the lines concerned.")


def _share(text: str) -> float:
    share = cells.number(text.removesuffix("%").strip()) / (100 if text.endswith("%") else 1)
    if not 0 <= share <= 1:
        raise ValueError(f"{shown(text)} is no share of the seats. Write one such as 80% or 0.8.")
    return share
