"""The import of a GTFS feed as users ask for it: its options, and its files."""

import datetime
import hashlib
import json
import os
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from domains.rail.formats.gtfs.importer import import_feed
from domains.rail.formats.gtfs.passengers import add_passengers
from domains.rail.formats.gtfs.routes import MODES, Selection
from domains.rail.formats.timetable.adapter import TimetableAdapter
from domains.rail.formats.timetable.hours import parse_period
from domains.rail.formats.timetable.schema import MOST_JOURNEYS
from recovery.parameters import parsed, require_number
from recovery.plugins import Imported
from recovery.text import cells
from recovery.text.books import is_workbook, table_name
from recovery.text.bulk import rare_collections
from recovery.text.document import Document
from recovery.text.encodings import decoding
from recovery.text.errors import InputError
from recovery.text.files import bare_name
from recovery.text.frames import Frame
from recovery.text.layout import readable_json
from recovery.text.memory import File, GivenFiles, TableFile
from recovery.text.writing import require_writable, write_files

YEARS = range(1971, 2500)
COUNTED = "trains", "stations", "connections", "turn_rounds"


def import_gtfs(
    feed: File | Mapping[str, Frame],
    *,
    date: datetime.date | str,
    route: str | Iterable[str] = (),
    agency: str | Iterable[str] = (),
    mode: str | Iterable[str] = (),
    hours: str | None = None,
    line: TableFile | None = None,
    strict: bool = False,
    fixed_service: bool = False,
    demand: TableFile | None = None,
    capacity: int | None = None,
    encoding: str | None = None,
) -> Imported:
    """A timetable from one day of a GTFS feed, which is a zip, a folder or its tables by name.

    The keywords are the options of `recover import gtfs`.
    """
    day = parsed("--date", str(date), cells.date)
    if day.year not in YEARS:
        raise InputError("--date", f"{day} is out of range. Correct the year.")
    start, end = parsed("--hours", hours, parse_period) if hours else (0, None)
    modes = [parsed("--mode", own, cells.word(*MODES, "other")) for own in _names(mode)]
    require_number("--capacity", capacity, int, 1, MOST_JOURNEYS)
    selection = Selection(
        day, _names(route), _names(agency), modes, start, end, strict, fixed_service
    )
    with rare_collections(), decoding(encoding), GivenFiles() as given:
        source = given.path(feed, "feed")
        table = None if line is None else given.path(line, "line")
        journeys = None if demand is None else given.path(demand, "demand")
        data, assumptions, notes, guesses, inputs = import_feed(source, selection, table)
        notes += add_passengers(data, journeys, capacity)
        _require_no_cost(Document(str(source), data))
    marks = f"{_digest(json.dumps(data).encode())} {_digest(assumptions)}"
    return _Timetable(
        name=f"{bare_name(source).strip('<>')}-{day}.json",
        data={**data, "note": f"Imported from GTFS. The line is assumed. Fingerprints: {marks}"},
        counts={key: len(data[key]) for key in COUNTED},
        notes=notes,
        guesses=guesses,
        assumptions=assumptions,
        inputs=[*inputs, *filter(None, [table, journeys])],
        is_corrected=table is not None,
    )


@dataclass(frozen=True, kw_only=True)
class _Timetable(Imported):
    inputs: Sequence[Path] = field(repr=False)
    is_corrected: bool = field(repr=False)
    """Whether the user gave the line's table, which is then not written."""

    def files(self, path: Path) -> Mapping[Path, bytes]:
        require_json_name(path)
        return {path: readable_json(self.data).encode()}

    def write(self, path: str | os.PathLike[str] | None = None) -> list[Path]:
        output = Path(self.name if path is None else path)
        files, earlier = dict(self.files(output)), _earlier_note(output)
        if self.assumptions and not self.is_corrected:
            table = output.with_name(f"{bare_name(output)}.line.csv")
            there = table.read_bytes() if table.is_file() else self.assumptions
            if there != self.assumptions and _digest(there) not in earlier:
                problem = f"it has been changed. Add --line {table}, or move it."
                raise InputError(str(table), problem)
            files[table] = self.assumptions
        require_writable(list(files), self.inputs)
        write_files(files)
        return list(files)


def require_json_name(output: Path) -> None:
    if table_name(output) or is_workbook(output):
        problem = "an import is JSON. Name a .json, and `recover convert` that."
        raise InputError(str(output), problem)


def _names(given: str | Iterable[str]) -> list[str]:
    return [given] if isinstance(given, str) else list(map(str, given))


def _require_no_cost(timetable: Document) -> None:
    instance = TimetableAdapter.read(timetable)
    verdict = instance.check(instance.as_planned())
    if verdict.cost != 0:
        fault = verdict.violations[0].message if verdict.violations else "It has a cost."
        problem = f"it could not be fitted to a line, which is a fault in recover: {fault}"
        raise InputError(timetable.source, f"{problem} Please report it.")


def _earlier_note(output: Path) -> str:
    """The note of the import that is there. Raises InputError if anything else is."""
    if not output.is_file():
        return ""
    with suppress(InputError):
        data = Document.read(output).data
        note = str(data.pop("note", "")) if isinstance(data, dict) else ""
        if _digest(json.dumps(data).encode()) in note:
            return note
    problem = "is already there, and is not just as it was imported. Move it, or name another."
    raise InputError(str(output), problem)


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:12]
