"""Reading an airline's schedule. What passes is safe for kernels that check no bounds."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from domains.air.features import BEYOND_ROADEF
from domains.air.formats.airline.airports import Airports
from domains.air.formats.airline.bookings import read_bookings
from domains.air.formats.airline.breaches import airport_breaches, maintenance_breaches
from domains.air.formats.airline.costs import read_prices
from domains.air.formats.airline.crews.flaws import RosterSurvey
from domains.air.formats.airline.crews.reader import TO_LEAVE_OUT, expect_crew_tables, with_crews
from domains.air.formats.airline.disruptions import FactTables
from domains.air.formats.airline.entries import Sheets, Tables
from domains.air.formats.airline.flaws import schedule_flaws
from domains.air.formats.airline.fleet import Fleet
from domains.air.formats.airline.flights import Listed, read_flights, terms_of
from domains.air.formats.airline.gaps import bridged
from domains.air.formats.airline.layout import PLAN_TABLES, TABLES
from domains.air.formats.airline.maintenance import without_later_maintenance
from domains.air.formats.airline.partners import Offer, read_partners, with_partners
from domains.air.formats.airline.rights import read_rights
from domains.air.formats.airline.routes import Distances
from domains.air.formats.airline.settings import SettingsTable
from domains.air.formats.airline.stops import odd_turns, with_short_stays, with_stops
from domains.air.problem.entities import DAY
from domains.air.problem.features import features_of
from domains.air.problem.limits import MAX_DAYS
from domains.air.problem.names import Directory, Names
from domains.air.problem.prices import CHALLENGE, OPERATIONS
from domains.air.problem.problem import Problem
from domains.air.problem.published import days_around
from domains.air.problem.warnings import schedule_warnings
from recovery.text.bulk import rare_collections
from recovery.text.faults import Faults
from recovery.text.flaws import Flaw

_STAND_IN = 730_000 * DAY, 730_001 * DAY
"""A window in place of one with a fault, so that the other tables can be read."""


class Reading(NamedTuple):
    """A schedule that has been read, with what its user should be told."""

    problem: Problem
    notes: list[str]
    flaws: Sequence[Flaw]
    is_challenge: bool
    """Whether the settings ask for the challenge's rules."""


@rare_collections()
def read_schedule(book: Sheets, faults: Faults) -> Reading:
    """Raises InputError with all the faults of the tables."""
    tables = Tables(book, TABLES, faults)
    settings = SettingsTable(tables)
    tables.refuse_misspelt_tables(but=PLAN_TABLES, unused=expect_crew_tables(tables, settings))
    airports = Airports(tables, settings)
    fleet = Fleet(tables, airports, settings)
    listed, directory = read_flights(tables, airports, fleet.register, settings)
    offers = read_partners(tables, airports, settings.zones, directory, fleet.register)
    published = _timetable(tables, settings, airports, fleet, listed, directory, offers)
    if not (faults or settings.is_challenge):
        published = without_later_maintenance(published, tables.note)
        published = bridged(published, states_positions="positions" in tables)
    published = with_stops(with_partners(published, offers), listed)
    published = with_short_stays(published, listed, fleet.with_default_turn_round)
    published, roster_rows = with_crews(tables, settings, airports, published)
    fact_tables, has_window = (
        FactTables(tables, published, fleet.register),
        published.end != _STAND_IN[1],
    )
    facts = fact_tables.facts(has_window=has_window)
    faults.raise_any()
    problem = replace(published, facts=facts)
    if settings.is_challenge and (beyond := beyond_roadef(problem)):
        fix = 'Write "airline".' + f" {TO_LEAVE_OUT}" * bool(problem.crewing)
        settings.fault("rules", f"the challenge has no {beyond}. {fix}")
        faults.raise_any()
    rows = {row.flight.key: row.entry for row in listed}
    flaws = [
        *schedule_flaws(published, rows, fleet),
        *airport_breaches(published, rows),
        *maintenance_breaches(published, fleet.maintenance.entries),
    ]
    notes = [*tables.notes, *schedule_warnings(published)]
    if published.crewing:
        survey = RosterSurvey(published, published.crewing, rows, roster_rows)
        flaws, notes = [*flaws, *survey.flaws()], [*notes, *survey.notes()]
    return Reading(problem, notes, flaws, settings.is_challenge)


def beyond_roadef(problem: Problem) -> str:
    """The features of a problem that the challenge lacks, as a list in words; or nothing."""
    return "; no ".join(name for name in features_of(problem) if name in BEYOND_ROADEF)


def _timetable(
    tables: Tables,
    settings: SettingsTable,
    airports: Airports,
    fleet: Fleet,
    listed: Sequence[Listed],
    directory: Directory,
    offers: Sequence[Offer],
) -> Problem:
    """The schedule without its partners' flights, through flights and incidents."""
    flights = {row.flight.key: row.flight for row in listed}
    distances = Distances(tables, airports, fleet.models)
    rotations = fleet.rotations(flights.values())
    aircraft, turn_rounds = fleet.aircraft(rotations, odd_turns(listed, rotations))
    if window := settings.window(flights.values()):
        _require_near([*listed, *offers], window)
    start, end = window or _STAND_IN
    nameable = (
        Directory({**directory.flights, **{own.flight.key: own.name for own in offers}})
        if offers
        else directory
    )
    itineraries, bookings = read_bookings(tables, listed, nameable, aircraft, settings.fare)
    prices = read_prices(tables, fleet.models, settings.exchange_rate)
    real = [row.flight for row in listed if not row.is_assumed]
    assumed = [row.flight for row in listed if row.is_assumed]
    surface = {name for name, own in aircraft.items() if own.is_surface}
    described = airports.described((start, end), [f for f in real if f.aircraft not in surface])
    rights = read_rights(tables, settings, described.values())
    return Problem(
        opening=start,
        end=end,
        prices=replace(prices, rights=rights, currency=settings.currency),
        airports=described,
        routes=distances.routes(real, [*assumed, *(offer.flight for offer in offers)]),
        flights=flights,
        aircraft=aircraft,
        itineraries=itineraries,
        positions=fleet.positions(aircraft, rotations),
        names=Names(directory, bookings, settings.zones),
        objective=CHALLENGE if settings.is_challenge else OPERATIONS,
        notice_minutes=settings.notice_minutes,
        flight_terms=terms_of(listed, aircraft, settings),
        turn_rounds=turn_rounds,
        model_minutes=distances.model_minutes,
        allows_extra_flights=settings.allows_extra_flights,
        allows_ferries=settings.allows_ferries,
    )


def _require_near(rows: Sequence[Listed | Offer], window: tuple[int, int]) -> None:
    days = days_around(*window)
    for row in rows:
        if row.flight.key.day not in days:
            problem = f"it is over {MAX_DAYS} days from the window. Correct it, or the settings."
            row.entry.fault("departure", problem)
