"""From tables to a timetable's JSON data, with each place traced back to its cell."""

from collections import defaultdict
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from difflib import get_close_matches
from functools import partial
from pathlib import Path
from typing import Any

from domains.rail.formats.timetable import schema
from domains.rail.formats.timetable.hours import axis_of
from domains.rail.formats.timetable.tables.columns import EVENTS, LANDMARK, SETTINGS, TABLES, Entry
from domains.rail.formats.timetable.tables.values import value_of
from recovery.plan.tables import TimeAxis
from recovery.text import cells
from recovery.text.books import Book
from recovery.text.document import Document, Place
from recovery.text.errors import InputError
from recovery.text.faults import Faults
from recovery.text.limits import MOST_ENTRIES
from recovery.text.sheets import NEAR_MISS, Row

MOST_CALLS = 250_000
"""A day of a thousand trains has a tenth of these."""


class Reader:
    def __init__(self, source: Path | Mapping[str, str]) -> None:
        self._faults = Faults()
        self.book = Book(source, LANDMARK, self._faults)
        self._rows: dict[tuple[str | int, ...], Row] = {}
        """By the place in the data."""
        self._axis = TimeAxis()
        self._data: Entry = {"format": schema.FORMAT, "version": schema.VERSION}

    def read(self) -> tuple[Document, Faults]:
        """The timetable's data, and the faults of the cells. Their rows are left out."""
        known = {*TABLES, "settings"}
        for name in sorted(set(self.book.names) - known):
            for meant in get_close_matches(name, known - {*self.book.names}, 1, NEAR_MISS):
                problem = f'the table "{name}" is unknown. Call it "{meant}", or move it away.'
                self._faults.add(InputError(str(self.book.path), problem))
        self._read_settings()
        with suppress(ValueError, TypeError):  # a fault in these two is reported with the others
            self._axis = axis_of(self._data.get("date"), self._data.get("timezone"))
        for table in (table for table in TABLES if table != "calls"):
            if table in self.book or table in ("stations", "sections"):
                self._read_list(table)
        self._read_calls()
        return Document(str(self.book.path), self._data, locate=self._locate), self._faults

    def _entry(self, table: str, row: Row) -> Entry:
        entry, columns, faults = dict[str, Any](), TABLES[table], Faults()
        for column in (column for column in (*columns.required, *columns.optional) if row[column]):
            with faults.caught():
                entry[column] = row.take(
                    column, partial(value_of, table, column, number=row.number, axis=self._axis)
                )
        faults.raise_any()
        for column in (c for c in EVENTS if table == "dependencies" and c in entry):
            side, _, key = column.partition("_")
            entry.setdefault(side, {})[key] = entry.pop(column)
        return entry

    def _read_list(self, table: str) -> None:
        entries = self._data[table] = []
        for row in self.book.sheet(table, replace(TABLES[table], most_rows=MOST_ENTRIES)):
            with self._faults.caught(row["name"] or frozenset((row["from"], row["to"]))):
                entries.append(self._entry(table, row))
                self._rows[table, len(entries) - 1] = row

    def _read_calls(self) -> None:
        """A train need not be in the table of trains. Its calls are in the order of their rows."""
        by_train, faults = defaultdict[str, list[tuple[Row, Entry]]](list), self._faults
        for row in self.book.sheet("calls", replace(TABLES["calls"], most_rows=MOST_CALLS)):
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
                value = row.get(
                    "value", partial(value_of, "settings", key, number=row.number), None
                )
                if key == "costs" and isinstance(holder.get(key), dict):
                    holder, key = holder[key], "preset"
                holder[key] = value

    def _locate(self, place: Place) -> str:
        for length in 4, 2, 1:
            if row := self._rows.get(tuple(place[:length])):
                rest = place[length:][: 2 if place[0] == "dependencies" else 1]
                return row.where("_".join(map(str, rest)))
        return ", ".join([str(self.book.path), *map(str, place[:1])])
