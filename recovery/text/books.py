"""A book is several tables: CSV files in a folder or a zip, or the sheets of one workbook."""

import csv
import io
import os
import re
import zipfile
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path, PurePosixPath

from recovery.text import cells
from recovery.text.errors import InputError
from recovery.text.faults import Faults
from recovery.text.files import COMPRESSED_SUFFIXES, open_zip, read_member, read_text
from recovery.text.sheets import TITLE_ROWS, Columns, Lines, Sheet
from recovery.text.writing import csv_table

TABLE_SUFFIXES = (".csv", ".txt", ".tsv")
WORKBOOK_SUFFIXES = (".xlsx", ".xlsm")
SPREADSHEET_SUFFIXES = (*WORKBOOK_SUFFIXES, ".xls", ".ods", ".numbers")
DELIMITERS = ",;\t"
LONGEST_CELL = 1 << 20

Tables = Mapping[str, tuple[Sequence[str], Iterable[Sequence[object]]]]
"""By name: the columns and the rows."""
_Opener = Callable[[Columns], Sheet]


class Book:
    def __init__(self, path: Path, landmark: str, faults: Faults | None = None) -> None:
        """`landmark` names a table that it must have. That may lie in a folder of its own.

        With `faults`, a row that cannot be read goes there instead of ending its table.
        """
        self.path, self.files, self._faults = path, [path], faults
        self._sheets: list[Sheet] = []
        if is_workbook(path):
            from recovery.text.workbooks import sheet_openers

            self._openers = sheet_openers(path)
        elif os.path.isdir(path):  # noqa: PTH112 (Path.is_dir raises on a name too long)
            self._openers = self._in_folder(landmark)
        else:
            self._openers = self._in_zip(landmark)

    def __contains__(self, name: str) -> bool:
        return name in self._openers

    @property
    def names(self) -> list[str]:
        return list(self._openers)

    @property
    def notes(self) -> list[str]:
        return [note for sheet in self._sheets for note in sheet.notes]

    def sheet(self, name: str, columns: Columns) -> Sheet:
        if name not in self:
            kind = "sheet" if is_workbook(self.path) else "file"
            raise InputError(
                str(self.path), f'it has no table "{name}". Add a {kind} of that name.'
            )
        self._sheets.append(self._openers[name](columns))
        self._sheets[-1].faults = self._faults
        return self._sheets[-1]

    def _in_folder(self, landmark: str) -> dict[str, _Opener]:
        try:
            members = sorted(self.path.iterdir())
            if landmark not in map(table_name, members):
                members += sorted(self.path.glob("*/*"))
        except OSError as error:
            raise InputError(str(self.path), f"cannot be read: {error.strerror}.") from None
        chosen = self._beside(landmark, [member.as_posix() for member in members])
        archives = [member for member in members if member.suffix.lower() == ".zip"]
        if not chosen and len(archives) == 1:
            self.path = self.files[0] = archives[0]
            return self._in_zip(landmark)
        self.files = list(map(Path, chosen.values()))
        tables = {name: partial(read_sheet, Path(file)) for name, file in chosen.items()}
        return _strays(chosen, [member.as_posix() for member in members]) | tables

    def _in_zip(self, landmark: str) -> dict[str, _Opener]:
        archive = open_zip(self.path)

        def opened(member: str, columns: Columns) -> Sheet:
            source = f"{self.path}/{member}"
            return text_sheet(source, read_member(archive, member, source), columns)

        members = [name for name in archive.namelist() if not name.startswith("__MACOSX/")]
        chosen = self._beside(landmark, members)
        tables = {name: partial(opened, file) for name, file in chosen.items()}
        return _strays(chosen, members, f"{self.path}/") | tables

    def _beside(self, landmark: str, files: list[str]) -> dict[str, str]:
        """The tables in the landmark's folder, by name."""
        named = [
            (name, PurePosixPath(f).parent, f)
            for f in files
            if (name := table_name(PurePosixPath(f)))
        ]
        homes = {home for name, home, _ in named if name == landmark}
        if len(homes) > 1:
            raise InputError(
                str(self.path), f'{len(homes)} folders in it have "{landmark}". Name one.'
            )
        chosen: dict[str, str] = {}
        for name, home, file in named:
            if home in homes and chosen.setdefault(name, file) != file:
                raise InputError(
                    str(self.path), f"{chosen[name]} and {file} are one table. Keep one."
                )
        return chosen


def _strays(chosen: Mapping[str, str], files: list[str], prefix: str = "") -> dict[str, _Opener]:
    """Spreadsheets beside the chosen files. To pass over one that is a table would lose it."""

    def refuse(file: PurePosixPath, _: Columns) -> Sheet:
        fix = "Save it as CSV too, or make all the tables sheets of one workbook."
        raise InputError(f"{prefix}{file}", f"it is a spreadsheet among CSV files. {fix}")

    homes = {PurePosixPath(file).parent for file in chosen.values()}
    return {
        name: partial(refuse, file)
        for file in map(PurePosixPath, files)
        if file.parent in homes and file.suffix.lower() in SPREADSHEET_SUFFIXES
        if (name := table_name(file.with_suffix(".csv")))
    }


def is_workbook(path: Path) -> bool:
    return path.suffix.lower() in WORKBOOK_SUFFIXES


def table_name(path: PurePosixPath | Path) -> str:
    """Empty for a file that is no table."""
    path = path.with_suffix("") if path.suffix.lower() in COMPRESSED_SUFFIXES else path
    is_table = path.suffix.lower() in TABLE_SUFFIXES and not path.name.startswith((".", "~"))
    return cells.key(path.stem) if is_table else ""


def table_names(path: Path) -> set[str]:
    """Of a folder or a workbook, at a glance. It raises nothing."""
    with suppress(OSError, ValueError, KeyError, InputError, zipfile.BadZipFile):
        if not is_workbook(path):
            return set(map(table_name, path.iterdir()))
        listing = read_member(open_zip(path), "xl/workbook.xml", str(path))
        return set(map(cells.key, re.findall(r'sheet [^>]*?name="([^"]*)"', listing)))
    return set()


def read_sheet(path: Path, columns: Columns) -> Sheet:
    """A file of one table, or a workbook's first sheet."""
    if is_workbook(path):
        book = Book(path, "")
        return book.sheet(next(iter(book.names), "any"), columns)
    return text_sheet(str(path), read_text(path), columns)


def text_sheet(source: str, text: str, columns: Columns) -> Sheet:
    """The separator is the one that shows the heading."""
    known, top = {*columns.required, *columns.optional}, text[: 1 << 16].splitlines()

    def headings(delimiter: str) -> int:
        rows = (line.replace('"', "").split(delimiter) for line in top[: 10 * TITLE_ROWS])
        return max((len(known.intersection(map(columns.name_of, row))) for row in rows), default=0)

    delimiter = max(DELIMITERS, key=headings)
    return Sheet(source, _lines(source, text, delimiter), columns, delimiter)


def _lines(source: str, text: str, delimiter: str) -> Lines:
    """The standard reader, since it knows each row's line."""
    csv.field_size_limit(LONGEST_CELL)
    text += "\n" * (not text.endswith(("\n", "\r")))  # a quote left open then shows alike
    reader = csv.reader(io.StringIO(text, newline=None), delimiter=delimiter, skipinitialspace=True)
    line = 1
    try:
        for own in reader:
            if reader.line_num > line and any(_is_left_open(cell, delimiter) for cell in own):
                raise csv.Error("a double quote is left open")
            yield line, own
            line = reader.line_num + 1
    except csv.Error as error:
        problem = f"broken CSV ({error}). Correct the text there."
        raise InputError(f"{source}, line {line}", problem) from None


def _is_left_open(cell: str, delimiter: str) -> bool:
    """Such a cell swallows the rows below it, up to the next quote or the file's end."""
    return "\n" in cell and (
        cell.count(delimiter) > 2 or (cell.endswith("\n") and "\n" in cell.strip())
    )


def book_files(path: Path, tables: Tables) -> Iterator[tuple[Path, bytes]]:
    """A workbook if the path's suffix says so, and otherwise a folder of CSV files."""
    if is_workbook(path):
        from recovery.text.workbooks import workbook

        yield path, workbook(path, tables)
    else:
        for name, (columns, rows) in tables.items():
            yield path / f"{name}.csv", csv_table(columns, rows)
