"""`recover import gtfs`."""

import json
from pathlib import Path
from typing import Any

import click

from domains.rail.formats.gtfs.importing import import_gtfs, require_json_name
from domains.rail.formats.gtfs.routes import MODES
from recovery.cli.options import PATH, encoding_option, json_option
from recovery.cli.reading import print_notes
from recovery.report.wording import printable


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
    type=int,
    metavar="N",
    help="The passengers that a train holds. Default: no limit.",
)
@encoding_option
@json_option
def gtfs(feed: Path, output: Path | None, as_json: bool, **options: Any) -> None:
    """Make a timetable from one day of a GTFS feed, which is a zip or a folder."""
    if output:
        require_json_name(output)
    imported = import_gtfs(feed, **options)
    timetable, *tables = written = imported.write(output)
    print_notes(imported.notes)
    if as_json:
        texts = {"notes": imported.notes, "guesses": imported.guesses}
        click.echo(json.dumps({**imported.counts, "outputs": list(map(str, written)), **texts}))
        return
    listed = (f"{count:,} {key.replace('_', '-')}" for key, count in imported.counts.items())
    click.echo(f"Wrote {timetable}: {', '.join(listed)}.")
    for table in tables:
        click.echo(f"Wrote {table}: its tracks are guesses. Correct it, and add --line {table}.")
    for guess in imported.guesses:
        click.echo(printable(guess))
