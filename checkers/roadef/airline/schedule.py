"""Reading an airline's schedule. What passes is as safe as a ROADEF instance that does."""

from collections.abc import Sequence
from dataclasses import replace

from checkers.roadef.airline.airports import Airports
from checkers.roadef.airline.bookings import read_bookings
from checkers.roadef.airline.costs import read_prices
from checkers.roadef.airline.disruptions import read_disruptions
from checkers.roadef.airline.doubts import doubts
from checkers.roadef.airline.fleet import Fleet
from checkers.roadef.airline.flights import Listed, read_flights
from checkers.roadef.airline.layout import TABLES
from checkers.roadef.airline.names import Names, Schedule
from checkers.roadef.airline.settings import Settings
from checkers.roadef.airline.tables import Tables
from checkers.roadef.folder import Source
from checkers.roadef.issued.present import from_now
from checkers.roadef.problem import CHALLENGE, DAY, MAX_DAYS, OPERATIONS, Problem, days_around
from recovery.text.books import Book
from recovery.text.bulk import rare_collections

_STAND_IN = 730_000 * DAY, 730_001 * DAY
"""A window in place of one with a fault, so that the other tables can be read."""


@rare_collections()
def read_schedule(source: Source) -> tuple[Schedule, Book]:
    """The schedule and the tables that it came from, or an InputError with all its faults."""
    tables = Tables(source, TABLES, "flights")
    settings = Settings(tables)
    tables.refuse_misspelt_tables()
    airports = Airports(tables, settings.zones)
    fleet = Fleet(tables, airports, settings.zones)
    listed, directory = read_flights(tables, airports, fleet.register, settings.zones)
    flights = {row.flight.key: row.flight for row in listed}
    rotations = fleet.rotations(flights.values())
    aircraft, routes = fleet.aircraft(rotations), airports.routes(flights.values())
    if window := settings.window(flights.values()):
        _require_near(listed, window)
    start, end = window or _STAND_IN
    itineraries, bookings = read_bookings(tables, listed, directory, aircraft)
    calm = Problem(
        start=start,
        end=end,
        prices=read_prices(tables),
        airports=airports.hourly_limits((start, end)),
        routes=routes,
        numbers=frozenset(key.number for key in flights),
        flights=flights,
        aircraft=aircraft,
        itineraries=itineraries,
        positions=fleet.positions(aircraft, rotations),
        delays={},
        cancellations=frozenset(),
        outages={},
        reduced_limits={},
        challenge_rules=settings.rules,
        objective=CHALLENGE if settings.rules else OPERATIONS,
    )
    names = Names(directory, bookings, settings.zones)
    problem = read_disruptions(
        tables, Schedule(calm, names), fleet.register, has_window=bool(window)
    )
    tables.faults.raise_any()
    if not settings.rules:
        problem = from_now(problem, start)
    notes = (*tables.notes, *doubts(Schedule(problem, names), rotations))
    return Schedule(replace(problem, notes=notes), names), tables.book


def _require_near(listed: Sequence[Listed], window: tuple[int, int]) -> None:
    days = days_around(*window)
    for row in listed:
        if row.flight.key.day not in days:
            problem = f"it is over {MAX_DAYS} days from the window. Correct it, or the settings."
            row.entry.fault("departure", problem)
