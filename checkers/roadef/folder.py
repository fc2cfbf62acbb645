"""A folder of ROADEF files, read row by row and field by field."""

import unicodedata
from collections.abc import Callable, Hashable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Generic

from checkers.roadef import values
from checkers.roadef.problem import DAY
from checkers.roadef.values import Parser, T
from recovery.text.errors import InputError
from recovery.text.faults import Faults
from recovery.text.files import read_text
from recovery.text.limits import require_few_lines, require_few_values
from recovery.text.words import counted, shown

Source = Path | Mapping[str, str]
"""A folder, or the text of each file by its name."""

END_MARK, COMMENT_MARK = "#", "%"
MAX_ROWS = 500_000
"""The most rows of any table. The challenge's largest has 29,000 itineraries."""

_IF_NOTHING = f"if it has nothing to list, its only line is {END_MARK}"
_NO_DATA = (
    f"the file has no data. Add at least one line, above any that starts with {END_MARK}. "
    f"A comment starts with {COMMENT_MARK}."
)


class Row:
    """The fields of one line, taken from left to right."""

    __slots__ = ("_field", "_file", "_layout", "_taken", "line", "words")

    def __init__(self, file: str, layout: str, line: int, words: list[str]) -> None:
        self._file, self._layout, self.line, self.words = file, layout, line, words
        self._field, self._taken = "", 0

    def take(self, field: str, parse: Parser[T]) -> T:
        self._field = field
        try:
            word = self.words[self._taken]
        except IndexError:
            problem = f"the line ends before this field. Write: {self._layout}."
            raise self.error(problem) from None
        self._taken += 1
        try:
            return parse(word)
        except ValueError as fault:
            problem = f"{fault}{_character_hint(word)}{self._layout_hint()}"
            missing = word if isinstance(fault, values.UnknownNameError) else None
            raise self.error(problem, missing=missing) from None

    def take_moment(self, name: str, time: Parser[int] = values.time) -> int:
        """A date and a time."""
        return self.take(f"{name} date", values.day) * DAY + self.take(f"{name} time", time)

    def take_period(self, time: Parser[int] = values.time) -> tuple[int, int]:
        start, end = self.take_moment("start", time), self.take_moment("end", time)
        if end <= start:
            raise self.error("the end is not after the start. Correct a date or a time.")
        return start, end

    def take_group(self, group: "Group[T]") -> T:
        words = tuple(self.words[self._taken : self._taken + group.width])
        value = group.seen.get(words)
        if value is None:
            value = group.seen[words] = group.take(self)
        else:
            self._taken += group.width
        return value

    def skip(self, word: str) -> bool:
        """Takes the next field only if it is this word."""
        found = self._taken < len(self.words) and self.words[self._taken] == word
        self._taken += found
        return found

    def has_more(self) -> bool:
        return self._taken < len(self.words)

    def finish(self) -> None:
        if self._taken < len(self.words):
            extra = shown(self.words[self._taken])
            problem = f"{extra} follows this field, which is the last. Write: {self._layout}."
            raise self.error(problem)

    def part(self, words: list[str], layout: str) -> "Row":
        """A row for the pieces of one field."""
        return Row(self._file, layout, self.line, words)

    def error(self, problem: str, field: str | None = None, missing: object = None) -> InputError:
        """An error at `field`, or else at the field taken last."""
        if self.line == 1 and not any(word[0].isdigit() for word in self.words):
            problem += f" If this line is a heading, remove it or start it with {COMMENT_MARK}."
        where = f'{self._file}, line {self.line}, field "{field or self._field}"'
        return InputError(where, problem, missing=missing)

    def repeats(self, what: str, field: str | None = None) -> InputError:
        return self.error(f"{what} is already on an earlier line. Keep one of the two.", field)

    def _layout_hint(self) -> str:
        """A field left out shows as a bad value."""
        if "..." in self._layout or len(self.words) == len(self._layout.split()):
            return ""
        return f" The line has {counted(len(self.words), 'field')}; write: {self._layout}."


class Group(Generic[T]):
    """Fields that recur together, such as those of a leg, and so are worth parsing only once."""

    def __init__(self, width: int, take: Callable[[Row], T]) -> None:
        self.width, self.take = width, take
        self.seen: dict[tuple[str, ...], T] = {}


class Folder:
    """The files of an instance or a solution, and the faults of their reading."""

    def __init__(self, source: Source, names: tuple[str, ...]) -> None:
        self._source = source
        self.notes: list[str] = []
        """What was odd about the files read so far."""
        self.faults = Faults()
        self._require(names)

    def path(self, name: str) -> str:
        return str(self._source / name) if isinstance(self._source, Path) else name

    def rows(self, name: str, layout: str) -> Iterator[Row]:
        """Refuses a row that still has fields when the next is asked for."""
        path = self.path(name)
        for line, words in self.lines(name):
            row = Row(path, layout, line, words)
            yield row
            row.finish()

    def table(self, name: str, layout: str, *, is_vital: bool = False) -> Iterator[Row]:
        """The rows, each for `reading`. A vital table defines names, and may not be empty."""
        path = self.path(name)
        try:
            lines = self.lines(name)
            if is_vital and not lines:
                raise InputError(path, _NO_DATA)
        except InputError as error:
            self.faults.add_unreadable(error, defines_names=is_vital)
            lines = []
        return (Row(path, layout, line, words) for line, words in lines)

    @contextmanager
    def reading(self, row: Row, *defines: Hashable) -> Iterator[None]:
        """Keeps the row's fault, so that the next row can be read."""
        try:
            yield
            row.finish()
        except InputError as error:
            self.faults.add(error)
            self.faults.lost.update(defines)

    def lines(self, name: str) -> list[tuple[int, list[str]]]:
        """The number and fields of each line of data."""
        lines, data = self._text(name).split("\n"), []
        for number, line in enumerate(lines, 1):
            words = line.split()
            if not words or words[0][0] == COMMENT_MARK:
                continue
            if words[0][0] == END_MARK:
                self._end_data(name, number, words, lines[number:])
                break
            data.append((number, words))
        else:
            if not data:
                raise InputError(self.path(name), f"the file is empty. Fill it in; {_IF_NOTHING}.")
            self.notes.append(f"{name} has no last line {END_MARK}. Check that it is complete.")
        if data:
            self._require_blanks(name, *data[0])
        return data

    def _require(self, names: tuple[str, ...]) -> None:
        present = _names_in(self._source) if isinstance(self._source, Path) else self._source
        if missing := [name for name in names if name not in present]:
            others = f" Also missing: {', '.join(missing[1:])}." if missing[1:] else ""
            misnamed = [name for name in present if str(name).lower() == missing[0]]
            fix = f"Rename {misnamed[0]}" if misnamed else f"Add it; {_IF_NOTHING}"
            raise InputError(self.path(missing[0]), f"there is no such file. {fix}.{others}")

    def _text(self, name: str) -> str:
        if isinstance(source := self._source, Path):
            text = read_text(source / name)
        else:
            text = source[name]
        require_few_lines(self.path(name), text, MAX_ROWS)
        require_few_values(self.path(name), text, " \t")
        if "\0" in text:
            raise InputError(self.path(name), "this is not plain text. Save it as UTF-8.")
        return text.removeprefix("\ufeff").replace("\r\n", "\n").replace("\r", "\n")

    def _end_data(self, name: str, end: int, words: list[str], rest: list[str]) -> None:
        """A comment, or a spreadsheet's #N/A, must not hide the data from there on."""
        rest = [line for line in map(str.strip, rest) if line and line[0] != COMMENT_MARK]
        if rest and words != [END_MARK]:
            raise InputError(
                f"{self.path(name)}, line {end}",
                f"{shown(' '.join(words))} starts with {END_MARK}, which ends the data, but more "
                f"follows. Correct the line: a comment starts with {COMMENT_MARK}, "
                f"and the end is {END_MARK} alone.",
            )
        if ignored := sum(line != END_MARK for line in rest):
            self.notes.append(
                f"{name}: the {END_MARK} on line {end} ends the data, so the rest "
                f"({counted(ignored, 'line')}) is ignored. A comment starts with {COMMENT_MARK}."
            )

    def _require_blanks(self, name: str, line: int, words: list[str]) -> None:
        for mark, marks in ((",", "commas"), (";", "semicolons"), ('"', "quotes")):
            if mark in words[0] or words[-1][-1] == mark:
                raise InputError(
                    f"{self.path(name)}, line {line}",
                    f"this line has {marks}. Despite the name .csv, fields are separated "
                    f"by blanks alone: replace the {marks} with blanks.",
                )


def _character_hint(word: str) -> str:
    """A typographic minus or a full-width digit looks just like the right character."""
    odd = next((character for character in word if not character.isascii()), None)
    if odd is None:
        return ""
    return f" It has a special character: {unicodedata.name(odd, ascii(odd)).lower()}."


def _names_in(folder: Path) -> set[str]:
    try:
        return {path.name for path in folder.iterdir()}
    except FileNotFoundError:
        problem = "there is no such folder. Check the path."
    except NotADirectoryError:
        problem = "this is not a folder. Name the folder that holds the .csv files."
    except OSError as error:
        problem = f"cannot be read: {error.strerror}."
    raise InputError(str(folder), problem)
