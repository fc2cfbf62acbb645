"""The values of a table's cells, as people and spreadsheets write them.

Each function takes a cell's text, and raises ValueError with the fault and the fix.
"""

import datetime
import math
import re
from collections.abc import Callable
from contextlib import suppress
from zoneinfo import ZoneInfo

from recovery.text.clock import parse_clock, parse_duration
from recovery.text.words import shown

_YES, _NO = ("true", "yes", "y", "1", "wahr", "vrai"), ("false", "no", "n", "0", "falsch", "faux")
_CLOCK = re.compile(
    r"(\d{1,4}) ?[:.h] ?([0-5]\d)(?:[:.]([0-5]\d)(?:[.,]0+)?)? ?(?:([ap])\.? ?m\.?)?(?: ?\+(\d))?",
    re.ASCII | re.IGNORECASE,
)
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}")
_YEAR_FIRST = re.compile(r"(\d{4})(?:[-/.](\d\d?)[-/.](\d\d?)|(\d\d)(\d\d))", re.ASCII)
_YEAR_LAST = re.compile(r"(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)", re.ASCII)
_NAMED_MONTHS = ("%d %b %Y", "%d %B %Y", "%b %d %Y", "%B %d %Y", "%d %b %y", "%d%b%y", "%d%b%Y")


def number(text: str, *, decimal_comma: bool = False) -> float:
    """A number. With `decimal_comma`, the file may come from where a point groups thousands."""
    plain = re.sub(r"(?<=\d)[ \u00a0\u202f'\u2019](?=\d{3}\b)", "", text.replace("\u2212", "-"))
    grouped = _GROUPED.fullmatch(plain)
    if grouped and (grouped[1] == "," or decimal_comma):
        fix = f"Write {plain.replace(grouped[1], '')}, or {plain}0 if it is a decimal."
        raise ValueError(f"{shown(text)} could be thousands or a decimal. {fix}")
    for group, point in ",.", ".,":
        if re.fullmatch(rf"[-+]?[1-9]\d{{0,2}}([{group}]\d{{3}})+([{point}]\d+)?", plain):
            plain = plain if grouped else plain.replace(group, "")
            break
    plain = plain.replace(",", ".")
    if re.fullmatch(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", plain, re.ASCII):
        value = float(plain)
        if math.isfinite(value):
            return int(value) if value.is_integer() and abs(value) < 2**53 else value
    raise ValueError(f"{shown(text)} is not a number. Write one such as 1250.5.")


def whole(text: str) -> int:
    """A whole number."""
    if text.isascii() and text.isdigit() and len(text) < 16:
        return int(text)
    if not isinstance(value := number(text, decimal_comma=True), int):
        raise ValueError(f"{shown(text)} is not a whole number. Write one such as 12.")
    return value


def flag(text: str) -> bool:
    """A yes or a no."""
    if text.lower() not in _YES + _NO:
        raise ValueError(f"{shown(text)} is not allowed. Write yes or no.")
    return text.lower() in _YES


def word(*choices: str) -> Callable[[str], str]:
    """A parser for a cell that holds one of these keywords."""

    def parse(text: str) -> str:
        if (found := key(text)) not in choices:
            raise ValueError(f"{shown(text)} is not allowed. Write {' or '.join(choices)}.")
        return found

    return parse


def key(text: str) -> str:
    """A heading or a keyword: `Min Run`, `min-run` and `minRun` are all `min_run`."""
    parted = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", "_", text.strip())
    return re.sub(r"[\s_-]+", "_", parted).strip("_").lower()


def clock(text: str) -> int:
    """A clock time in seconds, from 8:05, 08:05:30, 8.05, 8h05, 8:05 pm, 25:10 or 01:10+1.

    It takes no bare number, which in a feed may count seconds. `times` reads what people type.
    """
    if not (found := _CLOCK.fullmatch(text)):
        return parse_clock(text)
    hours, minutes, seconds, days = (int(found[group] or 0) for group in (1, 2, 3, 5))
    if found[4]:
        if not 1 <= hours <= 12:
            raise ValueError(f"{shown(text)} is not a time of a 12-hour clock. Remove am or pm.")
        hours = hours % 12 + 12 * (found[4].lower() == "p")
    return parse_clock(f"{hours + 24 * days}:{minutes:02}:{seconds:02}")


def duration(text: str) -> int:
    """A duration in seconds, from 90s, 1h 30min, 1,5 min or 0:01:30."""
    if re.fullmatch(r"\d+:\d\d", text):
        fix = 'Write its unit, as in "90min", or all of H:MM:SS.'
        raise ValueError(f"{shown(text)} could be hours or minutes. {fix}")
    if re.fullmatch(r"\d+:\d\d:\d\d", text):
        return parse_clock(text)
    return parse_duration(re.sub(r"(?<=\d),(?=\d\d?(?!\d))", ".", text))


def date(text: str) -> datetime.date:
    """A date. Its year may come last only if the day cannot be taken for the month."""
    text = re.sub(r"[T ]00:00(:00)?$", "", text)
    with suppress(ValueError):
        if found := _YEAR_FIRST.fullmatch(text):
            return datetime.date(*map(int, filter(None, found.groups())))
    if found := _YEAR_LAST.fullmatch(text):
        one, other, year = int(found[1]), int(found[3]), int(found[4])
        if found[2] == "-" and len(found[1]) == len(found[4]) and one != year:
            fix = "Write the year in full and first, as in 2023-11-07."
            raise ValueError(f"{shown(text)} could have the year first or last. {fix}")
        if one != other and max(one, other) <= 12:
            fix = "Write the year first, as in 2023-11-07."
            raise ValueError(f"{shown(text)} could have the day or the month first. {fix}")
        with suppress(ValueError):
            return datetime.date(year + 2000 * (year < 100), min(one, other), max(one, other))
    for pattern in _NAMED_MONTHS:
        with suppress(ValueError):
            return datetime.datetime.strptime(re.sub(r"[-,. ]+", " ", text), pattern).date()
    raise ValueError(f"{shown(text)} is not a date. Write one such as 2023-11-07.")


def time_zone(name: str) -> ZoneInfo:
    try:
        return ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        raise ValueError(f'"{name}" is not a time zone. Write one such as Europe/Warsaw.') from None
