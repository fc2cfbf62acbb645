"""Going through a book's tables, and keeping every fault on the way."""

from collections.abc import Collection, Hashable, Iterator, Mapping
from difflib import get_close_matches
from pathlib import Path
from types import TracebackType
from typing import Protocol, TypeVar, cast

from domains.air.formats.values import Parser, T
from domains.air.problem.limits import MAX_AMOUNT
from domains.air.problem.spelling import UnknownNameError, folded
from recovery.text.errors import InputError
from recovery.text.faults import Faults
from recovery.text.sheets import Columns, Row, Sheet
from recovery.text.words import shown

Default = TypeVar("Default")
NEAR_MISS = 0.8
_OWN_WORDS = ("crew",)
"""A table that an airline may well have, and that is no misspelt curfews."""


class _SpoiltError(Exception):
    """A row's faults are on record, and the rest of its reading is skipped."""


class Entry:
    """One row, read in a `with` block.

    A cell with a fault gives None, so that the row's other cells are looked at too. Call `check`
    before using what was taken.
    """

    def __init__(self, row: Row, faults: Faults) -> None:
        self.row, self._faults = row, faults
        self._spoilt: set[str | None] = set()
        self._defines: list[Hashable] = []

    def __enter__(self) -> None:
        return None

    def __exit__(
        self, kind: type[BaseException] | None, error: object, trace: TracebackType | None
    ) -> bool:
        if self._spoilt:
            self._faults.lost.update(self._defines)
        return kind is _SpoiltError

    def defines(self, what: str, column: str) -> None:
        """If the row has a fault, it is no further fault to mention this name elsewhere."""
        self._defines.append((what, folded(self.row[column])))

    def get(self, column: str, parse: Parser[T], default: Default) -> T | Default:
        try:
            return parse(text) if (text := self.row[column]) else default
        except ValueError as error:
            self._keep(column, error)
            return cast(T, None)

    def take(self, column: str, parse: Parser[T]) -> T:
        if not self.row[column]:
            self._keep(column, ValueError("it is empty. Fill it in."))
        return cast(T, self.get(column, parse, None))

    def amount(self, text: str) -> float:
        """A parser, which knows the file's decimal mark."""
        if not 0 <= (value := self.row.number(text)) <= MAX_AMOUNT:
            raise ValueError(f"{shown(text)} is out of range. Stay from 0 to {MAX_AMOUNT}.")
        return float(value)

    def check(self, *columns: str) -> None:
        """Ends the row if one of these cells has a fault, or with none named, any cell."""
        if self._spoilt.intersection(columns or self._spoilt):
            raise _SpoiltError

    def fault(self, column: str | None, problem: str) -> Exception:
        """Records a fault, and returns the exception that ends the row."""
        self._keep(column, ValueError(problem))
        return _SpoiltError()

    def _keep(self, column: str | None, error: ValueError) -> None:
        self._spoilt.add(column)
        missing = error.missing if isinstance(error, UnknownNameError) else None
        self._faults.add(self.row.error(column, str(error), missing))


class Sheets(Protocol):
    """A folder, a workbook or a JSON file, as tables by name."""

    path: Path

    @property
    def names(self) -> list[str]: ...

    def __contains__(self, name: str) -> bool: ...

    def sheet(self, name: str, columns: Columns) -> Sheet: ...


class Tables:
    """A book's tables as entries, with the faults and notes of their reading."""

    def __init__(self, book: Sheets, layout: Mapping[str, Columns], faults: Faults) -> None:
        """`faults` are those that the book adds to as well."""
        self.book, self._layout, self.faults = book, layout, faults
        self.notes: list[str] = []
        self.where = str(self.book.path)

    def __contains__(self, name: str) -> bool:
        return name in self.book

    def expect(self, name: str, columns: Columns) -> None:
        """Adds a table whose name is the user's to the layout."""
        self._layout = {**self._layout, name: columns}

    def note(self, text: str) -> None:
        self.notes.append(text)

    def fault(self, problem: str) -> None:
        self.faults.add(InputError(self.where, problem))

    def entries(
        self, name: str, *, is_required: bool = False, defines_names: bool = False
    ) -> Iterator[Entry]:
        if name not in self and not is_required:
            return
        rows = self._rows(name, may_be_empty=not defines_names)
        while True:
            try:
                row = next(rows, None)
            except InputError as error:
                self.faults.add_unreadable(error, defines_names=defines_names)
                return
            if row is None:
                return
            yield Entry(row, self.faults)

    def refuse_misspelt_tables(self, but: Collection[str], unused: Collection[str] = ()) -> None:
        """Refuses a table such as `disruption.csv`: to skip it would be a silent misreading.

        No table is taken for a misspelling of one of `unused`.
        """
        absent = [name for name in self._layout if name not in self and name not in unused]
        for other in (
            name for name in self.book.names if name not in (*self._layout, *but, *_OWN_WORDS)
        ):
            if meant := get_close_matches(other, absent, 1, NEAR_MISS):
                fix = f'Call it "{meant[0]}", or if it is something else, a name less like that.'
                self.fault(f'the table "{other}" is unknown. {fix}')

    def _rows(self, name: str, *, may_be_empty: bool) -> Iterator[Row]:
        sheet, row = self.book.sheet(name, self._layout[name]), None
        for row in sheet:
            yield row
        if row is None and not may_be_empty:
            raise InputError(sheet.source, "there is no row below the heading. Add one.")
