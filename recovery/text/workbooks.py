"""Excel workbooks, whose cells become the text that a CSV file would hold."""

import datetime
import io
import re
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import openpyxl
from openpyxl.cell import WriteOnlyCell
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.utils import column_index_from_string

from recovery.text import cells
from recovery.text.errors import InputError
from recovery.text.files import open_zip, read_bytes
from recovery.text.sheets import Columns, NoValue, NumberedRows, Sheet

MOST_ROWS, LONGEST_CELL = 1_048_576, 32_767
"""Excel's own limits."""
DAY_ZERO = {1899: datetime.datetime(1899, 12, 31), 1904: datetime.datetime(1904, 1, 1)}
"""Day 0 by the year of a workbook's epoch. A time of 24 hours or more may be a date after it."""

_MERGED = re.compile(rb'mergeCell ref="([A-Z]{1,3})(\d{1,7}):[A-Z]{1,3}(\d{1,7})"')
_FORMULA = re.compile(rb"[<:]f[\s/>]")
_UNCALCULATED = re.compile(r"""fullCalcOnLoad=["'](1|true)|calcOnSave=["'](0|false)""")
"""The mark of a program that writes formulas but cannot calculate them, and saves 0 for each."""
_LITERAL = re.compile(r'"[^"]*"|[\\_*].|\[[^]]*]')
"""The parts of a number format that are shown as they stand."""


def sheet_openers(path: Path) -> dict[str, Callable[[Columns], Sheet]]:
    """For each sheet of a workbook, by its table's name, the function that opens it."""
    archive = open_zip(path)  # refuses one that would unpack beyond the limit
    content = read_bytes(path)
    values, formulas = (_load(path, content, data_only=only) for only in (True, False))
    parts = (name for name in archive.namelist() if name.endswith("/workbook.xml"))
    cell_text = partial(
        _cell_text,
        day_zero=DAY_ZERO[values.epoch.year],
        is_calculated=not any(_UNCALCULATED.search(str(archive.read(part))) for part in parts),
    )

    def opened(title: str, columns: Columns) -> Sheet:
        source = f'{path}, sheet "{title}"'
        return Sheet(source, _lines(source, values[title], formulas[title], cell_text), columns)

    titles: dict[str, str] = {}
    for title in (sheet.title for sheet in values.worksheets):
        if (other := titles.setdefault(cells.key(title), title)) != title:
            problem = f'the sheets "{other}" and "{title}" are one table. Keep one.'
            raise InputError(str(path), problem)
    return {name: partial(opened, title) for name, title in titles.items()}


def _load(path: Path, content: bytes, *, data_only: bool) -> Any:
    try:
        with warnings.catch_warnings(action="ignore"):
            return openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=data_only)
    except Exception as error:  # openpyxl raises whatever its parsers do
        raise _damaged(str(path), error) from None


def _lines(
    source: str, values: Any, formulas: Any, cell_text: Callable[[Any, Any], str]
) -> NumberedRows:
    values.reset_dimensions()  # some programs state them wrongly
    formulas.reset_dimensions()
    try:
        with values._get_source() as file:
            merged = _Merged(xml := file.read())
        rows: Iterable[tuple[Any, Any]] = ((row, row) for row in values.iter_rows())
        if _FORMULA.search(xml):  # only then is the sheet worth a second pass
            rows = zip(values.iter_rows(), formulas.iter_rows(), strict=True)
        for number, (row, written) in enumerate(rows, 1):
            if number > MOST_ROWS:
                raise InputError(source, f"it has over {MOST_ROWS:,} rows. Use CSV files.")
            yield number, merged.fill(number, list(map(cell_text, row, written)))
    except InputError:
        raise
    except Exception as error:
        raise _damaged(source, error) from None


class _Merged:
    """The cells that are merged over rows. Each is saved in its first row, and holds for all."""

    def __init__(self, xml: bytes) -> None:
        self._starting: dict[int, list[tuple[int, int]]] = {}
        self._open: dict[int, tuple[int, str]] = {}
        """The last row and the text of the merged cell in each column."""
        for letters, top, bottom in _MERGED.findall(xml):
            place = column_index_from_string(letters.decode()) - 1
            self._starting.setdefault(int(top), []).append((place, int(bottom)))

    def fill(self, number: int, texts: list[str]) -> list[str]:
        self._open = {place: span for place, span in self._open.items() if span[0] >= number}
        if any(texts):
            for place, (_, text) in self._open.items():
                texts += [""] * (place + 1 - len(texts))
                texts[place] = text
        for place, bottom in self._starting.get(number, ()):
            if place < len(texts):
                self._open[place] = bottom, texts[place]
        return texts


def _damaged(source: str, error: Exception) -> InputError:
    return InputError(source, f"this is not a whole workbook ({error}). Save it again as .xlsx.")


def _cell_text(cell: Any, written: Any, *, day_zero: datetime.datetime, is_calculated: bool) -> str:
    """A cell as text. `cell` has the saved value, and `written` any formula that gives it."""
    value, text = cell.value, _text(cell.value, day_zero)
    is_unsaved = value is None and cell.data_type != "str"
    is_stand_in = not is_calculated and text in ("0", "0:00:00")
    if cell.data_type == "e" or (written.data_type == "f" and (is_unsaved or is_stand_in)):
        return NoValue(value if cell.data_type == "e" and value else "#N/A")
    if type(value) in (int, float) and "%" in _LITERAL.sub("", cell.number_format):
        return f"{value * 100:.15g}%"
    return text


def _text(value: object, day_zero: datetime.datetime) -> str:
    if isinstance(value, datetime.time):
        value = datetime.datetime.combine(day_zero, value)
    if isinstance(value, datetime.datetime) and value.year <= day_zero.year + 1:
        value -= day_zero
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    if isinstance(value, datetime.datetime):
        return (value + datetime.timedelta(milliseconds=500)).isoformat(" ", "seconds")
    if isinstance(value, float):
        return f"{value:.15g}"
    return "" if value is None else str(value)


def workbook(path: Path, sheets: Mapping[str, Sequence[Sequence[object]]]) -> bytes:
    """The content of an .xlsx file with these rows on each sheet. `path` is for messages."""
    book, packed = openpyxl.Workbook(write_only=True), io.BytesIO()
    for name, rows in sheets.items():
        texts = (cell for row in rows for cell in row if isinstance(cell, str))
        is_odd = any(
            len(text) > LONGEST_CELL or ILLEGAL_CHARACTERS_RE.search(text) for text in texts
        )
        if len(rows) > MOST_ROWS or is_odd:
            raise InputError(str(path), f'a sheet cannot hold the table "{name}". Name a folder.')
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        sheet.freeze_panes = "A2"
        for row in rows:
            sheet.append([_cell(sheet, value) for value in row])
    book.save(packed)
    return packed.getvalue()


def _cell(sheet: Any, value: Any) -> Any:
    """A cell to write. Text stays text, also where it looks like a formula or a time."""
    cell = WriteOnlyCell(sheet, value)
    if isinstance(value, str):
        cell.data_type, cell.number_format = "s", "@"
    return cell
