"""A timetable as tables: one for each list of its JSON file, one of calls, and one of settings.

A cell holds a plain value, or names parted by `|`, or else JSON. So nothing is lost either way.
"""

import json
import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from difflib import get_close_matches
from functools import partial
from pathlib import Path
from typing import Any, get_args

from pydantic import BaseModel

from domains.rail.formats.timetable import schema
from recovery.text import cells
from recovery.text.books import Book, Tables
from recovery.text.clock import format_clock, format_duration, parse_clock, parse_duration, shown
from recovery.text.document import Document, Place
from recovery.text.errors import InputError
from recovery.text.faults import Faults
from recovery.text.sheets import NEAR_MISS, Columns, Row

Entry = dict[str, Any]
LANDMARK = "calls"


def _keys(*models: type[BaseModel]) -> list[str]:
    keys = dict.fromkeys(f.alias or name for m in models for name, f in m.model_fields.items())
    return sorted(keys, key=lambda key: key == "note")


def _columns(required: Sequence[str], keys: Iterable[str]) -> Columns:
    return Columns(required, [key for key in keys if key not in (*required, "calls")])


_EVENTS = [f"{side}_{key}" for side in ("from", "to") for key in _keys(schema.TrainEvent)]
_INCIDENTS = (
    schema.Late,
    schema.Breakdown,
    schema.ClosedTrack,
    schema.ClosedPlatform,
    schema.SpeedRestriction,
)
TABLES = {
    "stations": _columns(["name"], _keys(schema.Station)),
    "junctions": _columns(["name"], _keys(schema.Junction)),
    "sections": _columns(["from", "to"], _keys(schema.Section)),
    "trains": _columns(["name"], _keys(schema.Train)),
    "calls": _columns(["train", "station"], _keys(schema.Call)),
    "connections": _columns(["from", "to", "station"], _keys(schema.Connection)),
    "dependencies": _columns(
        ["from_train", "to_train"], [*_EVENTS, "min_time", "max_time", "break_cost", "note"]
    ),
    "turn_rounds": _columns(["from", "to"], _keys(schema.TurnRound)),
    "couplings": _columns(["from", "to"], _keys(schema.Coupling)),
    "incidents": _columns(["type"], _keys(*_INCIDENTS)),
    "pins": _columns(["type", "train"], _keys(*get_args(schema.AnyPin))),
}
SETTINGS = Columns(["key", "value"])
GROUPS = {"defaults": _keys(schema.Defaults), "costs": _keys(schema.Costs)}

_TIMES = {"arrival", "departure", "pass", "now", "until", "time", "start_time", "incidents.from"}
_DURATIONS = {
    *("separation", "opposite_separation", "headway", "braking", "acceleration", "duration"),
    *(
        f"{end}_{what}"
        for end in ("min", "max")
        for what in ("dwell", "run", "time", "early", "late")
    ),
    "incidents.delay",
}
_NUMBERS = {
    *("priority", "cancel_cost", "break_cost", "capacity_cost", "length_km", "speed_kmh"),
    *("delay", "final_delay", "track_change", "platform_change", "unplanned_stop", "early"),
    *("capacity", "soft_capacity", "visit", "from_visit", "to_visit", "version"),
    *("stop_sequence", "direction_id", "before_visit"),
}
_LISTS = {
    *("platforms", "through_tracks", "tracks", "allowed_platforms", "allowed_tracks", "between"),
    *("couplings.from", "couplings.to"),
}
_KEYWORDS = {"type", "event", "from_event", "to_event", "routes", "costs", "preset"}
_LAYOUTS = ("single", "double")
MOST_TRACKS = 100


def _is(table: str, column: str, kind: set[str]) -> bool:
    return f"{table}.{column}" in kind or (column in kind and f"{table}.{column}" not in _DURATIONS)


def _value(table: str, column: str, text: str, number: Callable[[str], float]) -> Any:
    text = unicodedata.normalize("NFC", text)
    if text[0] in '[{"':
        with suppress(ValueError, RecursionError):
            return json.loads(text)
    if _is(table, column, _TIMES):
        return format_clock(cells.clock(text)) if not _is_plain(text, parse_clock) else text
    if _is(table, column, _DURATIONS):
        return (
            format_duration(cells.duration(text)) if not _is_plain(text, parse_duration) else text
        )
    if _is(table, column, _NUMBERS):
        return number(text)
    if (table, column) == ("sections", "tracks") and "|" not in text:
        return _layout(text)
    if (table, column) == ("stations", "platforms") and re.fullmatch(r"[0-9]{1,9}([.,]0+)?", text):
        return int(number(text))
    if _is(table, column, _LISTS):
        return [name.strip() for name in text.split("|")]
    if column == "date":
        return str(cells.date(text))
    return (
        cells.flag(text)
        if column == "shunted"
        else cells.key(text)
        if column in _KEYWORDS
        else text
    )


def _layout(text: str) -> str | list[str]:
    """A bare number counts the tracks, and does not name one."""
    if text.lower() in _LAYOUTS:
        return text.lower()
    with suppress(ValueError):
        if 1 <= (count := cells.whole(text)) <= MOST_TRACKS:
            return _LAYOUTS[count - 1] if count <= 2 else [str(n + 1) for n in range(count)]
    fix = 'Write single, double, a count, names such as up | down, or one name as ["main"].'
    raise ValueError(f"{shown(text)} is not allowed. {fix}")


def _is_plain(text: str, parse: Callable[[str], int]) -> bool:
    """Then it keeps its spelling."""
    with suppress(ValueError):
        return parse(text) >= 0
    return False


class Reader:
    def __init__(self, path: Path) -> None:
        self._faults = Faults()
        self.book = Book(path, LANDMARK, self._faults)
        self._rows: dict[tuple[str | int, ...], Row] = {}
        """By the place in the data."""
        self._data: Entry = {"format": schema.FORMAT, "version": schema.VERSION}
        self.notes: list[str] = []

    def read(self) -> tuple[Document, Faults]:
        """With the faults of the cells. Their rows are left out."""
        known = {*TABLES, "settings"}
        for name in sorted(set(self.book.names) - known):
            for meant in get_close_matches(name, known - {*self.book.names}, 1, NEAR_MISS):
                problem = f'the table "{name}" is unknown. Call it "{meant}", or move it away.'
                self._faults.add(InputError(str(self.book.path), problem))
            self.notes.append(f'{self.book.path}: the table "{name}" is ignored.')
        self._read_settings()
        for table in (table for table in TABLES if table != "calls"):
            if table in self.book or table in ("stations", "sections"):
                self._read_list(table)
        self._read_calls()
        self.notes += self.book.notes
        return Document(str(self.book.path), self._data, locate=self._locate), self._faults

    def _entry(self, table: str, row: Row) -> Entry:
        entry, columns, faults = dict[str, Any](), TABLES[table], Faults()
        for column in (column for column in (*columns.required, *columns.optional) if row[column]):
            with faults.caught():
                entry[column] = row.take(column, partial(_value, table, column, number=row.number))
        faults.raise_any()
        for column in (c for c in _EVENTS if table == "dependencies" and c in entry):
            side, _, key = column.partition("_")
            entry.setdefault(side, {})[key] = entry.pop(column)
        return entry

    def _read_list(self, table: str) -> None:
        entries = self._data[table] = []
        for row in self.book.sheet(table, TABLES[table]):
            with self._faults.caught(row["name"] or frozenset((row["from"], row["to"]))):
                entries.append(self._entry(table, row))
                self._rows[table, len(entries) - 1] = row

    def _read_calls(self) -> None:
        """A train need not be in the table of trains. Its calls are in the order of their rows."""
        by_train, faults = defaultdict[str, list[tuple[Row, Entry]]](list), self._faults
        for row in self.book.sheet("calls", TABLES["calls"]):
            with faults.caught(row["train"]):
                row.take("train", str)
                call = self._entry("calls", row)
                by_train[str(call.pop("train"))].append((row, call))
        listed = {
            str(t.get("name")): (t, self._rows.pop(("trains", n)))
            for n, t in enumerate(self._data.get("trains", ()))
        }
        twice = [t for t in self._data.get("trains", ()) if listed[str(t.get("name"))][0] is not t]
        for train in twice:
            faults.add(
                listed[str(train.get("name"))][1].error(
                    "name", "it is on an earlier line too. Keep one."
                )
            )
        trains = self._data["trains"] = []
        for name in (name for name in {**listed, **by_train} if name not in faults.lost):
            train, row = listed.get(name) or ({"name": name}, by_train[name][0][0])
            self._rows["trains", len(trains)] = row
            for number, (row, _) in enumerate(by_train[name]):
                self._rows["trains", len(trains), "calls", number] = row
            trains.append(train | {"calls": [call for _, call in by_train[name]]})

    def _read_settings(self) -> None:
        for row in self.book.sheet("settings", SETTINGS) if "settings" in self.book else ():
            with self._faults.caught():
                *group, key = path = tuple(map(cells.key, row.take("key", str).split(".", 1)))
                if path in self._rows or key in TABLES:
                    raise row.error("key", f'"{row["key"]}" is given elsewhere too. Keep one.')
                self._rows[path], holder = row, self._data
                for name in group:
                    given = holder.get(name, {})
                    holder[name] = holder = given if isinstance(given, dict) else {"preset": given}
                value = row.get("value", partial(_value, "settings", key, number=row.number), None)
                if key == "costs" and isinstance(holder.get(key), dict):
                    holder, key = holder[key], "preset"
                holder[key] = value

    def _locate(self, place: Place) -> str:
        for length in 4, 2, 1:
            if row := self._rows.get(tuple(place[:length])):
                rest = place[length:][: 2 if place[0] == "dependencies" else 1]
                return row.where("_".join(map(str, rest)))
        return ", ".join([str(self.book.path), *map(str, place[:1])])


def tables_of(data: Entry) -> Tables:
    lists = {table: list(data.get(table) or ()) for table in TABLES}
    lists["calls"] = [{"train": t["name"], **call} for t in data["trains"] for call in t["calls"]]
    lists["dependencies"] = [
        link
        | {f"{side}_{key}": value for side in ("from", "to") for key, value in link[side].items()}
        for link in lists["dependencies"]
    ]
    tables: dict[str, Any] = {"settings": (SETTINGS.required, list(_settings(data)))}
    for table, entries in lists.items():
        known = TABLES[table]
        used = [c for c in known.optional if any(entry.get(c) is not None for entry in entries)]
        columns = [*known.required, *used]
        if data.get(table) is not None or table == "calls":
            tables[table] = columns, [[_cell(table, c, e.get(c)) for c in columns] for e in entries]
    return tables


def _settings(data: Entry) -> Iterator[list[object]]:
    for key, value in data.items():
        if key in GROUPS and isinstance(value, dict) and value:
            yield from (
                [f"{key}.{name}", _cell("settings", name, own)] for name, own in value.items()
            )
        elif key not in TABLES:
            yield [key, _cell("settings", key, value)]


def _cell(table: str, column: str, value: Any) -> object:
    """The plain form if it reads back the same, and otherwise JSON."""
    if value is None or type(value) in (int, float):
        return value
    is_names = isinstance(value, list) and all(isinstance(name, str | int) for name in value)
    text = (
        " | ".join(map(str, value))
        if is_names
        else value
        if isinstance(value, str)
        else json.dumps(value)
    )
    meant = list(map(str, value)) if is_names else value
    with suppress(ValueError):
        if text and text == text.strip() and text.isprintable() and text[0] != "'":
            read = _value(table, column, text, cells.number)
            if read == meant:
                return text
    return json.dumps(value, ensure_ascii=False)
