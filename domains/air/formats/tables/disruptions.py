"""The disruptions table, and the actuals table."""

from collections.abc import Iterator
from functools import partial

from domains.air.formats import fields, incidents, times
from domains.air.formats.fields import Register
from domains.air.formats.pin_flags import time_near
from domains.air.formats.tables.entries import Entry, Tables
from domains.air.problem.entities import Key, Limits
from domains.air.problem.facts import Cancellation, Fact, Incident, Observation
from domains.air.problem.problem import Problem
from recovery.text.errors import InputError

COLUMNS_OF = {
    "delay": ("flight", "date", "delay_minutes"),
    "cancel": ("flight", "date"),
    "ground": ("aircraft", "start", "end"),
    "capacity": ("airport", "start", "end", "departures", "arrivals"),
}
_DETAILS = dict.fromkeys(column for columns in COLUMNS_OF.values() for column in columns)
_kind = fields.choice(
    {kind: kind for kind in COLUMNS_OF},
    **dict.fromkeys(("cancelled", "canceled", "cancellation"), "cancel"),
    **dict.fromkeys(("grounded", "outage", "aog"), "ground"),
    delayed="delay",
)


class FactTables:
    def __init__(self, tables: Tables, problem: Problem, aircraft: Register) -> None:
        """`aircraft` has those too whose rows have faults."""
        self._tables, self._problem, self._aircraft = tables, problem, aircraft
        self._airports, self._struck = Register("airport", problem.airports), set[Key]()

    def disruptions(self, *, has_window: bool) -> list[Fact]:
        """Without a sound window, no period can be judged."""
        found: list[Fact] = []
        for entry in self._tables.entries("disruptions"):
            with entry:
                kind = entry.take("kind", _kind)
                entry.check()
                for column in _DETAILS:
                    if entry.row[column] and column not in COLUMNS_OF[kind]:
                        entry.fault(column, f'a row of kind "{kind}" has no use for it. Empty it.')
                if not has_window and "end" in COLUMNS_OF[kind]:
                    continue
                try:
                    found.append(self._incident(entry, kind))
                except InputError:
                    raise
                except ValueError as error:
                    raise entry.fault(None, str(error)) from None
        return found

    def observations(self) -> list[Fact]:
        found: dict[Key, list[Observation]] = {}
        for entry in self._tables.entries("actuals"):
            with entry:
                if (key := self._take_flight(entry)) in found:
                    raise entry.fault("flight", "it is on an earlier row too. Keep one.")
                found[key] = list(self._observed(entry, key))
        return [observation for own in found.values() for observation in own]

    def _incident(self, entry: Entry, kind: str) -> Incident:
        if kind == "ground":
            aircraft = entry.take("aircraft", self._aircraft.find)
            return incidents.outage(self._problem, aircraft, self._take_period(entry, None))
        if kind == "capacity":
            airport = entry.take("airport", self._airports.find)
            limits = {
                side: entry.take(side, fields.limit) for side in Limits._fields if entry.row[side]
            }
            return incidents.capacity_cut(
                self._problem, airport, self._take_period(entry, airport), limits
            )
        minutes = entry.take("delay_minutes", fields.minutes) if kind == "delay" else None
        if (key := self._take_flight(entry)) in self._struck:
            raise ValueError(
                f"{self._problem.names.label(key)} is already disrupted. Keep one of the two."
            )
        self._struck.add(key)
        return Cancellation(key) if minutes is None else incidents.delay(key, minutes)

    def _observed(self, entry: Entry, key: Key) -> Iterator[Observation]:
        flight, near = self._problem.flights[key], partial(time_near, self._problem)
        departure = entry.get("departure", partial(near, flight.departure, flight.origin), None)
        arrival = entry.get("arrival", partial(near, flight.arrival, flight.destination), None)
        aircraft = entry.get("aircraft", self._aircraft.find, None)
        entry.check()
        if not (departure or arrival):
            raise entry.fault(None, "it has no time. Give the departure, the arrival or both.")
        for time, is_arrival in (departure, False), (arrival, True):
            if time:
                yield Observation(key, time, is_arrival, aircraft)

    def _take_flight(self, entry: Entry) -> Key:
        day = entry.get("date", times.day, None)
        key = entry.take("flight", partial(self._problem.names.directory.find, day=day))
        entry.check()
        return key

    def _take_period(self, entry: Entry, airport: str | None) -> incidents.Period:
        def time(text: str) -> int:
            return self._problem.names.zones.time(times.stamp(text), airport)

        period = entry.get("start", time, None), entry.get("end", time, None)
        entry.check()
        return period
