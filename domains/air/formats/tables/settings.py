"""The settings table: the format's version, the rules, the zone and the window."""

from collections.abc import Collection
from typing import TypeVar

from domains.air.formats import fields, times
from domains.air.formats.fields import Parser, T
from domains.air.formats.tables.entries import Entry, Tables
from domains.air.formats.tables.layout import VERSION
from domains.air.problem.entities import DAY, Flight
from domains.air.problem.limits import MAX_DAYS
from domains.air.problem.problem import NOTICE_MINUTES
from domains.air.problem.zones import Zones, iso
from recovery.text.times import parse_zone

Default = TypeVar("Default")
SPARE_MINUTES = 6 * 60
"""From the last planned arrival to the window's usual end."""
NO_START = 'The settings give no "start", so no flight counts as flown yet.'

_setting = fields.choice(
    {name: name for name in ("version", "rules", "time_zone", "start", "end", "notice_minutes")},
    timezone="time_zone",
)
_is_challenge = fields.choice({"airline": False, "challenge": True})


class SettingsTable:
    def __init__(self, tables: Tables) -> None:
        self._tables, self._entries = tables, dict[str, Entry]()
        for entry in tables.entries("settings"):
            with entry:
                name = entry.take("setting", _setting)
                entry.check()
                if self._entries.setdefault(name, entry) is not entry:
                    raise entry.fault("setting", "it is on an earlier row too. Keep one.")
        if self._value("version", _version, VERSION) is None:
            tables.faults.raise_any()
        self.is_challenge = self._value("rules", _is_challenge, False)
        self.notice_minutes = self._value("notice_minutes", fields.minutes, NOTICE_MINUTES)
        self.zones = Zones(self._value("time_zone", parse_zone, None))

    def window(self, flights: Collection[Flight]) -> tuple[int, int] | None:
        """None if it has a fault."""
        start, end = self._time("start"), self._time("end")
        if not flights:
            return None
        if start is None:
            start = min(flight.departure for flight in flights)
            self._tables.note(NO_START)
        end = end or max(flight.arrival for flight in flights) + SPARE_MINUTES
        if 0 < end - start <= MAX_DAYS * DAY:
            return start, end
        span = " to ".join(iso(time, self.zones.shown_in(None)) for time in (start, end))
        self._tables.fault(
            f"the recovery window runs from {span}, but must last from a minute to {MAX_DAYS} "
            'days. Correct the flights\' dates, or "start" and "end" in the settings table.'
        )
        return None

    def _time(self, name: str) -> int | None:
        return self._value(name, lambda text: self.zones.time(times.stamp(text)), None)

    def _value(self, name: str, parse: Parser[T], default: Default) -> T | Default:
        entry = self._entries.get(name)
        return entry.get("value", parse, default) if entry else default


def _version(text: str) -> int:
    if (version := fields.positive(text)) > VERSION:
        raise ValueError(f"version {version} is newer than {VERSION}. Upgrade recover to read it.")
    return version
