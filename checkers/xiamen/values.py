"""The values in the cells of the workbook and of a plan. Each ValueError says how to write one."""

import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from datetime import datetime
from functools import lru_cache
from typing import TypeVar

from checkers.xiamen.contest import DAY, HOUR
from recovery.text.errors import suggest
from recovery.text.words import shown

Value = TypeVar("Value")

_TIME = re.compile(r"(20\d\d)[-/](\d\d?)[-/](\d\d?)(?: +(\d\d?):(\d\d)(?::00)?)?", re.ASCII)
_CLOCK = re.compile(r"(\d\d?):([0-5]\d)(?::00)?", re.ASCII)


def count(text: str) -> int:
    if not (text.isascii() and text.isdigit() and len(text) < 10):
        raise ValueError(f"{shown(text)} is no whole number. Write one from 0 to 999999999.")
    return int(text)


def weight(text: str) -> float:
    with suppress(ValueError):
        if 0 <= (value := float(text)) < 1e6:
            return value
    raise ValueError(f"{shown(text)} is no weight. Write a number such as 1 or 1.5.")


@lru_cache(maxsize=1 << 13)
def time(text: str) -> int:
    if ":" not in text or (found := _minutes(text)) is None:
        raise ValueError(f"{shown(text)} is no date and time. Write it as in 2017/05/06 14:05.")
    return found


def day(text: str) -> int:
    if (found := _minutes(text)) is None or found % DAY:
        raise ValueError(f"{shown(text)} is no date. Write it as in 2017/05/06.")
    return found // DAY


def clock(text: str) -> int:
    """Minutes from midnight."""
    if (
        not (match := _CLOCK.fullmatch(text))
        or (found := int(match[1]) * HOUR + int(match[2])) > DAY
    ):
        raise ValueError(f"{shown(text)} is no time of day. Write it as in 06:30.")
    return found


def choice(meanings: Mapping[str, Value]) -> Callable[[str], Value]:
    def parse(text: str) -> Value:
        if text not in meanings:
            raise ValueError(f"{shown(text)} is unknown here. {suggest(text, meanings)}")
        return meanings[text]

    return parse


def name_in(known: Mapping[str, object], kind: str, home: str) -> Callable[[str], str]:
    """A parser for the id of a `kind` of thing, all of which are listed in `home`."""

    def parse(text: str) -> str:
        if text not in known:
            raise ValueError(f"there is no {kind} {shown(text)}. Name one that {home} has.")
        return text

    return parse


flag = choice({"0": False, "1": True})


def _minutes(text: str) -> int | None:
    if match := _TIME.fullmatch(text):
        year, month, date, hour, minute = (int(part or 0) for part in match.groups())
        with suppress(ValueError):
            return (
                datetime(year, month, date, hour, minute).toordinal() * DAY + hour * HOUR + minute
            )
    return None
