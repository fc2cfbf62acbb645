"""The fields of ROADEF files. A parser raises a ValueError that says how to write its field."""

import re
from collections.abc import Callable, Collection
from datetime import date
from functools import cache, lru_cache
from typing import TypeVar

from checkers.roadef.problem import CABINS, DAY, KINDS, UNLIMITED
from recovery.text.errors import suggest
from recovery.text.words import shown

T = TypeVar("T")
Parser = Callable[[str], T]

MAX_NUMBER = 10**9
MAX_COUNT = 10**6
"""The most minutes, seats, passengers or movements. Sums of a few stay well within 32 bits."""

_WHOLE = re.compile(r"-?\d{1,18}", re.ASCII)
_DECIMAL = re.compile(r"-?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", re.ASCII)
_DATE = re.compile(r"(\d\d?)/(\d\d?)/(\d\d)", re.ASCII)
_TIME = re.compile(r"([01]?\d|2[0-3]):([0-5]\d)(?:\+(\d{1,3}))?", re.ASCII)

# The same few words fill most of a file.
_remembered = lru_cache(maxsize=1 << 13)


class UnknownNameError(ValueError):
    """A name that no line defines, perhaps because that line has a fault."""


def whole(least: int, most: int) -> Parser[int]:
    @_remembered
    def parse(word: str) -> int:
        if _WHOLE.fullmatch(word) and least <= (number := int(word)) <= most:
            return number
        raise ValueError(
            f"{shown(word)} is not allowed here. Write a whole number from {least} to {most}."
        )

    return parse


def one_of(
    known: Collection[str], what: str, error: type[ValueError] = UnknownNameError
) -> Parser[str]:
    fix = cache(lambda word: suggest(word, known))

    class Choices(dict[str, str]):
        def __missing__(self, word: str) -> str:
            raise error(f"{shown(word)} is not {what}. {fix(word)}")

    return Choices({word: word for word in known}).__getitem__


count = whole(0, MAX_COUNT)
positive_count = whole(1, MAX_COUNT)
identifier = whole(0, MAX_NUMBER)
flight_number = whole(1, MAX_NUMBER)
cabin = one_of(tuple(CABINS), "a cabin", ValueError)
kind = one_of(tuple(KINDS), "a kind of route", ValueError)
trip_type = one_of(("A", "R"), "a type of itinerary", ValueError)
_seats_in_cabin = whole(UNLIMITED, MAX_COUNT)


@_remembered
def amount(word: str) -> float:
    if not _DECIMAL.fullmatch(word):
        raise ValueError(f"{shown(word)} is not a number. Write it as 1250.5, with no unit.")
    if not 0 <= float(word) <= MAX_NUMBER:
        raise ValueError(f"{shown(word)} is out of range. Write a number from 0 to {MAX_NUMBER}.")
    return float(word)


@_remembered
def day(word: str) -> int:
    try:
        if match := _DATE.fullmatch(word):
            return date(2000 + int(match[3]), int(match[2]), int(match[1])).toordinal()
    except ValueError:
        pass
    raise ValueError(f"{shown(word)} is not a date. Write dd/mm/yy: 31/01/06 is 31 January 2006.")


@_remembered
def time(word: str) -> int:
    """A time in minutes from the midnight that begins its date."""
    match = _TIME.fullmatch(word)
    if not match:
        raise ValueError(
            f"{shown(word)} is not a time. Write 08:05, or 00:10+1 for ten past the next midnight."
        )
    return int(match[3] or 0) * DAY + int(match[1]) * 60 + int(match[2])


def whole_hour(word: str) -> int:
    """A time, in minutes like any other."""
    if time(word) % 60:
        raise ValueError(f"{word} is not on the hour. Limits are per clock hour: write HH:00.")
    return time(word)


def seats(word: str) -> tuple[int, int, int]:
    try:
        first, business, economy = map(_seats_in_cabin, word.split("/"))
    except ValueError:
        raise ValueError(
            f"{shown(word)} is not a configuration. Write the first, business and economy seats "
            f"as 0/12/150, each at most {MAX_COUNT}, or -1 for no limit."
        ) from None
    return first, business, economy
