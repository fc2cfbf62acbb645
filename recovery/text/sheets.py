"""Tables with a heading, as people save them: in any case and order, with titles and extras.

CSV files are read by the standard module and not by polars, which does not know each row's line.
"""

import re
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from difflib import get_close_matches
from itertools import islice
from typing import Any, TypeVar

from recovery.text import cells
from recovery.text.errors import InputError, the
from recovery.text.faults import Faults
from recovery.text.limits import MOST_COLUMNS, MOST_LINES, too_many

Value = TypeVar("Value")
Default = TypeVar("Default")
NumberedRows = Iterable[tuple[int, list[str]]]
"""The line number and the cells of each row."""
TITLE_ROWS = 20
NEAR_MISS = 0.85

_UNIT = re.compile(r"_?[(\[][^(\[]*$")
_GUARD = re.compile(r"^'(?=\s*[-+=@])")


@dataclass(frozen=True)
class Columns:
    """The columns that a table must have, and those that it may."""

    required: Sequence[str]
    optional: Sequence[str] = ()
    aliases: Mapping[str, str] = field(default_factory=dict)
    """Other headings, and the column that each stands for."""
    has_own_extras: bool = False
    """Whether the table's specification has more columns, so an unknown one is no misspelling."""
    most_rows: int = MOST_LINES

    def name_of(self, heading: str) -> str:
        name = cells.key(heading)
        return self.aliases.get(name, name)


class NoValue(str):
    """A workbook's cell that holds an error, or a formula whose value was not saved."""


class Row:
    """One row of a sheet. It gives cells by column, and errors that name their place."""

    __slots__ = ("_cells", "_sheet", "line")

    def __init__(self, sheet: "Sheet", line: int, own: list[str]) -> None:
        self._sheet, self.line, self._cells = sheet, line, own

    def __getitem__(self, column: str) -> str:
        """A cell's text. Empty if the table has no such column."""
        place = self._sheet.places.get(column, len(self._cells))
        text = self._cells[place].strip() if place < len(self._cells) else ""
        return _GUARD.sub("", text) if text.startswith("'") else text

    def get(self, column: str, parse: Callable[[str], Value], default: Default) -> Value | Default:
        """A cell's parsed value, or `default` if it is empty. A bad one raises InputError."""
        try:
            return parse(text) if (text := self[column]) else default
        except ValueError as error:
            raise self.error(column, str(error)) from None

    def take(self, column: str, parse: Callable[[str], Value]) -> Value:
        """A cell's parsed value. Raises InputError if it is empty or `parse` fails."""
        if not self[column]:
            raise self.error(column, "it is empty. Fill it in.")
        value: Any = self.get(column, parse, None)
        return value  # type: ignore[no-any-return]

    def number(self, text: str) -> float:
        """A parser for `get` and `take`, which knows the file's decimal mark."""
        return cells.number(text, decimal_comma=self._sheet.may_have_decimal_commas)

    def where(self, column: str | None = None) -> str:
        return (
            f"{self._sheet.source}, {self._sheet.unit} {self.line}"
            + f', field "{column}"' * bool(column)
        )

    def error(self, column: str | None, problem: str, missing: object = None) -> InputError:
        return InputError(self.where(column), problem, missing=missing)


class Sheet:
    """A table whose heading has been found. Its rows can be gone through once."""

    def __init__(
        self, source: str, lines: NumberedRows, columns: Columns, delimiter: str = ""
    ) -> None:
        """Finds the heading among the first rows. `delimiter` is "" for a workbook's sheet."""
        self.source, self.unit = source, "line" if delimiter else "row"
        self.may_have_decimal_commas = delimiter in (";", "\t")
        self._lines, self._is_text = iter(lines), bool(delimiter)
        self._most_rows = columns.most_rows
        self.ignored: list[str] = []
        """What it has that is not read: columns, and cells under no heading."""
        self.faults: Faults | None = None
        """If set, a fault of the heading or of a row goes there, and the rows below still come."""
        line, names = self._find_heading(columns)
        self._width = len(names)
        self._untitled = [place for place, name in enumerate(names) if not name]
        self._has_noted_untitled = False
        known = (*columns.required, *columns.optional)
        self.places = {name: place for place, name in enumerate(names) if name in known}
        self._misspelling = self._read_misspelt_columns(
            f"{source}, {self.unit} {line}", names, known, columns
        )

    @property
    def notes(self) -> list[str]:
        return [f"{self.source}: ignored {', '.join(self.ignored)}."] if self.ignored else []

    def __iter__(self) -> Iterator[Row]:
        if self._misspelling:
            self._fault(self._misspelling)
        rows = 0
        for line, own in self._lines:
            if "".join(own).strip():
                if (rows := rows + 1) > self._most_rows:
                    raise too_many(self.source, "rows", self._most_rows)
                row = Row(self, line, own)
                if self._is_text and "".join(own[self._width :]).strip():
                    fix = "Put a cell that holds the separator in double quotes."
                    error = row.error(None, f"it has more cells than the heading. {fix}")
                    names = [cell.strip() for cell in own]
                    self._fault(error).lost |= {*names[:1], frozenset(names[:2])}
                else:
                    if not self._is_text:
                        self._require_values(row, own)
                    self._note_untitled(row, own)
                    yield row

    def _fault(self, error: InputError) -> Faults:
        if self.faults is None:
            raise error
        self.faults.add(error)
        return self.faults

    def _require_values(self, row: Row, own: list[str]) -> None:
        for column, place in self.places.items():
            if place < len(own) and isinstance(own[place], NoValue):
                cause = "it holds an error, or a formula that was never calculated"
                fix = "Open the workbook, calculate or correct the cell, and save it."
                error = row.error(column, f"it has no value: {cause}. {fix}")
                self._fault(error).explained.add(error.where)

    def _note_untitled(self, row: Row, own: list[str]) -> None:
        if self._has_noted_untitled or not (self._untitled or len(own) > self._width):
            return
        stray = own[self._width :] + [own[place] for place in self._untitled if place < len(own)]
        if "".join(stray).strip():
            self._has_noted_untitled = True
            self.ignored.append(f"the cells under no heading from {self.unit} {row.line} on")

    def _find_heading(self, columns: Columns) -> tuple[int, list[str]]:
        nearest, missing = 1, list(columns.required or columns.optional[:1])
        filled = ((line, own) for line, own in self._lines if "".join(own).strip())
        for line, own in islice(filled, TITLE_ROWS):
            if len(own) > MOST_COLUMNS:
                raise too_many(self.source, "columns", MOST_COLUMNS)
            names = list(map(columns.name_of, own))
            lacking = [name for name in columns.required if name not in names]
            if not lacking and (columns.required or {*names} & {*columns.optional}):
                return line, names
            if 0 < len(lacking) < len(missing):
                nearest, missing = line, lacking
        listed = ", ".join(f'"{name}"' for name in missing)
        problem = f"the heading lacks {listed}. Add that, in the first {TITLE_ROWS} {self.unit}s."
        raise InputError(f"{self.source}, {self.unit} {nearest}", problem)

    def _read_misspelt_columns(
        self, where: str, names: list[str], known: Collection[str], columns: Columns
    ) -> InputError | None:
        """Reads each misspelt column as meant, and returns the error that names them.

        To ignore one would be a silent misreading. Reading it shows the faults below it in the same
        pass.
        """
        for name in (name for name in self.places if names.count(name) > 1):
            raise InputError(where, f'two columns stand for "{name}". Keep one.')
        extras = [
            name for name in names if name and name not in known and not columns.has_own_extras
        ]
        misspelt = {
            name: meant
            for name in extras
            for meant in get_close_matches(_UNIT.sub("", name), {*known} - {*names}, 1, NEAR_MISS)
        }
        self.places |= {meant: names.index(name) for name, meant in misspelt.items()}
        if ignored := [name for name in extras if name not in misspelt]:
            self.ignored.append(the("column", ignored))
        said = [
            f'the column "{name}" is unknown. Call it "{meant}"' for name, meant in misspelt.items()
        ]
        fix = "or if it is something else, give it a name less like that."
        return InputError(where, f"{'; '.join(said)}, {fix}") if said else None
