"""Times and dates in an airline's cells and flags.

With no `T`, `10:30-05:00` could be a period or an offset. In the flights table it is an offset.
Elsewhere it is one only if the schedule uses that offset, and it either has a date or would be a
period of six hours or more.
"""

from datetime import date
from functools import lru_cache

from recovery.text import cells
from recovery.text.clock import DAY
from recovery.text.times import Stamp, parse_time
from recovery.text.words import shown

YEARS = range(2000, 2100)


def stamp(text: str) -> Stamp:
    return in_range(parse_time(text))


def in_range(written: Stamp) -> Stamp:
    """The time, unless it has seconds or a year that a schedule cannot have."""
    if written.seconds % 60:
        raise ValueError("the time has seconds. Round it to a whole minute.")
    if written.day:
        _require_year(written.day, str(written.day))
    return written


def daily(text: str) -> int:
    """A local time of every day, in minutes from midnight."""
    if (written := stamp(text)).day or written.zone or written.seconds < 0:
        raise ValueError("this table holds for every day. Write a local time, such as 06:00.")
    return written.seconds % DAY // 60


@lru_cache(maxsize=1 << 10)
def day(text: str) -> date:
    _require_year(found := cells.date(text), text)
    return found


def _require_year(found: date, text: str) -> None:
    if found.year not in YEARS:
        raise ValueError(f"{shown(text)} is not in {YEARS[0]} to {YEARS[-1]}. Correct the year.")
