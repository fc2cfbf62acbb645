"""The flights table."""

from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from datetime import UTC, date, datetime
from functools import partial
from itertools import count
from typing import NamedTuple

from domains.air.formats import times, values
from domains.air.formats.airline.airports import Airports
from domains.air.formats.airline.entries import Entry, Tables
from domains.air.formats.airline.places import assume_zones
from domains.air.formats.airline.settings import SettingsTable
from domains.air.formats.values import Register
from domains.air.problem.entities import DAY, Aircraft, Flight, FlightTerms, Key
from domains.air.problem.names import Directory, FlightName
from domains.air.problem.spelling import folded
from domains.air.problem.zones import Zones, minutes_of, resolved

MOST_PRIORITY = 1000


class Listed(NamedTuple):
    """A row of the table."""

    name: FlightName
    flight: Flight
    passengers: int | None
    fare: float
    entry: Entry
    is_assumed: bool = False


def read_flights(
    tables: Tables, airports: Airports, fleet: Register, settings: SettingsTable
) -> tuple[list[Listed], Directory]:
    rows, spellings = dict[FlightName, Listed](), Register("flight")
    entries = list(tables.entries("flights", is_required=True, defines_names=True))
    assume_zones(tables, entries, settings.zones, airports.mention)
    for entry in entries:
        with entry:
            row = _read_flight(entry, spellings, airports, fleet, settings)
            if (earlier := rows.setdefault(row.name, row)) is not row:
                problem = f"row {earlier.entry.row.line} has the same name, date and origin"
                raise entry.fault("flight", f"{problem}. Remove or rename one.")
    numbered = _numbered(list(rows.values()))
    directory = Directory({row.flight.key: row.name for row in numbered})
    ends = {row.flight.key: row.flight.destination for row in numbered}
    return [_linked(row, directory, ends) for row in numbered], directory


def terms_of(
    listed: Sequence[Listed], fleet: Mapping[str, Aircraft], settings: SettingsTable
) -> dict[Key, FlightTerms]:
    """The flights' terms that are not the usual ones. The settings' hold for all but shuttles."""
    found, usual = {}, FlightTerms()
    of_settings = usual._replace(max_delay=settings.max_delay, max_early=settings.max_early)
    for row in listed:
        aircraft = fleet.get(row.flight.aircraft or "")
        is_surface = aircraft is not None and aircraft.is_surface
        terms = _read_terms(row.entry, usual if is_surface else of_settings)
        terms = terms._replace(is_assumed=row.is_assumed)
        if is_surface and terms != usual:
            fix = "Empty its priority, max_delay_minutes, early_minutes and assumed."
            row.entry.fault(None, f"no plan changes a shuttle's trip. {fix}")
        elif terms != usual:
            found[row.flight.key] = terms
    return found


def _read_terms(entry: Entry, usual: FlightTerms) -> FlightTerms:
    def priority(text: str) -> float:
        if not 0 < (factor := entry.row.number(text)) <= MOST_PRIORITY:
            raise ValueError(f"it multiplies prices. Give more than 0, and up to {MOST_PRIORITY}.")
        return float(factor)

    return FlightTerms(
        priority=entry.get("priority", priority, usual.priority),
        max_delay=entry.get("max_delay_minutes", values.optional(values.minutes), usual.max_delay),
        max_early=entry.get("early_minutes", values.early_minutes, usual.max_early),
    )


def _read_flight(
    entry: Entry, spellings: Register, airports: Airports, fleet: Register, settings: SettingsTable
) -> Listed:
    aircraft = entry.take("aircraft", fleet.find)
    is_assumed = entry.get("assumed", values.is_yes, False)
    passengers = entry.get("passengers", values.count, 0 if is_assumed else None)
    fare = entry.get("fare", entry.amount, settings.fare)
    if is_assumed and passengers:
        entry.fault("passengers", "nobody is booked on an assumed flight. Empty it.")
    name, flight = take_flight(entry, spellings, airports, settings.zones)
    return Listed(name, flight._replace(aircraft=aircraft), passengers, fare, entry, is_assumed)


def take_flight(
    entry: Entry, spellings: Register, airports: Airports, zones: Zones
) -> tuple[FlightName, Flight]:
    """A row's flight, as yet without a number or an aircraft. It checks the whole row."""
    entry.defines("flight", "flight")
    entry.defines("airport", "origin")
    entry.defines("airport", "destination")
    name = entry.take("flight", lambda text: spellings.add(text, values.flight_name))
    ends = entry.take("origin", airports.mention), entry.take("destination", airports.mention)
    if ends[0] and ends[0] == ends[1]:
        entry.fault(None, f"the flight leads from {ends[0]} to itself. Correct an airport.")
    day, departure, arrival = take_times(entry, ends, zones)
    if abs((day - departure.date()).days) > 1:
        entry.fault("date", "the departure is on another day. Correct one of the two.")
    leaves, lands = minutes_of(departure), minutes_of(arrival)
    if not 0 < lands - leaves <= DAY:
        entry.fault(
            "arrival",
            f"the flight would take {lands - leaves} min, but must take from 1 to {DAY}. "
            "Check the dates and the zones; a time on the next day may be written as 01:10+1.",
        )
    entry.check()
    for airport, moment in zip(ends, (departure, arrival), strict=True):
        zones.learn(airport, moment.tzinfo or UTC)
    flight = Flight(Key(0, leaves // DAY), *ends, leaves, lands, 0, None)
    return FlightName(name, day, ends[0]), flight


def take_times(
    entry: Entry, ends: tuple[str, str], zones: Zones
) -> tuple[date, datetime, datetime]:
    """The date, the departure and the arrival. It checks the cells that they depend on."""

    def moment(airport: str, text: str) -> datetime:
        return resolved(times.stamp(text), zones.stated(airport), day)

    day = entry.get("date", times.day, None)
    for column in "departure", "arrival":
        entry.take(column, times.stamp)
    entry.check("origin", "destination", "date", "departure", "arrival")
    departure = entry.take("departure", partial(moment, ends[0]))
    entry.check("departure")
    day = day or departure.date()
    arrival = entry.take("arrival", partial(moment, ends[1]))
    entry.check("arrival")
    return day, departure, arrival


def _numbered(rows: Sequence[Listed]) -> list[Listed]:
    """Flights that run alike on several days share a number: their name, if that can be."""
    patterns = dict.fromkeys(map(_pattern, rows))
    uses = Counter(name for name, _ in patterns)
    own = {name: int(name) for name, times_used in uses.items() if times_used == 1 and is_id(name)}
    taken = {*own.values()}
    spare = (number for number in count(1) if number not in taken)
    numbers = {pattern: own.get(pattern[0]) or next(spare) for pattern in patterns}
    keys = (Key(numbers[_pattern(row)], row.flight.key.day) for row in rows)
    numbered, seen = [], set[Key]()
    for row, key in zip(rows, keys, strict=True):
        with row.entry:
            if key in seen:
                raise row.entry.fault("date", "an earlier row has this very flight. Remove one.")
            seen.add(key)
            numbered.append(row._replace(flight=row.flight._replace(key=key)))
    return numbered


def is_id(name: str) -> bool:
    """Whether the name can serve as a number."""
    return name.isascii() and name.isdigit() and len(name) < 10 and str(int(name)) == name


def _pattern(row: Listed) -> tuple[str, Hashable]:
    _, origin, destination, departure, arrival, *_ = row.flight
    previous = folded(row.entry.row["previous_leg"])
    return row.name.name, (origin, destination, departure % DAY, arrival - departure, previous)


def _linked(row: Listed, directory: Directory, ends: dict[Key, str]) -> Listed:
    def number(name: str) -> int:
        if not directory.matches(name):
            directory.find(name)
        others = [key for key in directory.matches(name) if key.number != row.flight.key.number]
        if not others:
            raise ValueError("no other leg has this name. Name the leg before, or empty the cell.")
        return min(others, key=lambda key: ends.get(key) != row.flight.origin).number

    previous = row.entry.get("previous_leg", number, 0)
    return row._replace(flight=row.flight._replace(previous=previous)) if previous else row
