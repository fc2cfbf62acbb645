"""The partners table: other carriers' flights, on which passengers may be re-booked."""

from collections.abc import Iterator, Sequence
from itertools import count
from typing import NamedTuple

from domains.air.formats.fields import Register
from domains.air.formats.tables.airports import Airports
from domains.air.formats.tables.entries import Entry, Tables
from domains.air.formats.tables.fleet import take_seats
from domains.air.formats.tables.flights import take_flight
from domains.air.problem.entities import Aircraft, Flight, FlightTerms
from domains.air.problem.limits import MAX_COUNT
from domains.air.problem.names import Directory, FlightName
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

    @property
    def terms(self) -> FlightTerms:
        return FlightTerms(priority=0.0, ticket=self.price)

    @property
    def vehicle(self) -> Aircraft:
        name, origin = self.flight.aircraft or "", self.flight.origin
        return Aircraft(name, PARTNER, PARTNER, self.seats, MAX_COUNT, 0.0, 0, 0, origin, (), True)


def read_partners(
    tables: Tables, airports: Airports, zones: Zones, own: Directory, fleet: Register
) -> list[Offer]:
    """They are numbered after the airline's `own` flights."""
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
    return list(_with_vehicles(list(offers.values())))


def _with_vehicles(offers: Sequence[Offer]) -> Iterator[Offer]:
    label = Directory({offer.flight.key: offer.name for offer in offers}).label
    for offer in offers:
        yield offer._replace(flight=offer.flight._replace(aircraft=label(offer.flight.key)))
