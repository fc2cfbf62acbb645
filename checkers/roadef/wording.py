"""Dates, times and flights in messages, written as in the files."""

from datetime import date
from functools import cache, lru_cache

from checkers.roadef.problem import DAY, Key


@cache
def dated(day: int) -> str:
    return f"{date.fromordinal(day):%d/%m/%y}"


def clock(minutes: int) -> str:
    """A time from some midnight as text: 1,500 minutes are `01:00+1`."""
    days, written = minutes // DAY, f"{minutes // 60 % 24:02}:{minutes % 60:02}"
    return f"{written}+{days}" if days else written


@lru_cache(maxsize=1 << 16)
def moment(time: int) -> str:
    return f"{dated(time // DAY)} {clock(time % DAY)}"


def named(key: Key) -> str:
    return f"flight {key.number} of {dated(key.day)}"
