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
from recovery.text.sheets import TITLE_ROWS, Columns, NumberedRows, Sheet
from recovery.text.writing import csv_table

TABLE_SUFFIXES = (".csv", ".txt", ".tsv")
WORKBOOK_SUFFIXES = (".xlsx", ".xlsm")
SPREADSHEET_SUFFIXES = (*WORKBOOK_SUFFIXES, ".xls", ".ods", ".numbers")
NO_FOLDERS = (*TABLE_SUFFIXES, ".xls", ".ods", ".zip")
"""The suffixes with which a user cannot mean a folder of tables."""
DELIMITERS = ",;\t"
LONGEST_CELL = 1 << 20
NOT_TABLES = ("readme*", "licen[cs]e*")
"""Text files that are no tables."""

Tables = Mapping[str, tuple[Sequence[str], Iterable[Sequence[object]]]]
"""The columns and the rows of some tables, by each table's name."""
_Opener = Callable[[Columns], Sheet]


class Book:
    """The tables in a folder, a zip or a workbook, each opened by its name."""

    def __init__(
        self, source: Path | Mapping[str, str], main_table: str, faults: Faults | None = None
    ) -> None:
        """Finds the tables beside `main_table`, which may lie in a folder of its own.

        `source` may be the text of each file by its name.
        With `faults`, a row that cannot be read goes there instead of ending its table.
        """
        self.path = path = source if isinstance(source, Path) else Path("tables")
        self.files, self._faults = [path], faults
        self._sheets: dict[str, Sheet] = {}
        self._elsewhere: list[str] = []
        """The tables that do not lie beside the main table."""
        if not isinstance(source, Path):
            self.files, self._openers = [], _in_texts(source)
        elif is_workbook(path):
            from recovery.text.workbooks import sheet_openers

            self._openers = sheet_openers(path)
        elif os.path.isdir(path):  # noqa: PTH112 (Path.is_dir raises on a name too long)
            self._openers = self._in_folder(main_table)
        else:
            self._openers = self._in_zip(main_table)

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
        """Opens a table. Raises InputError if the book has none of that name."""
        if name not in self:
            kind = "sheet" if is_workbook(self.path) else "file"
            raise InputError(
                str(self.path), f'it has no table "{name}". Add a {kind} of that name.'
            )
        sheet = self._sheets[name] = self._openers[name](columns)
        sheet.faults = self._faults
        return sheet

    def _in_folder(self, main_table: str) -> dict[str, _Opener]:
        try:
            members = sorted(self.path.iterdir())
            if main_table not in map(table_name, members):
                members += sorted(self.path.glob("*/*"))
        except OSError as error:
            raise InputError(str(self.path), f"cannot be read: {error.strerror}.") from None
        chosen = self._beside(main_table, [member.as_posix() for member in members])
        archives = [member for member in members if member.suffix.lower() == ".zip"]
        if not chosen and len(archives) == 1:
            self.path = self.files[0] = archives[0]
            return self._in_zip(main_table)
        self.files = list(map(Path, chosen.values()))
        tables = {name: partial(read_sheet, Path(file)) for name, file in chosen.items()}
        return _stray_spreadsheets(chosen, [member.as_posix() for member in members]) | tables

    def _in_zip(self, main_table: str) -> dict[str, _Opener]:
        archive = open_zip(self.path)

        def opened(member: str, columns: Columns) -> Sheet:
            source = f"{self.path}/{member}"
            text = decoded(read_member(archive, self.path, member), source)
            return text_sheet(source, text, columns)

        members = [name for name in archive.namelist() if not name.startswith("__MACOSX/")]
        chosen = self._beside(main_table, members)
        tables = {name: partial(opened, file) for name, file in chosen.items()}
        return _stray_spreadsheets(chosen, members, f"{self.path}/") | tables

    def _beside(self, main_table: str, files: list[str]) -> dict[str, str]:
        """The file of each table in the main table's folder, by the table's name."""
        named = [
            (name, PurePosixPath(f).parent, f)
            for f in files
            if (name := table_name(PurePosixPath(f)))
        ]
        homes = {home for name, home, _ in named if name == main_table}
        if len(homes) > 1:
            raise InputError(
                str(self.path), f'{len(homes)} folders in it have "{main_table}". Name one.'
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


def _stray_spreadsheets(
    chosen: Mapping[str, str], files: list[str], prefix: str = ""
) -> dict[str, _Opener]:
    """Openers that refuse the spreadsheets among CSV files: to skip one would lose a table."""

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
    """A phrase naming the tables that match no pattern in `but`, in a list that may be empty."""
    patterns = [f"{folder}{pattern}" for pattern in (*but, *NOT_TABLES) for folder in ("", "*/")]
    rest = [name for name in names if not any(fnmatch(name, pattern) for pattern in patterns)]
    return [the("table", rest)] if rest else []


def is_workbook(path: Path) -> bool:
    return path.suffix.lower() in WORKBOOK_SUFFIXES


def table_name(path: PurePosixPath | Path) -> str:
    """The name of the table in a file, or "" if the file is no table."""
    path = path.with_suffix("") if path.suffix.lower() in COMPRESSED_SUFFIXES else path
    is_table = path.suffix.lower() in TABLE_SUFFIXES and not path.name.startswith((".", "~"))
    return cells.key(path.stem) if is_table else ""


def file_names(path: Path) -> list[PurePosixPath]:
    """The files in a folder or a zip. Empty if it cannot be read."""
    with suppress(OSError, ValueError):
        if path.suffix.lower() != ".zip" or path.is_dir():
            return [PurePosixPath(member.name) for member in sorted(path.iterdir())]
        members = open_zip(path).namelist()
        files = (name for name in members if not name.startswith("__MACOSX/"))
        return [PurePosixPath(name) for name in files if not name.endswith("/")]
    return []


def sheet_titles(workbook: Path) -> list[str]:
    """The titles of a workbook's sheets, without loading it. Empty if it cannot be read."""
    with suppress(KeyError, ValueError):
        listing = read_member(open_zip(workbook), workbook, "xl/workbook.xml").decode()
        return list(map(html.unescape, re.findall(r'sheet [^<>]*?name="([^"]*)"', listing)))
    return []


def table_names(source: Path | Mapping[str, object]) -> set[str]:
    """The tables in a folder, a zip, a workbook or a dict of files. Empty if it cannot be read."""
    if not isinstance(source, Path):
        files = [PurePosixPath(str(name)) for name in source]
    elif is_workbook(source):
        return set(map(cells.key, sheet_titles(source)))
    else:
        files = file_names(source)
    return set(map(table_name, files)) - {""}


def read_sheet(path: Path, columns: Columns) -> Sheet:
    """Opens a file of one table, or a workbook's first sheet."""
    if is_workbook(path):
        book = Book(path, "")
        return book.sheet(next(iter(book.names), "any"), columns)
    return text_sheet(str(path), read_text(path), columns)


def text_sheet(source: str, text: str, columns: Columns) -> Sheet:
    """Opens a CSV text, with whichever separator makes most of its heading known."""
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
    """Refuses a text with far too many rows before they are read. `Sheet` counts exactly."""
    room = most + TITLE_ROWS
    if max(text.count("\n"), text.count("\r")) >= room:
        filled = (line for line, own in _lines(source, text, delimiter) if "".join(own).strip())
        if any(islice(filled, room, None)):
            raise too_many(source, "rows", most)


def _lines(source: str, text: str, delimiter: str) -> NumberedRows:
    """A CSV text's rows, by the standard reader, since that knows each row's line."""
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
    """Whether a cell's quote was left open, so that it swallowed the rows below it."""
    return "\n" in cell and (
        cell.count(delimiter) > 2 or (cell.endswith("\n") and "\n" in cell.strip())
    )


def require_own_folder(folder: Path, files: Iterable[Path]) -> None:
    """Refuses to write an instance's tables among others."""
    if folder.is_dir() and set(folder.glob("*.csv")).difference(files):
        raise InputError(str(folder), "holds other tables, which would mix in. Name a new folder.")


def book_files(path: Path, tables: Tables) -> Iterator[tuple[Path, bytes]]:
    """Tables as files: a workbook if the path's suffix says so, or else a folder of CSV files."""
    if is_workbook(path):
        from recovery.text.workbooks import workbook

        sheets = {name: [columns, *rows] for name, (columns, rows) in tables.items()}
        yield path, workbook(path, sheets)
    else:
        for name, (columns, rows) in tables.items():
            yield path / f"{name}.csv", csv_table(columns, rows)
