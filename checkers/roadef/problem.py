"""What the 11 files of an instance say.

A time is in minutes and a day in days, both from the start of the calendar: day `d` is
`date.fromordinal(d)`, and begins at minute `d * DAY`.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

DAY = 24 * 60
CABINS = "FBE"
"""The cabins, from best to worst."""
KINDS = "DCI"
"""The kinds of route, from shortest to longest."""
SURFACE_FAMILY = "TranspCom"
UNLIMITED = -1
MAX_DAYS = 31
"""The longest window, and how far outside it a flight may be dated."""
CONNECTION_MINUTES = 30


class Key(NamedTuple):
    number: int
    day: int


class Flight(NamedTuple):
    key: Key
    origin: str
    destination: str
    departure: int
    arrival: int
    previous: int
    aircraft: str | None
    """The aircraft that flies it. None if a solution cancels it."""


class Leg(NamedTuple):
    key: Key
    cabin: str


class Itinerary(NamedTuple):
    id: int
    type: str
    price: float
    passengers: int
    legs: tuple[Leg, ...]


class Maintenance(NamedTuple):
    airport: str
    start: int
    end: int
    minutes: int


class Aircraft(NamedTuple):
    id: str
    model: str
    family: str
    seats: tuple[int, int, int]
    range: int
    hourly_cost: float
    turn_round: int
    transit: int
    origin: str
    maintenance: Maintenance | None


class Route(NamedTuple):
    minutes: int
    kind: str


class Limits(NamedTuple):
    departures: int
    arrivals: int


class Wanted(NamedTuple):
    model: str
    seats: tuple[int, int, int]
    aircraft: int


class Outage(NamedTuple):
    start: int
    end: int


@dataclass(frozen=True)
class Prices:
    delay: Mapping[tuple[str, str], float]
    """By cabin and kind, as are the next two."""
    cancel_outbound: Mapping[tuple[str, str], float]
    cancel_inbound: Mapping[tuple[str, str], float]
    downgrade: Mapping[tuple[str, str, str], float]
    """A downgrade's price, by the cabin booked, the cabin given and the kind."""
    wrong_family: float
    wrong_model: float
    wrong_configuration: float
    alpha: float
    beta: float
    gamma: float


@dataclass(frozen=True)
class Problem:
    """An instance of the challenge, as its files have it."""

    start: int
    end: int
    prices: Prices
    airports: Mapping[str, Sequence[Limits]]
    """The usual limits of the 24 hours of a day."""
    routes: Mapping[tuple[str, str], Route]
    """Every planned flight's pair of airports is here."""
    numbers: frozenset[int]
    """All that flights.csv has."""
    flights: Mapping[Key, Flight]
    aircraft: Mapping[str, Aircraft]
    itineraries: Mapping[int, Itinerary]
    positions: Mapping[str, Sequence[Wanted]]
    delays: Mapping[Key, int]
    cancellations: frozenset[Key]
    outages: Mapping[str, Sequence[Outage]]
    reduced_limits: Mapping[tuple[str, int], Limits]
    """The reduced limits by airport and hour, which is a time divided by 60."""
    notes: Sequence[str] = ()

    def boarded(self, itinerary: Itinerary) -> tuple[Leg, ...]:
        """The legs that were boarded before the window, with the imposed delays."""
        ready = 0
        for count, (key, _) in enumerate(itinerary.legs):
            flight, delay = self.flights[key], self.delays.get(key, 0)
            if key in self.cancellations or not ready <= flight.departure + delay < self.start:
                return itinerary.legs[:count]
            ready = flight.arrival + delay + CONNECTION_MINUTES
        return itinerary.legs

    @property
    def days(self) -> range:
        return days_around(self.start, self.end)

    def limits(self, airport: str, hour: int) -> Limits:
        return self.reduced_limits.get((airport, hour), self.airports[airport][hour % 24])


def days_around(start: int, end: int) -> range:
    """The dates that a planned flight may have, given the window."""
    return range(start // DAY - MAX_DAYS, end // DAY + MAX_DAYS + 1)
