"""Days and times as the ROADEF files write them."""

from datetime import date
from functools import cache

from checkers.roadef.problem import DAY, Key


@cache
def date_text(day: int) -> str:
    return date.fromordinal(day).strftime("%d/%m/%y")


def clock_text(minutes: int) -> str:
    """From some midnight: 1,500 minutes are `01:00+1`."""
    days, clock = minutes // DAY, f"{minutes // 60 % 24:02}:{minutes % 60:02}"
    return f"{clock}+{days}" if days else clock


@cache
def time_text(time: int) -> str:
    return f"{date_text(time // DAY)} {clock_text(time % DAY)}"


def key_text(key: Key) -> str:
    return f"{key.number} {date_text(key.day)}"
