"""Times with their zones. Inside they are minutes of UTC, on the axis of `Problem`."""

import re
from collections import defaultdict
from datetime import UTC, date, datetime, timedelta, timezone, tzinfo
from functools import cache, lru_cache
from typing import NamedTuple
from zoneinfo import ZoneInfo, available_timezones

from checkers.roadef.problem import DAY
from recovery.text import cells
from recovery.text.clock import shown
from recovery.text.errors import suggest

YEARS = range(2000, 2100)
EXAMPLE = "2025-03-10T08:05+01:00"
NO_ZONE = (
    f"the time could be local or UTC. Add its offset, as in {EXAMPLE}, "
    'or give a "time_zone" in the settings table, or for times at an airport in the airports table.'
)
MINUTE = timedelta(minutes=1)
_DAY_ONE = datetime(1, 1, 1, tzinfo=UTC)

_OFFSET = re.compile(r"(?:UTC|GMT)? ?([-+])(0?\d|1[0-4])(?::?([0-5]\d))?", re.ASCII | re.I)
_PERIOD = re.compile(r"(?<![T:\d])\d\d?:\d\d ?-\d\d:\d\d$")
_STAMP = re.compile(
    r"(?:(?P<day>.{6,20}?)(?:T|,? ))??"
    r"(?P<clock>(?:\d\d?[:.h]\d\d(?:[:.]\d\d(?:[.,]0+)?)?|\d{4}|(?<=T)\d{4}00)(?: ?[ap]\.?m\.?)?)"
    r"(?: ?\+(?P<days>\d))??"
    r" ?(?P<zone>Z|UTC|GMT|(?:UTC|GMT)[-+][\d:]+|[-+]\d\d(?::?\d\d)?|[a-z]+/[-+\w/]+)?",
    re.ASCII | re.I,
)


class Stamp(NamedTuple):
    """A time as it is written, perhaps without a date or a zone."""

    day: date | None
    minutes: int
    zone: tzinfo | None
    is_like_period: bool = False
    """As 10:00-12:00 is, which ISO reads as a time and an offset."""


@lru_cache(maxsize=1 << 14)
def stamp(text: str) -> Stamp:
    found = _STAMP.fullmatch(" ".join(text.replace("\u2212", "-").split()))
    if not found or (found["day"] and found["days"]):
        raise ValueError(f"{shown(text)} is not a time. Write one such as {EXAMPLE}.")
    with_colon = re.sub(r"^(\d\d)(\d\d)(00)?", r"\1:\2", found["clock"])
    minutes, seconds = divmod(cells.clock(with_colon), 60)
    if seconds:
        raise ValueError(f"{shown(text)} has seconds. Round it to a whole minute.")
    return Stamp(
        day(found["day"]) if found["day"] else None,
        minutes + DAY * int(found["days"] or 0),
        zone(found["zone"]) if found["zone"] else None,
        bool(_PERIOD.search(text)),
    )


@lru_cache(maxsize=1 << 10)
def day(text: str) -> date:
    if (found := cells.date(text)).year not in YEARS:
        raise ValueError(f"{shown(text)} is not in {YEARS[0]} to {YEARS[-1]}. Correct the year.")
    return found


def zone(text: str) -> tzinfo:
    if text.upper() in ("Z", "UTC", "GMT"):
        return UTC
    if found := _OFFSET.fullmatch(text):
        size = timedelta(hours=int(found[2]), minutes=int(found[3] or 0))
        return timezone(-size if found[1] == "-" else size)
    if (known := _zone_names().get(text.lower().replace(" ", "_"))) is None:
        fix = suggest(text, ["Europe/Paris", "UTC", *_zone_names().values()])
        raise ValueError(f"{shown(text)} is neither a time zone nor an offset. {fix}")
    return ZoneInfo(known)


@cache
def _zone_names() -> dict[str, str]:
    """Without abbreviations such as EST, by which people mean summer time too."""
    return {name.lower(): name for name in sorted(available_timezones()) if "/" in name}


def minutes_of(moment: datetime) -> int:
    return (moment - _DAY_ONE) // MINUTE + DAY


def moment_of(time: int, in_zone: tzinfo) -> datetime:
    return (_DAY_ONE + (time - DAY) * MINUTE).astimezone(in_zone)


@lru_cache(maxsize=1 << 16)
def iso(time: int, in_zone: tzinfo) -> str:
    return moment_of(time, in_zone).isoformat(timespec="minutes").replace("+00:00", "Z")


class Zones:
    """Which zone a time is in when it does not say. None stands for no airport in particular."""

    def __init__(self, usual: tzinfo | None = None) -> None:
        self.declared: dict[str | None, tzinfo] = {None: usual} if usual else {}
        self._seen: dict[str | None, dict[tzinfo, None]] = defaultdict(dict)

    def learn(self, airport: str, seen: tzinfo) -> None:
        """A time of the flights table is written in this zone."""
        self._seen[airport][seen] = self._seen[None][seen] = None

    def stated(self, airport: str | None) -> tzinfo | None:
        return self.declared.get(airport) or self.declared.get(None)

    def implied(self, airport: str | None) -> tzinfo | None:
        """Failing a stated one, that of the flights, if they agree."""
        seen = self._seen.get(airport) or self._seen[None]
        return self.stated(airport) or (next(iter(seen)) if len(seen) == 1 else None)

    def shown_in(self, airport: str | None) -> tzinfo:
        return self.stated(airport) or next(iter(self._seen.get(airport) or self._seen[None]), UTC)

    def time(self, written: Stamp, airport: str | None = None) -> int:
        moment = resolved(written, self.implied(airport))
        if written.is_like_period:
            known = [*self.declared.values(), *self._seen[None]]
            if known and moment.utcoffset() not in {
                moment.astimezone(z).utcoffset() for z in known
            }:
                fix = f"Give a start and an end a cell each, or write a T, as in {EXAMPLE}."
                raise ValueError(f"it could be a period, or a time with an offset. {fix}")
        return minutes_of(moment)


def resolved(written: Stamp, usual: tzinfo | None, on: date | None = None) -> datetime:
    """`usual` and `on` stand in for a zone and a date that are not written."""
    in_zone, on = written.zone or usual, written.day or on
    if on is None:
        raise ValueError(f"the time has no date. Write it in full, as in {EXAMPLE}.")
    if in_zone is None:
        raise ValueError(NO_ZONE)
    moment = datetime(on.year, on.month, on.day, tzinfo=in_zone) + written.minutes * MINUTE
    if moment.utcoffset() != moment.replace(fold=1).utcoffset():
        problem = f"the clocks of {in_zone} change at {moment:%H:%M} on that day"
        raise ValueError(f"{problem}, so it comes twice or never. Add the offset from UTC.")
    return moment
