"""Times and periods as people type them, in flags, forms and cells.

Each parser raises ValueError with the fault and the fix. Only a domain can tell the day and the
zone of a time that has none.
"""

import re
import unicodedata
from contextlib import suppress
from datetime import UTC, date, timedelta, timezone, tzinfo
from functools import cache, lru_cache
from itertools import islice
from typing import NamedTuple
from zoneinfo import ZoneInfo, available_timezones

from recovery.text import cells
from recovery.text.clock import DAY
from recovery.text.errors import suggest
from recovery.text.words import shown

AROUND_THE_DAY = 3 * 3600
"""How far before or after a timetable's day a time still belongs to it."""
EXAMPLE = "2025-03-10T08:05+01:00"

_FLAGS = re.ASCII | re.IGNORECASE
_MERIDIEM = r" ?[ap]\.? ?m\b\.?"
_STAMP = re.compile(
    r"(?:(?P<day>.{6,20}?)(?P<joint>T|,? ))??"
    r"(?P<clock>(?:(?:\d{1,4} ?:|\d\d? ?[.h]) ?\d\d(?P<seconds>[:.]\d\d(?:[.,]0+)?)?"
    rf"|\d\d?(?:[0-5]\d(?:[.,]0+)?)?|(?<=T)\d{{6}}|\d\d ?h)(?:{_MERIDIEM})?)"
    r"(?: ?(?P<days>\+\d|-1))??"
    r" ?(?P<zone>Z|UTC|GMT|(?:UTC|GMT)[-+][\d:]+|[-+]\d\d(?::?\d\d)?|[a-z]+/[-+\w/]+)?",
    _FLAGS,
)
_NO_COLON = re.compile(rf"(\d\d??)(?:(\d\d)(\d\d)?(?:[.,]0+)?| ?h)?({_MERIDIEM})?", _FLAGS)
_OFFSET = re.compile(r"(?:UTC|GMT)? ?([-+])(0?\d|1[0-4])(?::?([0-5]\d))?", _FLAGS)
_WEST_OF_UTC = {*range(0, 13 * 60, 60), *(hours * 60 + 30 for hours in (2, 3, 4, 9))}
"""The minutes by which some place is behind UTC. What else follows a hyphen ends a period."""
_RANGE = re.compile(r" ?(?:\.{2,}| to |[\u2012-\u2015~]) ?", _FLAGS)
_WHOLE_HOUR = re.compile(r"(\d\d?)(?: ?h)?", _FLAGS)
_MOST_HYPHENS = 7
"""The most hyphens in a period: two dates and two offsets have six, and one more parts them."""


class Stamp(NamedTuple):
    """A time as it is written, perhaps without a date or a zone."""

    day: date | None
    seconds: int
    """The seconds since that day's midnight: negative for 12:30-1, on the day before."""
    zone: tzinfo | None
    is_like_period: bool = False
    """Whether the text could be a period, like 12:30-1, or 22:00-05:00 with its offset."""


def parse_time(text: str) -> Stamp:
    """A time such as 8:05, 805, 8 pm or 12:30-1, perhaps after a date and before a zone."""
    try:
        return _stamp(text)
    except ValueError:
        if any(all(ends) and all(map(_is_end, ends)) for ends in _splits(_plain(text))):
            raise period_for_time(text) from None
        raise


def period_for_time(text: str) -> ValueError:
    """The error for a period where one time is needed."""
    return ValueError(f"{shown(text)} is a period, but one time is needed here. Give only one.")


def parse_period(text: str) -> tuple[Stamp | None, Stamp | None]:
    """The ends of a period such as 17:00-18:30, 1700-1830 or 5pm-6pm. Either may be left out."""
    splits = _splits(_plain(text))
    if len(splits) > 1:
        splits = [ends for ends in splits if all(map(_is_end, ends))]
    if len(splits) != 1 or _is_dated_time(text):
        fix = f"Write 17:00-18:30, or with dates or offsets two dots: {EXAMPLE}..18:30."
        raise ValueError(f"{shown(text)} is not a period. {fix}")
    start, end = splits[0]
    if _could_be_afternoon(start, end):
        fix = "Add am or pm to both ends, or use the 24-hour clock."
        raise ValueError(f"{shown(text)} could be before or after noon. {fix}")
    return _end(start), _end(end)


def parse_zone(text: str) -> tzinfo:
    """A time zone, from its name or its offset from UTC."""
    if text.upper() in ("Z", "UTC", "GMT"):
        return UTC
    if found := _OFFSET.fullmatch(text):
        minutes = int(found[2]) * 60 + int(found[3] or 0)
        if found[1] == "-" and minutes not in _WEST_OF_UTC:
            raise ValueError(f"no place is at {shown(text)} from UTC. Correct the offset.")
        return timezone(timedelta(minutes=-minutes if found[1] == "-" else minutes))
    if (known := _zone_names().get(text.lower().replace(" ", "_"))) is None:
        fix = suggest(text, ["Europe/Paris", "UTC", *_zone_names().values()])
        raise ValueError(f"{shown(text)} is neither a time zone nor an offset. {fix}")
    return ZoneInfo(known)


@cache
def _zone_names() -> dict[str, str]:
    """The zones' names by their lower case. Not EST and the like, used for summer time too."""
    return {name.lower(): name for name in sorted(available_timezones()) if "/" in name}


def _plain(text: str) -> str:
    """The text with ASCII digits, hyphens and blanks. A longer dash stays: it is no minus."""
    return " ".join(re.sub("[\u2010\u2212]", "-", unicodedata.normalize("NFKC", text)).split())


@lru_cache(maxsize=1 << 14)
def _stamp(text: str) -> Stamp:
    found = _STAMP.fullmatch(_plain(text))
    if not found or (found["day"] and found["days"]):
        raise ValueError(f"{shown(text)} is not a time. Write one such as 08:05.")
    zone = found["zone"] or ""
    is_iso = found["joint"] in ("T", "t") or (found["day"] and found["seconds"])
    return Stamp(
        cells.date(found["day"]) if found["day"] else None,
        cells.clock(_with_colon(found["clock"])) + DAY * int(found["days"] or 0),
        parse_zone(zone) if zone else None,
        (zone.startswith("-") and not is_iso) or found["days"] == "-1",
    )


def _with_colon(clock: str) -> str:
    """A clock time with colons: 735 as 7:35:00, and likewise 17h, 5pm and a column's 735.0."""
    if not (found := _NO_COLON.fullmatch(clock)):
        return clock
    if clock == found[1] and int(clock):
        either = f"{clock:0>2}:00 or 00:{clock:0>2}"
        raise ValueError(f'"{clock}" could be {either}. Write the hours and the minutes.')
    return f"{found[1]}:{found[2] or '00'}:{found[3] or '00'}{found[4] or ''}"


def _splits(text: str) -> list[tuple[str, str]]:
    """Each way to part the text in two. A hyphen may also belong to a date or an offset."""
    marks = [*_RANGE.finditer(text)] or re.finditer(" ?- ?", text)
    return [(text[: mark.start()], text[mark.end() :]) for mark in islice(marks, _MOST_HYPHENS)]


def _end(text: str) -> Stamp | None:
    """One end of a period, where a whole hour needs no minutes."""
    if found := _WHOLE_HOUR.fullmatch(text):
        return Stamp(None, int(found[1]) * 3600, None)
    if (stamp := _stamp(text) if text else None) and stamp.seconds < 0:
        raise ValueError(f"{shown(text)} cannot end or begin a period. Give its date.")
    return stamp


def _is_end(text: str) -> bool:
    with suppress(ValueError):
        return not ((found := _end(text)) and found.is_like_period)
    return False


def _is_dated_time(text: str) -> bool:
    """Whether a text is one dated time, as 2025-03-10T10:00-12:00 is despite its looks."""
    with suppress(ValueError):
        return _stamp(text).day is not None
    return False


def _could_be_afternoon(*ends: str) -> bool:
    """Whether an hour of the morning may be meant for after noon, as in 5-6pm and 9-5."""
    plain = [_end(end) for end in ends if not re.search(rf"\d{_MERIDIEM}", end, _FLAGS)]
    hours = [stamp.seconds // 3600 if stamp else 0 for stamp in plain]
    runs_back = all(map(str.isdigit, ends)) and hours[1] < hours[0] and len(ends[0]) <= 2
    return (len(hours) == 1 or runs_back) and all(1 <= hour <= 12 for hour in hours)
