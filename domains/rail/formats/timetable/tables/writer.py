"""From a timetable's JSON data to tables, with only the columns that it uses."""

from collections.abc import Iterator
from typing import Any

from domains.rail.formats.timetable.tables.columns import GROUPS, SETTINGS, TABLES, Entry
from domains.rail.formats.timetable.tables.values import cell_of
from recovery.text.books import Tables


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
            tables[table] = (
                columns,
                [[cell_of(table, c, e.get(c)) for c in columns] for e in entries],
            )
    return tables


def _settings(data: Entry) -> Iterator[list[object]]:
    for key, value in data.items():
        if key in GROUPS and isinstance(value, dict) and value:
            yield from (
                [f"{key}.{name}", cell_of("settings", name, own)] for name, own in value.items()
            )
        elif key not in TABLES:
            yield [key, cell_of("settings", key, value)]
