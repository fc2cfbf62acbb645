"""The settings table: the format's version, the window, and what holds for all rows."""

import re
from collections.abc import Collection
from typing import TypeVar

from domains.air.formats import times, values
from domains.air.formats.airline.costs import exchanged
from domains.air.formats.airline.entries import Entry, Tables
from domains.air.formats.airline.layout import CREW_LIMITS, TABLES, VERSION
from domains.air.formats.values import Parser, T
from domains.air.problem.entities import CONNECTION_MINUTES, DAY, Flight
from domains.air.problem.limits import MAX_DAYS
from domains.air.problem.published import NOTICE_MINUTES
from domains.air.problem.zones import Zones, iso
from recovery.text import cells
from recovery.text.times import parse_zone
from recovery.text.words import shown

Default = TypeVar("Default")
SPARE_MINUTES = 6 * 60
"""The minutes from the last planned arrival to the window's usual end."""
NO_START = 'The settings give no "start", so no flight counts as flown yet.'

EURO, FARE, HOURLY_COST = "EUR", 150.0, 2000.0
SETTINGS = (
    *("version", "rules", "time_zone", "start", "end", "notice_minutes"),
    *("currency", "exchange_rate", "passenger_rights", "extra_flights", "ferries"),
    *("max_delay_minutes", "early_minutes", "connection_minutes", "crew_rules"),
)

_setting = values.choice(
    {name: name for name in SETTINGS},
    timezone="time_zone",
    max_delay="max_delay_minutes",
    mct="connection_minutes",
    rights="passenger_rights",
)
_rights = values.choice(
    {name: name for name in ("eu261", "none", "challenge", "own")}, eu_261="eu261"
)
_is_challenge = values.choice({"airline": False, "challenge": True})


class SettingsTable:
    """The settings, each with its default where the table has no row."""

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
        self.notice_minutes = self._value("notice_minutes", values.minutes, NOTICE_MINUTES)
        self.zones = Zones(self._value("time_zone", parse_zone, None))
        self.max_delay = self._value("max_delay_minutes", values.optional(values.minutes), None)
        self.max_early = self._value("early_minutes", values.early_minutes, 0)
        self.connection_minutes = self._value(
            "connection_minutes", values.minutes, CONNECTION_MINUTES
        )
        self.passenger_rights = self._value("passenger_rights", _rights, None)
        self.crew_rules = self._value("crew_rules", _crew_rules, None)
        """The setting `crew_rules`: `easa`, `faa`, `none`, or the name of a table."""
        self.allows_extra_flights = self._value("extra_flights", values.is_yes, True)
        self.allows_ferries = self._value("ferries", values.is_yes, not self.is_challenge)
        if self.is_challenge and self.allows_ferries:
            self.fault("ferries", 'the challenge has none. Write "no", or set the rules "airline".')
        self.currency = self._value("currency", _currency, "" if self.is_challenge else EURO)
        self.exchange_rate = self._exchange_rate()
        self.fare = exchanged(FARE, self.exchange_rate)
        self.hourly_cost = exchanged(HOURLY_COST, self.exchange_rate)

    def fault(self, name: str, problem: str) -> None:
        """Records a fault of a setting that is given."""
        self._entries[name].fault("value", problem)

    def window(self, flights: Collection[Flight]) -> tuple[int, int] | None:
        """The start and the end of the recovery window. None if it has a fault."""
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

    def _exchange_rate(self) -> float:
        entry, is_euro = self._entries.get("exchange_rate"), self.currency in (EURO, "")
        rate = entry.get("value", entry.amount, None) if entry else None
        if rate == 0 or (is_euro and rate not in (None, 1)):
            fix = 'Give a "currency" other than EUR, and its units for one euro.'
            self.fault("exchange_rate", f"a euro is not {rate:g} {self.currency or EURO}. {fix}")
        elif self.currency and not (is_euro or entry):
            self._tables.note(
                f"Any price that the tables leave out is a euro amount, taken as {self.currency}. "
                'The setting "exchange_rate" converts these defaults.'
            )
        return rate or 1.0

    def _time(self, name: str) -> int | None:
        return self._value(name, lambda text: self.zones.time(times.stamp(text)), None)

    def _value(self, name: str, parse: Parser[T], default: Default) -> T | Default:
        entry = self._entries.get(name)
        return entry.get("value", parse, default) if entry else default


def _currency(text: str) -> str:
    if not re.fullmatch("[A-Za-z]{3}", text):
        raise ValueError(f"{shown(text)} is no currency's code. Write one such as EUR or USD.")
    return text.upper()


def _crew_rules(text: str) -> str:
    name = cells.key(re.sub(r"(?i)\.(csv|tsv|txt)$", "", values.name(text)))
    if name in TABLES and name != CREW_LIMITS:
        raise ValueError(f'the table "{name}" holds no rules. Write "easa", "faa" or another name.')
    return name


def _version(text: str) -> int:
    if (version := values.positive(text)) > VERSION:
        raise ValueError(f"version {version} is newer than {VERSION}. Upgrade recover to read it.")
    return version
