"""The partners table: other carriers' flights, on which passengers may be re-booked."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import count
from typing import NamedTuple

from domains.air.formats.airline.airports import Airports
from domains.air.formats.airline.entries import Entry, Tables
from domains.air.formats.airline.fleet import take_seats
from domains.air.formats.airline.flights import take_flight
from domains.air.formats.values import Register
from domains.air.problem.entities import Aircraft, Flight, FlightTerms, Key
from domains.air.problem.limits import MAX_COUNT
from domains.air.problem.names import Directory, FlightName
from domains.air.problem.problem import Problem
from domains.air.problem.zones import Zones

PARTNER = "partner"
"""The model of each such flight's vehicle, and its aircraft in a plan's rows."""


class Offer(NamedTuple):
    """A row of the table."""

    name: FlightName
    flight: Flight
    seats: tuple[int, int, int]
    price: float
    entry: Entry


def read_partners(
    tables: Tables, airports: Airports, zones: Zones, own: Directory, fleet: Register
) -> list[Offer]:
    """The partners' flights, with provisional numbers after those of the airline's `own`."""
    offers, spellings = dict[FlightName, Offer](), Register("flight")
    numbers = count(1 + max((key.number for key in own.flights), default=0))
    for entry in tables.entries("partners"):
        with entry:
            seats, price = take_seats(entry), entry.take("price", entry.amount)
            name, flight = take_flight(entry, spellings, airports, zones)
            if own.matches(name.name) or name.name in fleet:
                problem = "one of the airline's own flights or aircraft has this name"
                raise entry.fault("flight", f"{problem}. Give the partner's flight number.")
            if name in offers:
                problem = f"row {offers[name].entry.row.line} has the same name, date and origin"
                raise entry.fault("flight", f"{problem}. Remove or rename one.")
            key = flight.key._replace(number=next(numbers))
            offers[name] = Offer(name, flight._replace(key=key), seats, price, entry)
    return list(offers.values())


def with_partners(problem: Problem, offers: Sequence[Offer]) -> Problem:
    """The schedule with these flights, each with a vehicle that is called by its label."""
    if not offers:
        return problem
    keyed = {Key(n, own.flight.key.day): own for n, own in enumerate(offers, problem.next_number)}
    names = problem.names.with_flights({key: offer.name for key, offer in keyed.items()})
    flights, fleet, terms = (
        dict(problem.flights),
        dict(problem.aircraft),
        dict(problem.flight_terms),
    )
    for key, (_, flight, seats, price, _) in keyed.items():
        name = names.label(key)
        flights[key] = flight._replace(key=key, aircraft=name)
        terms[key] = FlightTerms(priority=0.0, ticket=price)
        fleet[name] = Aircraft(
            name, PARTNER, PARTNER, seats, MAX_COUNT, 0.0, 0, 0, flight.origin, (), is_surface=True
        )
    return replace(problem, flights=flights, aircraft=fleet, flight_terms=terms, names=names)
