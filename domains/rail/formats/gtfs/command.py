"""`recover import gtfs`."""

import hashlib
import json
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import click

from domains.rail.formats.gtfs.importer import Imported, import_feed
from domains.rail.formats.gtfs.passengers import add_passengers
from domains.rail.formats.gtfs.routes import MODES, Selection
from domains.rail.formats.timetable.adapter import TimetableAdapter
from domains.rail.formats.timetable.hours import parse_period
from domains.rail.formats.timetable.schema import MOST_JOURNEYS
from recovery.cli.options import PATH, encoding_option, json_option, parsed
from recovery.report.wording import printable
from recovery.text import cells
from recovery.text.books import is_workbook, table_name
from recovery.text.bulk import rare_collections
from recovery.text.document import Document
from recovery.text.errors import InputError
from recovery.text.files import bare_name
from recovery.text.layout import readable_json
from recovery.text.writing import require_writable, write_files

YEARS = range(1971, 2500)


@click.command()
@click.argument("feed", type=PATH)
@click.option("--date", required=True, metavar="YYYY-MM-DD", help="The service day.")
@click.option("-o", "--output", type=PATH, metavar="INSTANCE", help="Default: FEED-DATE.json.")
@click.option("--route", multiple=True, metavar="NAME", help="By id or name. May be repeated.")
@click.option("--agency", multiple=True, metavar="NAME", help="By id or name. May be repeated.")
@click.option(
    "--mode",
    multiple=True,
    type=click.Choice([*MODES, "other"], case_sensitive=False),
    help="May be repeated. Default: all that run on rails.",
)
@click.option("--hours", metavar="HH:MM-HH:MM", help="Only the trains that run in this period.")
@click.option("--line", type=PATH, metavar="TABLE", help="The assumptions, as you corrected them.")
@click.option("--strict", is_flag=True, help="Stop at a broken trip, instead of leaving it out.")
@click.option(
    "--fixed-service",
    is_flag=True,
    help="Leave out the prices with which a plan may cut, cancel or turn trains.",
)
@click.option(
    "--demand", type=PATH, metavar="TABLE", help="Journeys by origin, destination and hour."
)
@click.option(
    "--capacity",
    type=click.IntRange(1, MOST_JOURNEYS),
    metavar="N",
    help="The passengers that a train holds. Default: no limit.",
)
@encoding_option
@json_option
def gtfs(
    feed: Path,
    date: str,
    output: Path | None,
    route: Sequence[str],
    agency: Sequence[str],
    mode: Sequence[str],
    hours: str | None,
    line: Path | None,
    strict: bool,
    fixed_service: bool,
    demand: Path | None,
    capacity: int | None,
    as_json: bool,
) -> None:
    """Make a timetable from one day of a GTFS feed, which is a zip or a folder."""
    day = parsed("--date", date, cells.date)
    if day.year not in YEARS:
        raise InputError("--date", f"{day} is out of range. Correct the year.")
    start, end = parsed("--hours", hours, parse_period) if hours else (0, None)
    output = output or Path(f"{bare_name(feed)}-{day}.json")
    if table_name(output) or is_workbook(output):
        raise InputError(
            str(output), "an import is JSON. Name a .json, and `recover convert` that."
        )
    selection = Selection(day, route, agency, mode, start, end, strict, fixed_service)
    with rare_collections():
        imported = import_feed(feed, selection, line)
        imported.notes.extend(add_passengers(imported.timetable, demand, capacity))
        files = _files(imported, output, line)
    require_writable(list(files), [*imported.inputs, *filter(None, [line, demand])])
    write_files(files)
    counts = {
        key: len(imported.timetable[key])
        for key in ("trains", "stations", "connections", "turn_rounds")
    }
    for note in imported.notes:
        click.echo(f"Note: {printable(note)}", err=True)
    if as_json:
        texts = {"notes": imported.notes, "guesses": imported.guesses}
        click.echo(json.dumps({**counts, "outputs": list(map(str, files)), **texts}))
        return
    listed = (f"{count:,} {key.replace('_', '-')}" for key, count in counts.items())
    click.echo(f"Wrote {output}: {', '.join(listed)}.")
    for table in files.keys() - {output}:
        click.echo(f"Wrote {table}: its tracks are guesses. Correct it, and add --line {table}.")
    for guess in imported.guesses:
        click.echo(printable(guess))


def _files(imported: Imported, output: Path, line: Path | None) -> dict[Path, bytes]:
    """What the user has changed since an earlier import is never replaced."""
    data, table = imported.timetable, output.with_name(f"{bare_name(output)}.line.csv")
    instance = TimetableAdapter.read(Document(str(output), data))
    verdict = instance.check(instance.as_planned())
    if verdict.cost != 0:
        fault = verdict.violations[0].message if verdict.violations else "It has a cost."
        problem = f"it could not be fitted to a line, which is a fault in recover: {fault}"
        raise InputError(str(output), f"{problem} Please report it.")
    earlier = _earlier_note(output)
    files = {output: readable_json({**data, "note": _note(data, imported.assumptions)}).encode()}
    if not line:
        if (
            table.is_file()
            and table.read_bytes() != imported.assumptions
            and _digest(table.read_bytes()) not in earlier
        ):
            raise InputError(str(table), f"it has been changed. Add --line {table}, or move it.")
        files[table] = imported.assumptions
    return files


def _earlier_note(output: Path) -> str:
    if not output.is_file():
        return ""
    with suppress(InputError):
        data = Document.read(output).data
        note = str(data.pop("note", "")) if isinstance(data, dict) else ""
        if _digest(json.dumps(data).encode()) in note:
            return note
    problem = "is already there, and is not just as it was imported. Move it, or name another."
    raise InputError(str(output), problem)


def _note(data: Any, assumptions: bytes) -> str:
    marks = f"{_digest(json.dumps(data).encode())} {_digest(assumptions)}"
    return f"Imported from GTFS. The line is assumed. Fingerprints: {marks}"


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:12]
