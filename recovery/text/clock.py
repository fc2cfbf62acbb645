"""Clock times and durations as people write them. Inside, both are whole seconds."""

import re
from fractions import Fraction
from functools import lru_cache

from recovery.text.words import shown

MAX_HOURS = 9999
DAY = 24 * 3600
REMEMBERED = 1 << 16
"""A timetable and its plans have each time many times over."""

_CLOCK = re.compile(r"(\d{1,30}):([0-5]\d)(?::([0-5]\d))?", re.ASCII)
_AMOUNT = r"(\d{1,30}(?:\.\d{1,30})?)\s*"
_DURATION = re.compile(
    rf"(?:{_AMOUNT}(?:h|hours?)\s*)?"
    rf"(?:{_AMOUNT}(?:m|mins?|minutes?)\s*)?"
    rf"(?:{_AMOUNT}(?:s|secs?|seconds?))?",
    re.ASCII | re.IGNORECASE,
)


def parse_clock(written: object) -> int:
    """A clock time such as `"08:05"` or `"25:10:30"`, as seconds since the first midnight."""
    if not isinstance(written, str) or (seconds := _clock_in(written)) is None:
        raise ValueError(
            f'{shown(written)} is not a clock time. Write "08:05" or "08:05:30", '
            'and "24:10" for ten past the next midnight.'
        )
    return seconds


@lru_cache(REMEMBERED)
def _clock_in(text: str) -> int | None:
    if not (match := _CLOCK.fullmatch(text.strip())):
        return None
    hours, minutes, seconds = match.groups("0")
    return _bounded(int(hours) * 3600 + int(minutes) * 60 + int(seconds), text)


def parse_duration(written: object) -> int:
    """A duration such as `"90s"` or `"1h 30min"`, in seconds. A bare 15 is refused as ambiguous."""
    if written == "0" or (written == 0 and not isinstance(written, bool)):
        return 0
    if not isinstance(written, str) or (seconds := _duration_in(written)) is None:
        raise ValueError(
            f"{shown(written)} is not a duration. "
            'Write a number that is not negative, with its unit: "90s", "15min" or "1h 30min".'
        )
    return seconds


@lru_cache(REMEMBERED)
def _duration_in(text: str) -> int | None:
    if not (match := _DURATION.fullmatch(text.strip())) or not any(match.groups()):
        return None
    hours, minutes, seconds = (Fraction(n) if "." in n else int(n) for n in match.groups("0"))
    return _bounded(hours * 3600 + minutes * 60 + seconds, text)


@lru_cache(REMEMBERED)
def format_clock(seconds: int) -> str:
    clock = f"{seconds // 3600:02}:{seconds // 60 % 60:02}"
    return f"{clock}:{seconds % 60:02}" if seconds % 60 else clock


def format_duration(seconds: int) -> str:
    size = abs(seconds)
    parts = {"h": size // 3600, "min": size // 60 % 60, "s": size % 60}
    written = " ".join(f"{amount}{unit}" for unit, amount in parts.items() if amount) or "0s"
    return f"-{written}" if seconds < 0 else written


def _bounded(seconds: Fraction | int, written: object) -> int:
    if seconds >= (MAX_HOURS + 1) * 3600:
        raise ValueError(f"{shown(written)} is too large. Stay within {MAX_HOURS} hours.")
    if seconds.denominator != 1:
        raise ValueError(f"{shown(written)} holds a part of a second. Round it to whole seconds.")
    return int(seconds)
