"""The durations and times in the crew tables, where 9:30 always means hours and minutes."""

import re
from contextlib import suppress
from datetime import date

from domains.air.formats import times, values
from domains.air.problem.entities import DAY
from domains.air.problem.limits import MAX_COUNT
from domains.air.problem.zones import Zones
from recovery.text import cells
from recovery.text.words import shown

_HOURS_AND_MINUTES = re.compile(r"(\d{1,5}) ?[:h] ?([0-5]\d)(?::00)?", re.ASCII | re.IGNORECASE)
_DAYS = re.compile(r"(\d{1,3}) ?(?:d|days?)", re.ASCII | re.IGNORECASE)
_BARE_NUMBER = re.compile(r"[-+\d.,\s]+")


def duration(text: str) -> int:
    """The minutes of 9:30, 9h30, 9.5h, 570min or 7 days. Only 0 needs no unit."""
    if found := _HOURS_AND_MINUTES.fullmatch(text):
        length = 60 * int(found[1]) + int(found[2])
    elif found := _DAYS.fullmatch(text):
        length = DAY * int(found[1])
    elif not _BARE_NUMBER.fullmatch(text):
        length = values.duration(text)
    elif (length := round(60 * abs(cells.number(text)))) != 0:
        fix = "Write hours and minutes as in 9:30, or add the unit as in 9.5h, 570min or 7 days."
        raise ValueError(f"{shown(text)} has no unit. {fix}")
    if length > MAX_COUNT:
        raise ValueError(f"{shown(text)} is out of range. Stay under {MAX_COUNT // 60} hours.")
    return length


def minutes(text: str) -> int:
    """A duration, or a bare number of minutes."""
    return values.count(text) if _BARE_NUMBER.fullmatch(text) else duration(text)


def hours(text: str) -> int:
    """The minutes of a duration, or of a bare number of hours."""
    if not _BARE_NUMBER.fullmatch(text):
        return duration(text)
    if not 0 <= (length := round(60 * cells.number(text))) <= MAX_COUNT:
        raise ValueError(f"{shown(text)} is out of range. Stay from 0 to {MAX_COUNT // 60} hours.")
    return length


def duration_text(length: int) -> str:
    """Minutes as text that `duration` reads back."""
    return f"{length // 60}:{length % 60:02}"


def time_at(zones: Zones, base: str, text: str, on: date | None = None) -> int:
    """A time on the schedule's clock at a crew's base. `on` stands in for its date."""
    day = None
    with suppress(ValueError):
        day = None if ":" in text else cells.date(text)
    if day:
        raise ValueError(f"{shown(text)} has no time of day. Add it, as in {day} 06:00.")
    return zones.time(times.stamp(text), base, on)
