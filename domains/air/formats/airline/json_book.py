"""The JSON form as a book of tables, so that one reader gives both their meaning."""

from pathlib import Path
from typing import Any

from domains.air.formats.airline.layout import CREW_LIMITS, VERSION
from domains.air.formats.airline.writing.document import cell_of, with_all_minutes
from recovery.text.document import Document
from recovery.text.sheets import Columns, Sheet


class JsonBook:
    """The lists of a JSON file as sheets."""

    def __init__(self, document: Document) -> None:
        """Raises InputError if the data do not fit the Schema."""
        from domains.air.formats.airline.schema import AirlineFile
        from recovery.text.validation import require_known_version, validate

        require_known_version(document, VERSION)
        validate(AirlineFile, document)
        data, self.path = document.data, Path(document.source)
        settings = (data.get("settings") or {}).items()
        self._rows: dict[str, list[dict[str, Any]]] = {
            **{name: rows for name, rows in data.items() if isinstance(rows, list)},
            "settings": [{"setting": name, "value": value} for name, value in settings],
        }
        if "distances" in self._rows:
            self._rows["distances"] = with_all_minutes(self._rows["distances"])
        if not self._rows.get(CREW_LIMITS):
            self._rows.pop(CREW_LIMITS, None)
        self.names = list(self._rows)

    def __contains__(self, name: str) -> bool:
        return name in self._rows

    def sheet(self, name: str, columns: Columns) -> Sheet:
        """One list of the file as a sheet, whose rows are numbered from 1."""
        heading = [*columns.required, *columns.optional]
        rows = (
            [str(cell_of(row.get(column), "")) for column in heading] for row in self._rows[name]
        )
        return Sheet(f"{self.path}, {name}", enumerate([heading, *rows]), columns)
