"""Reading an airline's schedule. What passes is safe for kernels that check no bounds."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from domains.air.formats.tables.airports import Airports
from domains.air.formats.tables.bookings import read_bookings
from domains.air.formats.tables.costs import read_prices
from domains.air.formats.tables.disruptions import FactTables
from domains.air.formats.tables.entries import Sheets, Tables
from domains.air.formats.tables.fleet import Fleet
from domains.air.formats.tables.flights import Listed, read_flights
from domains.air.formats.tables.layout import TABLES
from domains.air.formats.tables.settings import SettingsTable
from domains.air.problem.entities import DAY
from domains.air.problem.limits import MAX_DAYS
from domains.air.problem.names import Names
from domains.air.problem.prices import CHALLENGE, OPERATIONS
from domains.air.problem.problem import Problem, days_around
from domains.air.problem.warnings import schedule_warnings
from recovery.text.bulk import rare_collections
from recovery.text.findings import Findings

_STAND_IN = 730_000 * DAY, 730_001 * DAY
"""A window in place of one with a fault, so that the other tables can be read."""


class Reading(NamedTuple):
    problem: Problem
    notes: list[str]
    is_challenge: bool
    """Whether the settings ask for the challenge's rules."""


@rare_collections()
def read_schedule(book: Sheets, faults: Findings) -> Reading:
    """Raises InputError with all the faults of the tables."""
    tables = Tables(book, TABLES, faults)
    settings = SettingsTable(tables)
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
        opening=start,
        end=end,
        prices=read_prices(tables),
        airports=airports.hourly_limits((start, end)),
        routes=routes,
        flights=flights,
        aircraft=aircraft,
        itineraries=itineraries,
        positions=fleet.positions(aircraft, rotations),
        names=Names(directory, bookings, settings.zones),
        objective=CHALLENGE if settings.is_challenge else OPERATIONS,
        notice_minutes=settings.notice_minutes,
    )
    fact_tables = FactTables(tables, calm, fleet.register)
    facts = [*fact_tables.disruptions(has_window=bool(window)), *fact_tables.observations()]
    faults.raise_any()
    notes = [*tables.notes, *schedule_warnings(calm)]
    return Reading(replace(calm, facts=facts), notes, settings.is_challenge)


def _require_near(listed: Sequence[Listed], window: tuple[int, int]) -> None:
    days = days_around(*window)
    for row in listed:
        if row.flight.key.day not in days:
            problem = f"it is over {MAX_DAYS} days from the window. Correct it, or the settings."
            row.entry.fault("departure", problem)
