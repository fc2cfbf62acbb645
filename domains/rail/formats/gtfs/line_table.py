"""The line's assumptions as a table, which the user corrects and passes back."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import fields, replace
from pathlib import Path
from typing import Any, TypeVar

from domains.rail.formats.gtfs.assumptions import (
    DIRECTIONS,
    MOST_AT_ONCE,
    Assumed,
    SectionRow,
    StationRow,
)
from domains.rail.formats.gtfs.routes import MODES, mode_rank
from domains.rail.formats.gtfs.stations import Station, plain
from recovery.text import cells
from recovery.text.books import read_sheet
from recovery.text.clock import DAY, format_duration
from recovery.text.errors import suggest
from recovery.text.faults import Faults
from recovery.text.sheets import Columns, Row
from recovery.text.writing import csv_table

Number = TypeVar("Number", int, float)
MOST_TRACKS, MOST_SLACK = 100, 50
VALUES = (
    *("tracks", "platforms", "headway", "separation", "slack_percent", "capacity", "crossovers"),
    *("direction", "sidings", "turn_round", "can_turn", "spares", "code", "max_wait"),
)
FLAGS, ASSUMED = ("crossovers", "can_turn"), "assumed"
DURATIONS = ("headway", "separation", "turn_round", "max_wait")
COLUMNS = Columns(
    ("from", "to"),
    (*VALUES, "mode"),
    aliases={"crossover": "crossovers", "turn_round_time": "turn_round", "turnround": "turn_round"},
)


def read_line_table(
    path: Path, served: Sequence[Station], others: Iterable[Station], notes: list[str]
) -> Assumed:
    """The user's assumptions. They may name a station of `others`, unserved on this day."""
    sheet, faults, assumed = read_sheet(path, COLUMNS), Faults(), Assumed()
    stations = _Stations(served, others)
    for row in sheet:
        with faults.caught():
            ends = stations.ends_of(row)
            if frozenset(ends) in assumed.sections or (
                len(ends) == 1 and ends[0] in assumed.stations
            ):
                raise row.error("from", "this place is on an earlier line too. Keep one.")
            own = assumed.section(*ends) if len(ends) == 2 else assumed.station(*ends)
            _fill(own, row, faults)
    faults.raise_any()
    notes += sheet.notes
    return assumed


def line_table(rows: Sequence[StationRow | SectionRow]) -> bytes:
    """The rows as a CSV file. It has the column `mode` only if there are several modes."""
    ends = [[own.station] if isinstance(own, StationRow) else [own.start, own.end] for own in rows]
    has_modes = len({own[0].mode for own in ends}) > 1
    lines = [
        [
            *[*(station.name for station in stations), None][:2],
            *(_written(own, column) for column in VALUES),
            *[stations[0].mode] * has_modes,
        ]
        for own, stations in zip(rows, ends, strict=True)
    ]
    return csv_table([*COLUMNS.required, *VALUES, *["mode"] * has_modes], lines)


class _Stations:
    """Finds a row's stations, in the mode that it names or else in the heaviest that they have."""

    def __init__(self, served: Sequence[Station], others: Iterable[Station]) -> None:
        ids = {station.id for station in served}
        unserved = (station for station in others if station.id not in ids)
        self._named = {station.name: station for station in (*unserved, *served)}
        self._copies = defaultdict[str, dict[str, Station]](dict)
        for station in served:
            self._copies[station.name][station.mode] = station
        self._usual = min((station.mode for station in served), key=mode_rank)

    def ends_of(self, row: Row) -> list[Station]:
        names = list(filter(None, [row.take("from", self._name), row.get("to", self._name, None)]))
        if len(set(names)) < len(names):
            problem = "the section ends where it starts. For a station, leave this empty."
            raise row.error("to", problem)
        modes = [mode for name in names for mode in self._copies[name]]
        likely = min(modes, key=lambda m: (-modes.count(m), mode_rank(m)), default=self._usual)
        mode = row.get("mode", cells.word(*MODES, "other"), likely)
        return [
            self._copies[name].setdefault(mode, replace(self._named[name], mode=mode))
            for name in names
        ]

    def _name(self, text: str) -> str:
        if plain(text) not in self._named:
            raise ValueError(f'the feed has no station "{text}". {suggest(text, self._named)}')
        return plain(text)


def _fill(own: StationRow | SectionRow, row: Row, faults: Faults) -> None:
    parsers: dict[str, Callable[[str], Any]] = {
        **dict.fromkeys(("tracks", "platforms"), _within(cells.whole, 1, MOST_TRACKS)),
        **dict.fromkeys(
            ("headway", "separation", "turn_round"), _within(cells.duration, 1, DAY, "s")
        ),
        **dict.fromkeys(FLAGS, cells.flag),
        "slack_percent": _within(lambda t: row.number(t.removesuffix("%").strip()), 0, MOST_SLACK),
        "capacity": _within(cells.whole, 1, MOST_AT_ONCE),
        **dict.fromkeys(("sidings", "spares"), _within(cells.whole, 0, MOST_AT_ONCE)),
        "max_wait": _within(cells.duration, 0, DAY, "s"),
        "direction": cells.word(*DIRECTIONS),
        "code": plain,
    }
    own.row, keys = row, {field.name for field in fields(own)}
    place, other = ("section", "station") if row["to"] else ("station", "section")
    for column in (column for column in VALUES if row[column]):
        with faults.caught():
            if column not in keys:
                raise row.error(column, f"a {place} has none. Move it to the row of a {other}.")
            if isinstance(own, StationRow) and column in FLAGS and row[column].lower() == ASSUMED:
                own.assumed.add(column)
            else:
                setattr(own, column, row.take(column, parsers[column]))


def _written(own: StationRow | SectionRow, column: str) -> object:
    if isinstance(own, StationRow) and column in own.assumed:
        return ASSUMED
    if isinstance(value := getattr(own, column, None), bool):
        return "yes" if value else "no"
    return format_duration(value) if column in DURATIONS and value is not None else value


def _within(
    parse: Callable[[str], Number], least: int, most: int, unit: str = ""
) -> Callable[[str], Number]:
    def checked(text: str) -> Number:
        if not least <= (value := parse(text)) <= most:
            raise ValueError(f'"{text}" is out of range. Give {least}{unit} to {most:,}{unit}.')
        return value

    return checked
