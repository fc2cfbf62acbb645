"""Reading a plan in the airline's names. Whether it makes sense is for the rules to judge."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import count
from pathlib import Path

from domains.air.formats import times, values
from domains.air.formats.airline.bookings import take_legs
from domains.air.formats.airline.entries import Entry, Tables
from domains.air.formats.airline.flights import take_times
from domains.air.formats.airline.layout import PLAN_CREWS, PLAN_TABLES, VISITS
from domains.air.formats.airline.partners import PARTNER
from domains.air.formats.airline.plans.crews import read_rosters
from domains.air.formats.values import Register
from domains.air.problem.crews.entities import Rosters
from domains.air.problem.entities import DAY, Flight, Key, Visit
from domains.air.problem.names import Directory, FlightName
from domains.air.problem.plan import Party, Plan
from domains.air.problem.problem import Problem
from domains.air.problem.spelling import folded
from domains.air.problem.zones import minutes_of
from recovery.text.books import Book
from recovery.text.bulk import rare_collections
from recovery.text.faults import Faults

_FLOWN = ("on_time", "delayed", "early", "swapped", "diverted", "direct", "partner")
_NOT_FLOWN = ("cancelled", "skipped")
_flight_state = values.choice(
    {state: state for state in (*_NOT_FLOWN, *_FLOWN, "created", "ferry")}, canceled="cancelled"
)
_party_state = values.choice(
    {"cancelled": True, "stranded": True, "as_booked": False, "rebooked": False}, canceled=True
)


def plan_tables(problem: Problem) -> list[str]:
    """The tables of a plan for this schedule."""
    slots = (slot for aircraft in problem.aircraft.values() for slot in aircraft.maintenance)
    lacks = {VISITS: all(slot.is_fixed for slot in slots), PLAN_CREWS: problem.crewing is None}
    return [name for name in PLAN_TABLES if not lacks.get(name)]


@rare_collections()
def read_plan(problem: Problem, source: Path | Mapping[str, str]) -> Plan:
    book = Book(source, "plan_flights", faults := Faults())
    plan = _PlanReader(problem, Tables(book, PLAN_TABLES, faults)).plan()
    return replace(plan, notes=book.notes)


class _PlanReader:
    """Reads a plan's tables, and numbers the flights and bookings that the schedule lacks."""

    def __init__(self, problem: Problem, tables: Tables) -> None:
        self._problem, self._names, self._tables = problem, problem.names, tables
        self._airports = Register("airport", self._problem.airports)
        self._aircraft = Register("aircraft", self._problem.aircraft)
        self._created: dict[FlightName, Key] = {}
        self._ferries, self._diverted = set[Key](), set[Key]()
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
        visits = list(self._visits()) if VISITS in plan_tables(self._problem) else []
        flights += self._unlisted({flight.key for flight in flights})
        rosters = self._rosters(names.directory, flights)
        self._tables.faults.raise_any()
        return Plan(
            flights,
            parties,
            replace(names, bookings=self._bookings),
            ferries=frozenset(self._ferries),
            visits=visits,
            diverted=frozenset(self._diverted),
            rosters=rosters,
        )

    def _rosters(self, directory: Directory, flights: Sequence[Flight]) -> Rosters | None:
        if not (crewing := self._problem.crewing) or PLAN_CREWS not in self._tables:
            return None
        timed = {**self._problem.known_flights, **{flight.key: flight for flight in flights}}
        return read_rosters(self._tables, crewing.crews, directory, timed)

    def _unlisted(self, listed: Collection[Key]) -> Iterator[Flight]:
        """A partner's flight needs no row, and an assumed one with none is not flown."""
        problem = self._problem
        for key in (key for key in problem.flight_terms if key not in listed):
            flight, terms = problem.flights[key], problem.terms(key)
            if terms.is_assumed or (terms.ticket is not None and key in problem.cancellations):
                yield flight._replace(aircraft=None)
            elif terms.ticket is not None:
                yield problem.past.get(key) or flight.leaving_at(problem.delayed_departure(key))

    def _flight(self, entry: Entry) -> Flight:
        entry.defines("flight", "flight")
        name = entry.take("flight", values.flight_name)
        origin, destination = (entry.take(c, self._airports.add) for c in ("origin", "destination"))
        states = entry.get("status", _flight_states, None) or set()
        is_cancelled = not states.isdisjoint(_NOT_FLOWN)
        aircraft = None if is_cancelled else entry.take("aircraft", self._aircraft.add)
        day, leaves, lands = take_times(entry, (origin, destination), self._names.zones)
        entry.check()
        departure, arrival = minutes_of(leaves), minutes_of(lands)
        key = self._key(entry, FlightName(name, day, origin), departure)
        planned = self._problem.flights.get(key) or self._problem.directs.get(key)
        if planned and "ferry" in states:
            raise entry.fault("status", f"{name} is in the schedule. Give a ferry a new name.")
        if "ferry" in states or (is_cancelled and key in self._problem.ferries):
            self._ferries.add(key)
        if "diverted" in states:
            self._diverted.add(key)
        if planned and self._problem.is_partners(key) and folded(aircraft or "") == PARTNER:
            aircraft = planned.aircraft
        previous = planned.previous if planned else 0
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
        name, passengers = entry.take("booking", str), entry.take("passengers", values.count)
        is_lost = entry.get("status", _party_state, False)
        legs = take_legs(entry, directory)
        entry.check()
        if (number := self._ids.get(folded(name))) is None:
            number = self._ids[folded(name)] = next(self._spare_ids)
            self._bookings[number] = name
        return Party(number, passengers, legs, is_lost or not legs, entry.row.line)

    def _visits(self) -> Iterator[Visit]:
        for entry in self._tables.entries(VISITS):
            with entry:
                yield self._visit(entry)

    def _visit(self, entry: Entry) -> Visit:
        def time(text: str) -> int:
            return self._names.zones.time(times.stamp(text), airport)

        name = entry.take("aircraft", Register("aircraft", self._problem.aircraft).find)
        number = entry.take("maintenance", values.positive)
        airport = entry.take("airport", self._airports.add)
        start, end = entry.take("start", time), entry.get("end", time, None)
        entry.check()
        slots = self._problem.aircraft[name].maintenance
        if number > len(slots) or slots[number - 1].is_fixed:
            fix = "Count its maintenance from 1 by their starts, and list only movable ones."
            raise entry.fault("maintenance", f"{name} has no movable one of this number. {fix}")
        if end not in (None, start + (minutes := slots[number - 1].duration)):
            raise entry.fault("end", f"this maintenance takes {minutes} min. Correct or empty it.")
        return Visit(name, number - 1, airport, start)


def _flight_states(status: str) -> set[str]:
    return set(map(_flight_state, re.split(" and ", status, flags=re.I)))
