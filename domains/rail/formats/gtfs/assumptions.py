"""What GTFS does not say of a line, as a table that the user corrects and passes back."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

from domains.rail.formats.gtfs.stations import Station, plain
from recovery.text import cells
from recovery.text.books import read_sheet
from recovery.text.clock import format_duration
from recovery.text.errors import suggest
from recovery.text.faults import Faults
from recovery.text.sheets import Columns, Row
from recovery.text.writing import csv_table

COLUMNS = Columns(("from", "to"), ("tracks", "platforms", "headway", "separation", "slack_percent"))
MOST_TRACKS, MOST_SLACK = 100, 50
Number = TypeVar("Number", int, float)


@dataclass
class Assumption:
    """What is assumed of a station or a section. What is None has yet to be inferred."""

    ends: tuple[Station, ...]
    tracks: int | None = None
    """At a station, its platforms."""
    headway: int | None = None
    separation: int | None = None
    slack_percent: float | None = None
    row: Row | None = None

    @property
    def column(self) -> str:
        return "tracks" if len(self.ends) == 2 else "platforms"


def read_assumptions(
    path: Path, stations: Mapping[str, Station], notes: list[str]
) -> dict[frozenset[Station], Assumption]:
    sheet, faults, found = (
        read_sheet(path, COLUMNS),
        Faults(),
        dict[frozenset[Station], Assumption](),
    )
    for row in sheet:
        with faults.caught():
            own = _assumption(row, stations)
            if found.setdefault(frozenset(own.ends), own) is not own:
                raise row.error("from", "this place is on an earlier line too. Keep one.")
    faults.raise_any()
    notes += sheet.notes
    return found


def assumptions_table(assumptions: Iterable[Assumption]) -> bytes:
    rows = []
    for own in assumptions:
        names = [*(station.name for station in own.ends), None][:2]
        counts = [own.tracks, None][:: 1 if own.column == "tracks" else -1]
        gaps = [gap and format_duration(gap) for gap in (own.headway, own.separation)]
        rows.append([*names, *counts, *gaps, own.slack_percent])
    return csv_table([*COLUMNS.required, *COLUMNS.optional], rows)


def _assumption(row: Row, stations: Mapping[str, Station]) -> Assumption:
    def station(name: str) -> Station:
        if plain(name) not in stations:
            raise ValueError(f'the feed has no station "{name}". {suggest(name, stations)}')
        return stations[plain(name)]

    ends = filter(None, [row.take("from", station), row.get("to", station, None)])
    own = Assumption(tuple(ends), row=row)
    if len(set(own.ends)) < len(own.ends):
        raise row.error("to", "the section ends where it starts. For a station, leave this empty.")
    for column in ("platforms",) if row["to"] else ("tracks", "headway", "slack_percent"):
        if row[column]:
            place = "section" if row["to"] else "station"
            raise row.error(column, f"a {place} has none. Leave it empty.")
    own.tracks = row.get(own.column, _within(cells.whole, 1, MOST_TRACKS), None)
    own.headway = row.get("headway", _within(cells.duration, 1, 86_400), None)
    own.separation = row.get("separation", _within(cells.duration, 1, 86_400), None)
    slack = _within(lambda text: row.number(text.removesuffix("%").strip()), 0, MOST_SLACK)
    own.slack_percent = row.get("slack_percent", slack, None)
    return own


def _within(parse: Callable[[str], Number], least: int, most: int) -> Callable[[str], Number]:
    def checked(text: str) -> Number:
        if not least <= (value := parse(text)) <= most:
            raise ValueError(f'"{text}" is out of range. Give {least} to {most:,}.')
        return value

    return checked
