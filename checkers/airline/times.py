"""A time is in minutes of UTC from the start of the calendar."""

from datetime import UTC, date, datetime, time, timedelta, tzinfo
from functools import lru_cache

DAY = 24 * 60
_DAY_ONE, _MINUTE = datetime(1, 1, 1, tzinfo=UTC), timedelta(minutes=1)


@lru_cache(maxsize=1 << 16)
def minutes_of(text: str) -> int:
    return _minutes(datetime.fromisoformat(text))


def clock_minutes(text: str) -> int:
    """The minutes of "HH:MM"."""
    hours, minutes = text.split(":")
    return 60 * int(hours) + int(minutes)


def local(minutes: int, zone: tzinfo) -> datetime:
    return (_DAY_ONE + (minutes - DAY) * _MINUTE).astimezone(zone)


@lru_cache(maxsize=1 << 12)
def daily_span(day: date, start: str, end: str, zone: tzinfo) -> tuple[int, int]:
    """From a time on that day's clock until the clock next shows another; both are "HH:MM"."""
    last_day = day if end > start else day + timedelta(days=1)
    return _on_clock(day, start, zone), _on_clock(last_day, end, zone)


def _on_clock(day: date, clock: str, zone: tzinfo) -> int:
    return _minutes(datetime.combine(day, time.fromisoformat(clock), zone))


def _minutes(moment: datetime) -> int:
    return (moment - _DAY_ONE) // _MINUTE + DAY
