"""A book is several tables: CSV files in a folder or a zip, or the sheets of one workbook."""

import csv
import html
import io
import os
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from fnmatch import fnmatch
from functools import partial
from itertools import islice
from pathlib import Path, PurePosixPath

from recovery.text import cells
from recovery.text.encodings import decoded
from recovery.text.errors import InputError, the
from recovery.text.faults import Faults
from recovery.text.files import COMPRESSED_SUFFIXES, open_zip, read_member, read_text
from recovery.text.limits import MOST_CELLS, require_few_lines, require_few_values, too_many
from recovery.text.sheets import TITLE_ROWS, Columns, Lines, Sheet
from recovery.text.writing import csv_table

TABLE_SUFFIXES = (".csv", ".txt", ".tsv")
WORKBOOK_SUFFIXES = (".xlsx", ".xlsm")
SPREADSHEET_SUFFIXES = (*WORKBOOK_SUFFIXES, ".xls", ".ods", ".numbers")
DELIMITERS = ",;\t"
LONGEST_CELL = 1 << 20
PROSE = ("readme*", "licen[cs]e*")
"""Text files that are no tables."""

Tables = Mapping[str, tuple[Sequence[str], Iterable[Sequence[object]]]]
"""By name: the columns and the rows."""
_Opener = Callable[[Columns], Sheet]


class Book:
    def __init__(
        self, source: Path | Mapping[str, str], landmark: str, faults: Faults | None = None
    ) -> None:
        """`landmark` names a table that it must have. That may lie in a folder of its own.

        `source` may be the text of each file by its name.
        With `faults`, a row that cannot be read goes there instead of ending its table.
        """
        self.path = path = source if isinstance(source, Path) else Path("tables")
        self.files, self._faults = [path], faults
        self._sheets: dict[str, Sheet] = {}
        self._elsewhere: list[str] = []
        """The tables that do not lie beside the landmark."""
        if not isinstance(source, Path):
            self.files, self._openers = [], _in_texts(source)
        elif is_workbook(path):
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
        return [note for sheet in self._sheets.values() for note in sheet.notes]

    def ignored(self, *outputs: str) -> list[str]:
        """The tables that were never opened, and what was not read of the others.

        `outputs` are patterns for the tables of a plan, which may have been written among them.
        """
        unopened = [*(name for name in self.names if name not in self._sheets), *self._elsewhere]
        parts = (f'{part} in "{n}"' for n, sheet in self._sheets.items() for part in sheet.ignored)
        return [*ignored_tables(unopened, outputs), *parts]

    def sheet(self, name: str, columns: Columns) -> Sheet:
        if name not in self:
            kind = "sheet" if is_workbook(self.path) else "file"
            raise InputError(
                str(self.path), f'it has no table "{name}". Add a {kind} of that name.'
            )
        sheet = self._sheets[name] = self._openers[name](columns)
        sheet.faults = self._faults
        return sheet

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
            text = decoded(read_member(archive, self.path, member), source)
            return text_sheet(source, text, columns)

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
        self._elsewhere = [
            f"{home.name}/{name}".lstrip("/") for name, home, _ in named if home not in homes
        ]
        return chosen


def _in_texts(texts: Mapping[str, str]) -> dict[str, _Opener]:
    return {
        name: partial(text_sheet, str(file), text.removeprefix("\ufeff"))
        for file, text in texts.items()
        if (name := table_name(PurePosixPath(str(file))))
    }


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


def ignored_tables(names: Iterable[str], but: Sequence[str]) -> list[str]:
    """One phrase for those that match none of the patterns `but`, or none if there are none."""
    patterns = [f"{folder}{pattern}" for pattern in (*but, *PROSE) for folder in ("", "*/")]
    rest = [name for name in names if not any(fnmatch(name, pattern) for pattern in patterns)]
    return [the("table", rest)] if rest else []


def is_workbook(path: Path) -> bool:
    return path.suffix.lower() in WORKBOOK_SUFFIXES


def table_name(path: PurePosixPath | Path) -> str:
    """Empty for a file that is no table."""
    path = path.with_suffix("") if path.suffix.lower() in COMPRESSED_SUFFIXES else path
    is_table = path.suffix.lower() in TABLE_SUFFIXES and not path.name.startswith((".", "~"))
    return cells.key(path.stem) if is_table else ""


def file_names(path: Path) -> list[PurePosixPath]:
    """What a folder or a zip holds, at a glance. It raises nothing."""
    with suppress(OSError, ValueError):
        if path.suffix.lower() != ".zip" or path.is_dir():
            return [PurePosixPath(member.name) for member in sorted(path.iterdir())]
        members = open_zip(path).namelist()
        files = (name for name in members if not name.startswith("__MACOSX/"))
        return [PurePosixPath(name) for name in files if not name.endswith("/")]
    return []


def sheet_titles(workbook: Path) -> list[str]:
    """At a glance. It raises nothing."""
    with suppress(KeyError, ValueError):
        listing = read_member(open_zip(workbook), workbook, "xl/workbook.xml").decode()
        return list(map(html.unescape, re.findall(r'sheet [^<>]*?name="([^"]*)"', listing)))
    return []


def table_names(source: Path | Mapping[str, object]) -> set[str]:
    """Of a folder, a zip, a workbook or a dict of files, at a glance. It raises nothing."""
    if not isinstance(source, Path):
        files = [PurePosixPath(str(name)) for name in source]
    elif is_workbook(source):
        return set(map(cells.key, sheet_titles(source)))
    else:
        files = file_names(source)
    return set(map(table_name, files)) - {""}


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
    require_few_lines(source, text)
    require_few_values(source, text, delimiter, MOST_CELLS)
    _require_few_rows(source, text, delimiter, columns.most_rows)
    return Sheet(source, _lines(source, text, delimiter), columns, delimiter)


def _require_few_rows(source: str, text: str, delimiter: str, most: int) -> None:
    """Counting rows is far quicker than reading them. The sheet itself keeps the exact count."""
    room = most + TITLE_ROWS
    if max(text.count("\n"), text.count("\r")) >= room:
        filled = (line for line, own in _lines(source, text, delimiter) if "".join(own).strip())
        if any(islice(filled, room, None)):
            raise too_many(source, "rows", most)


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
