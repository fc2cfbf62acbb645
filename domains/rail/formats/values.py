"""The kinds of value in our rail formats: how each is read, and how a JSON Schema describes it."""

import unicodedata
from collections.abc import Callable
from typing import Annotated, Any

from pydantic import BeforeValidator, Field, WithJsonSchema

from recovery.text.clock import parse_clock, parse_duration
from recovery.text.words import shown

MOST_PLATFORMS = 1000


def _parse_name(written: object) -> str:
    if type(written) is int and written >= 0:
        return str(written)
    if not isinstance(written, str) or not written.strip():
        raise ValueError(f"{shown(written)} is not a name. Write text in double quotes.")
    if not written.isprintable() and {"Cc", "Cs"} & set(map(unicodedata.category, written)):
        raise ValueError(f"{shown(written)} holds a line break or control character. Remove it.")
    return written


def _parse_gap(written: object) -> int:
    if seconds := parse_duration(written):
        return seconds
    raise ValueError('with no gap at all, two trains could swap places. Write "1s" or more.')


def count_platforms(written: object) -> object:
    if type(written) is not int:
        return written
    if not 1 <= written <= MOST_PLATFORMS:
        raise ValueError(f"a station cannot have {written} platforms. Write 1 to {MOST_PLATFORMS}.")
    return list(range(1, written + 1))


def shorthands(meanings: dict[str, object], otherwise: str) -> Callable[[object], object]:
    """Reads a word as the longer value that it stands for."""

    def expand(written: object) -> object:
        if not isinstance(written, str):
            return written
        if written not in meanings:
            words = ", ".join(f'"{word}"' for word in meanings)
            raise ValueError(f"{shown(written)} is not allowed here. Write {words} or {otherwise}.")
        return meanings[written]

    return expand


def _described(description: str, **schema: Any) -> WithJsonSchema:
    return WithJsonSchema({"description": description, **schema})


_DURATION = _described(
    'A duration with its unit: "90s", "2min", "1h 30min"',
    anyOf=[{"type": "string", "pattern": r"^\s*(0|\d.*[A-Za-z])\s*$"}, {"const": 0}],
)
_CLOCK = _described(
    'A clock time: "08:05", "08:05:30", or "24:10" after midnight',
    type="string",
    pattern=r"^\s*\d+:[0-5]\d(:[0-5]\d)?\s*$",
)

Name = Annotated[str, BeforeValidator(_parse_name), WithJsonSchema({"type": ["string", "integer"]})]
Names = Annotated[list[Name], Field(min_length=1)]
NamePair = Annotated[list[Name], Field(min_length=2, max_length=2)]
Time = Annotated[int, BeforeValidator(parse_clock), _CLOCK]
Duration = Annotated[int, BeforeValidator(parse_duration), _DURATION]
Gap = Annotated[int, BeforeValidator(_parse_gap), _DURATION]
Price = Annotated[float, Field(ge=0, le=10**12)]
Measure = Annotated[float, Field(ge=0.001, le=100_000)]
Visit = Annotated[int, Field(ge=1)]
