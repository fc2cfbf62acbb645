"""MiniZinc data files, as far as stations need them: `name = value;` and flat lists."""

import re
from collections.abc import Callable
from typing import TypeVar

from recovery.text.errors import InputError
from recovery.text.faults import Faults
from recovery.text.words import shown

Value = TypeVar("Value")
LARGEST = 10**8

_QUOTED_OR_COMMENT = re.compile(r'("[^"\n]*")|%[^\n]*|/\*.*?\*/', re.DOTALL)
_STATEMENT = re.compile(r'\s*(\w+)\s*=((?:"[^"\n]*"|[^;"=])*+)(?:;|\Z)')
_MEMBER = re.compile(r'\s*("[^"\n]*"|\{[^{}]*\}|[^,"{}]+?)\s*(?:,|\Z)')


class Dzn:
    """The statements of a MiniZinc data file, with errors that name their line."""

    def __init__(self, source: str, text: str) -> None:
        self._source, self.faults = source, Faults()
        self._values: dict[str, str] = {}
        self._lines: dict[str, int] = {}
        text = re.sub(r"\r\n?", "\n", text)
        text = _QUOTED_OR_COMMENT.sub(lambda m: m[1] or "\n" * m[0].count("\n"), text).rstrip()
        offset, counted, line = 0, 0, 1
        while offset < len(text):
            found = _STATEMENT.match(text, offset)
            start = found.start(1) if found else len(text) - len(text[offset:].lstrip())
            counted, line = start, line + text.count("\n", counted, start)
            if not found:
                problem = 'this is not a statement. Write "name = value;", with the semicolon.'
                raise InputError(f"{source}, line {line}", problem)
            self._lines[found[1]] = line
            if found[1] in self._values:
                raise self.error(found[1], "it is given twice. Keep one.")
            self._values[found[1]], offset = found[2].strip(), found.end()

    def error(self, name: str, problem: str, index: int | None = None) -> InputError:
        """An error at a value, or at its member `index`: from 0, but shown as the file counts."""
        field = name if index is None else f"{name}[{index + 1}]"
        return InputError(f"{self._source}, line {self._lines[name]}, {field}", problem)

    def one(self, name: str, parse: Callable[[str], Value]) -> Value:
        """The parsed value of a name."""
        return self._parsed(self._text(name), parse, name, None)

    def many(self, name: str, count: int, parse: Callable[[str], Value]) -> list[Value]:
        """The parsed list of a name. Faulty members go to `faults`, and the list is then short."""
        with self.faults.caught():
            return self._members(name, count, parse)
        return []

    def _members(self, name: str, count: int, parse: Callable[[str], Value]) -> list[Value]:
        text = self._text(name)
        inside = text[1:-1].strip()
        if text[:1] + text[-1:] != "[]" or _MEMBER.sub("", inside):
            raise self.error(name, "this is not a list. Write [a, b, c].")
        members = _MEMBER.findall(inside)
        if len(members) != count:
            raise self.error(name, f"it has {len(members)} members. Give {count}.")
        values = []
        for index, member in enumerate(members):
            try:
                values.append(self._parsed(member, parse, name, index))
            except InputError as error:
                self.faults.add(error)
        return values

    def _text(self, name: str) -> str:
        if name not in self._values:
            raise InputError(self._source, f'"{name}" is missing. Add it.')
        return self._values[name]

    def _parsed(
        self, text: str, parse: Callable[[str], Value], name: str, index: int | None
    ) -> Value:
        try:
            return parse(text)
        except ValueError as error:
            raise self.error(name, f"{shown(text)} is not allowed. Write {error}.", index) from None


def whole(least: int = 0, most: int = LARGEST) -> Callable[[str], int]:
    def parse(text: str) -> int:
        if not re.fullmatch(r"-?[0-9]{1,12}", text.strip()) or not least <= int(text) <= most:
            raise ValueError(f"a whole number from {least:,} to {most:,}")
        return int(text)

    return parse


def word(*choices: str) -> Callable[[str], str]:
    def parse(text: str) -> str:
        if text not in choices:
            raise ValueError(" or ".join(choices))
        return text

    return parse


def index_set(count: int) -> Callable[[str], list[int]]:
    def parse(text: str) -> list[int]:
        first, dots, last = text.partition("..")
        index = whole(1, count)
        try:
            if dots and index(first) <= index(last):
                return list(range(index(first), index(last) + 1))
            return sorted({index(member) for member in text.strip("{}").split(",")})
        except ValueError:
            raise ValueError(f"a set such as {{1,2}}, of numbers from 1 to {count}") from None

    return parse


def name(text: str) -> str:
    return text.strip('"')
