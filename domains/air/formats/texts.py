"""Days, times and legs as the ROADEF files write them."""

from collections.abc import Iterable
from datetime import date
from functools import cache, lru_cache

from checkers.roadef.problem import DAY, Key, Leg


@cache
def date_text(day: int) -> str:
    return date.fromordinal(day).strftime("%d/%m/%y")


def clock_text(minutes: int) -> str:
    """From some midnight: 1,500 minutes are `01:00+1`."""
    days, clock = minutes // DAY, f"{minutes // 60 % 24:02}:{minutes % 60:02}"
    return f"{clock}+{days}" if days else clock


@lru_cache(maxsize=1 << 16)
def time_text(time: int) -> str:
    return f"{date_text(time // DAY)} {clock_text(time % DAY)}"


@lru_cache(maxsize=1 << 16)
def key_text(key: Key) -> str:
    return f"{key.number} {date_text(key.day)}"


def legs_text(legs: Iterable[Leg], separator: str = " ") -> str:
    return separator.join([f"{key_text(key)} {cabin}" for key, cabin in legs])
