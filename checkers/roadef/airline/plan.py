"""Reading a plan in the airline's names. Whether it makes sense is for the rules to judge."""

import re
from dataclasses import replace
from itertools import count

from checkers.roadef.airline import fields, times
from checkers.roadef.airline.bookings import take_legs
from checkers.roadef.airline.fields import Register, folded
from checkers.roadef.airline.flights import take_times
from checkers.roadef.airline.layout import PLAN_TABLES
from checkers.roadef.airline.names import Directory, FlightName, Schedule
from checkers.roadef.airline.tables import Entry, Tables
from checkers.roadef.folder import Source
from checkers.roadef.problem import DAY, Flight, Key
from checkers.roadef.solution import Line, Solution
from recovery.text.bulk import rare_collections

PLAN_FILES = tuple(f"{name}.csv" for name in PLAN_TABLES)

_flight_state = fields.choice(
    {"cancelled": True, **dict.fromkeys(("on_time", "delayed", "swapped", "created"), False)},
    canceled=True,
)
_party_state = fields.choice(
    {"cancelled": True, "stranded": True, "as_booked": False, "rebooked": False}, canceled=True
)


@rare_collections()
def read_plan(schedule: Schedule, source: Source) -> Solution:
    return _PlanReader(schedule, Tables(source, PLAN_TABLES, "plan_flights")).solution()


class _PlanReader:
    """It numbers the flights and bookings that the schedule does not have."""

    def __init__(self, schedule: Schedule, tables: Tables) -> None:
        (self._problem, self._names), self._tables = schedule, tables
        self._airports = Register("airport", self._problem.airports)
        self._aircraft = Register("aircraft", self._problem.aircraft)
        self._created: dict[FlightName, Key] = {}
        self._numbers = count(max(self._problem.numbers) + 1)
        self._bookings = dict(self._names.bookings)
        self._ids = {folded(name): number for number, name in self._bookings.items()}
        self._spare_ids = count(max(self._bookings, default=0) + 1)

    def solution(self) -> Solution:
        flights, lines = [], []
        for entry in self._tables.entries("plan_flights", is_required=True, defines_names=True):
            with entry:
                flights.append(self._flight(entry))
        created = {key: name for name, key in self._created.items()}
        directory = Directory({**self._names.directory.flights, **created})
        for entry in self._tables.entries("plan_bookings", is_required=True):
            with entry:
                lines.append(self._line(entry, directory))
        self._tables.faults.raise_any()
        names = replace(self._names, directory=directory, bookings=self._bookings)
        return Solution(flights, lines, self._tables.book.notes, names)

    def _flight(self, entry: Entry) -> Flight:
        entry.defines("flight", "flight")
        name = entry.take("flight", fields.flight_name)
        origin, destination = (entry.take(c, self._airports.add) for c in ("origin", "destination"))
        is_cancelled = entry.get("status", _is_cancelled, False)
        aircraft = None if is_cancelled else entry.take("aircraft", self._aircraft.add)
        day, leaves, lands = take_times(entry, (origin, destination), self._names.zones)
        entry.check()
        departure, arrival = times.minutes_of(leaves), times.minutes_of(lands)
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

    def _line(self, entry: Entry, directory: Directory) -> Line:
        name, passengers = entry.take("booking", str), entry.take("passengers", fields.count)
        is_lost = entry.get("status", _party_state, False)
        legs = take_legs(entry, directory)
        entry.check()
        if (number := self._ids.get(folded(name))) is None:
            number = self._ids[folded(name)] = next(self._spare_ids)
            self._bookings[number] = name
        booked = self._problem.itineraries.get(number)
        terms = (booked.type, booked.price) if booked else ("A", 0.0)
        return Line(number, *terms, passengers, legs, is_lost or not legs, False, entry.row.line)


def _is_cancelled(status: str) -> bool:
    """The other states follow from the times and the aircraft."""
    return True in {_flight_state(state) for state in re.split(" and ", status, flags=re.I)}
