"""The import of US on-time data as users ask for it: its options, and its files."""

import datetime
import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from domains.air.formats.bts.importer import Assumptions, import_day
from domains.air.formats.bts.source import read_day
from recovery.parameters import parsed, require_number
from recovery.plugins import Imported
from recovery.text import cells
from recovery.text.books import NO_FOLDERS, book_files, require_own_folder
from recovery.text.errors import InputError
from recovery.text.files import FORMAT_SUFFIXES
from recovery.text.memory import GivenFiles, TableFile
from recovery.text.words import shown
from recovery.text.writing import write_new_files

STATEMENT_FILE = "ASSUMPTIONS.md"
SEATS, LOAD, THRESHOLD = 150, "80%", 15
MOST_SEATS, MOST_MINUTES = 1000, 10**6


def import_bts(
    file: TableFile,
    *,
    date: datetime.date | str | None = None,
    carrier: str | None = None,
    seats: int = SEATS,
    load: float | str = LOAD,
    incidents: bool = False,
    delays_over: int | None = None,
) -> Imported:
    """An airline's schedule from one day of the US on-time data, which is a CSV or a zip.

    The keywords are the options of `recover import bts`. `delays_over` is in minutes.
    """
    require_number("--seats", seats, int, 1, MOST_SEATS)
    require_number("--delays-over", delays_over, int, 0, MOST_MINUTES)
    if delays_over is not None and not incidents:
        raise InputError("--delays-over", "it needs --incidents. Add that, or leave it out.")
    threshold = THRESHOLD if delays_over is None else delays_over
    share = parsed("--load", str(load), _share)
    wanted = parsed("--date", str(date), cells.date) if date else None
    with GivenFiles() as given:
        day = read_day(source := given.path(file, "file"), wanted, carrier or None)
    tables, statement = import_day(day, Assumptions(seats, share, threshold if incidents else None))
    title = f"What was assumed to import {day.carrier} on {day.date} from {source.name}"
    return _Schedule(
        name=f"{''.join(filter(str.isalnum, day.carrier))}-{day.date}",
        data={path.name: content.decode() for path, content in book_files(Path(), tables)},
        counts={name: len(rows) for name, (_, rows) in tables.items() if name != "settings"},
        notes=statement.notes,
        statement=statement.markdown(title),
    )


@dataclass(frozen=True, kw_only=True)
class _Schedule(Imported):
    statement: str = field(repr=False)
    """The notes, with the lines of the source that each concerns."""

    def files(self, path: Path) -> Mapping[Path, bytes]:
        require_folder_name(path)
        return {path / name: text.encode() for name, text in self.data.items()}

    def write(self, path: str | os.PathLike[str] | None = None) -> list[Path]:
        output = Path(self.name if path is None else path)
        files = dict(self.files(output))
        require_own_folder(output, files)
        files[output / STATEMENT_FILE] = self.statement.encode(errors="replace")
        write_new_files(files)
        return list(files)


def require_folder_name(output: Path) -> None:
    if output.suffix.lower() in (*NO_FOLDERS, *FORMAT_SUFFIXES):
        problem = "an import is a folder. Name one, and `recover convert` that."
        raise InputError(str(output), problem)


def _share(text: str) -> float:
    share = cells.number(text.removesuffix("%").strip()) / (100 if text.endswith("%") else 1)
    if not 0 <= share <= 1:
        raise ValueError(f"{shown(text)} is no share of the seats. Write one such as 80% or 0.8.")
    return share
