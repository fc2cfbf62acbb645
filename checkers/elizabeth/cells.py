"""The values in the contest's tables."""

from collections.abc import Collection, Iterable, Mapping
from typing import TypeVar

from recovery.text.clock import MAX_HOURS
from recovery.text.errors import suggest
from recovery.text.sheets import Columns, Row
from recovery.text.words import shown

Key = TypeVar("Key")
Value = TypeVar("Value")
LARGEST = MAX_HOURS * 3600


def columns(*required: str, **aliases: str) -> Columns:
    """A table's columns. The contest's further ones repeat these, and are passed over."""
    return Columns(required, (), aliases, has_own_extras=True)


def whole(text: str) -> int:
    digits = text.removesuffix(".0")
    if not (digits.isascii() and digits.isdigit() and len(digits) < 10 and int(digits) <= LARGEST):
        raise ValueError(f"{shown(text)} is not a whole number from 0 to {LARGEST:,}. Write one.")
    return int(digits)


def stops(row: Row, column: str) -> bool:
    return one_of(row, column, ("STOP", "PASS")) == "STOP"


def one_of(row: Row, column: str, choices: Collection[str]) -> str:
    if (text := row[column]) not in choices:
        raise row.error(column, f"{shown(text)} is not known. {suggest(text, choices)}")
    return text


def period(row: Row, start: str, end: str) -> tuple[int, int]:
    first, last = row.take(start, whole), row.take(end, whole)
    if last <= first:
        raise row.error(end, f"{last} is not after the start, {first}. Correct one of them.")
    return first, last


def add_once(row: Row, known: dict[Key, Value], key: Key, value: Value) -> None:
    if key in known:
        raise row.error(None, "an earlier row is about the same thing. Keep one of them.")
    known[key] = value


def in_sequence(rows: Iterable[Row], owner: str) -> Mapping[str, list[Row]]:
    """The rows of each course or duty, in the order of their SEQ."""
    found: dict[str, dict[int, Row]] = {}
    for row in rows:
        add_once(row, found.setdefault(row.take(owner, str), {}), row.take("seq", whole), row)
    return {name: [own[number] for number in sorted(own)] for name, own in found.items()}
