"""Reading a plan in the airline's names. Whether it makes sense is for the rules to judge."""

import re
from collections.abc import Mapping
from dataclasses import replace
from itertools import count
from pathlib import Path

from domains.air.formats import fields
from domains.air.formats.fields import Register
from domains.air.formats.tables.bookings import take_legs
from domains.air.formats.tables.entries import Entry, Tables
from domains.air.formats.tables.flights import take_times
from domains.air.formats.tables.layout import PLAN_TABLES
from domains.air.problem.entities import DAY, Flight, Key
from domains.air.problem.names import Directory, FlightName
from domains.air.problem.plan import Party, Plan
from domains.air.problem.problem import Problem
from domains.air.problem.spelling import folded
from domains.air.problem.zones import minutes_of
from recovery.text.books import Book
from recovery.text.bulk import rare_collections
from recovery.text.findings import Findings

PLAN_FILES = tuple(f"{name}.csv" for name in PLAN_TABLES)

_flight_state = fields.choice(
    {"cancelled": True, **dict.fromkeys(("on_time", "delayed", "swapped", "created"), False)},
    canceled=True,
)
_party_state = fields.choice(
    {"cancelled": True, "stranded": True, "as_booked": False, "rebooked": False}, canceled=True
)


@rare_collections()
def read_plan(problem: Problem, source: Path | Mapping[str, str]) -> Plan:
    book = Book(source, "plan_flights", faults := Findings())
    plan = _PlanReader(problem, Tables(book, PLAN_TABLES, faults)).plan()
    return replace(plan, notes=book.notes)


class _PlanReader:
    """It numbers the flights and bookings that the schedule does not have."""

    def __init__(self, problem: Problem, tables: Tables) -> None:
        self._problem, self._names, self._tables = problem, problem.names, tables
        self._airports = Register("airport", self._problem.airports)
        self._aircraft = Register("aircraft", self._problem.aircraft)
        self._created: dict[FlightName, Key] = {}
        self._numbers = count(problem.next_number)
        self._bookings = dict(self._names.bookings)
        self._ids = {folded(name): number for number, name in self._bookings.items()}
        self._spare_ids = count(max(self._bookings, default=0) + 1)

    def plan(self) -> Plan:
        flights, parties = [], []
        for entry in self._tables.entries("plan_flights", is_required=True, defines_names=True):
            with entry:
                flights.append(self._flight(entry))
        names = self._names.with_flights({key: name for name, key in self._created.items()})
        for entry in self._tables.entries("plan_bookings", is_required=True):
            with entry:
                parties.append(self._party(entry, names.directory))
        self._tables.faults.raise_any()
        return Plan(flights, parties, replace(names, bookings=self._bookings))

    def _flight(self, entry: Entry) -> Flight:
        entry.defines("flight", "flight")
        name = entry.take("flight", fields.flight_name)
        origin, destination = (entry.take(c, self._airports.add) for c in ("origin", "destination"))
        is_cancelled = entry.get("status", _is_cancelled, False)
        aircraft = None if is_cancelled else entry.take("aircraft", self._aircraft.add)
        day, leaves, lands = take_times(entry, (origin, destination), self._names.zones)
        entry.check()
        departure, arrival = minutes_of(leaves), minutes_of(lands)
        key = self._key(entry, FlightName(name, day, origin), departure)
        previous = planned.previous if (planned := self._problem.flights.get(key)) else 0
        return Flight(key, origin, destination, departure, arrival, previous, aircraft)

    def _key(self, entry: Entry, flight: FlightName, departure: int) -> Key:
        """A name that the schedule lacks is that of a created flight."""
        directory, (name, day, origin) = self._names.directory, flight
        planned_day = day if entry.row["date"] else None  # it may be delayed past midnight
        for airport in origin, None:
            if len(found := directory.matches(name, planned_day, airport)) == 1:
                return found[0]
        if directory.matches(name) and not entry.row["date"]:
            raise entry.fault("date", f"several flights are called {name}. Give the planned date.")
        return self._created.setdefault(flight, Key(next(self._numbers), departure // DAY))

    def _party(self, entry: Entry, directory: Directory) -> Party:
        name, passengers = entry.take("booking", str), entry.take("passengers", fields.count)
        is_lost = entry.get("status", _party_state, False)
        legs = take_legs(entry, directory)
        entry.check()
        if (number := self._ids.get(folded(name))) is None:
            number = self._ids[folded(name)] = next(self._spare_ids)
            self._bookings[number] = name
        return Party(number, passengers, legs, is_lost or not legs, entry.row.line)


def _is_cancelled(status: str) -> bool:
    """The other states follow from the times and the aircraft."""
    return True in {_flight_state(state) for state in re.split(" and ", status, flags=re.I)}
