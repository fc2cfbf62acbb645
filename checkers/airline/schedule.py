"""The published schedule. A flight's id is `name@date@origin`."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import tzinfo
from functools import cached_property
from math import inf
from typing import Any, NamedTuple

from checkers.airline.crewing import Crewing
from checkers.airline.times import local

CABINS = ("first", "business", "economy")
KINDS = ("domestic", "continental", "intercontinental")
SIDES = ("departures", "arrivals", "movements")
PARTNER = "partner"
"""What a plan gives as the aircraft of a partner's flight."""

Row = Mapping[str, Any]
Leg = tuple[str, str]
"""A flight's id and a cabin."""


class Flight(NamedTuple):
    id: str
    origin: str
    destination: str
    departure: int
    arrival: int
    aircraft: str | None
    """The aircraft that flies it. None if a plan cancels it."""

    @property
    def minutes(self) -> int:
        return self.arrival - self.departure

    @property
    def route(self) -> tuple[str, str]:
        return self.origin, self.destination

    def at(self, departure: int) -> "Flight":
        return self._replace(departure=departure, arrival=departure + self.minutes)


class Terms(NamedTuple):
    """What the airline says of a flight, besides its times."""

    priority: float = 1
    max_delay: float = inf
    early: int = 0
    is_later_leg: bool = False
    """Whether its aircraft needs only the transit time before it."""
    is_assumed: bool = False
    ticket: float | None = None
    """The price of a seat, only on a partner's flight."""


class Maintenance(NamedTuple):
    airports: tuple[str, ...]
    start: int
    end: int
    minutes: int
    flying_minutes: float

    @property
    def is_fixed(self) -> bool:
        return len(self.airports) == 1 and self.minutes == self.end - self.start


class Aircraft(NamedTuple):
    id: str
    model: str
    family: str
    is_surface: bool
    """A shuttle on the ground, or the vehicle of one partner's flight."""
    seats: tuple[float, ...]
    airport: str
    range: float = inf
    hourly_cost: float = 0
    turn_round: int = 0
    transit: int = 0


class Airport(NamedTuple):
    connection_minutes: int = 30
    stands: float = inf
    position: tuple[float, float] | None = None
    is_in_eu: bool = False


class Route(NamedTuple):
    minutes: int | None
    """A created flight's duration. None if there may be none, unless its model has its own."""
    kind: str


class Booking(NamedTuple):
    passengers: int
    fare: float
    is_inbound: bool
    legs: tuple[Leg, ...]


@dataclass(frozen=True)
class Schedule:
    """An airline's flights, aircraft, crews and bookings, with their rules and prices."""

    start: int
    end: int
    notice: int
    allows_extra_flights: bool
    allows_ferries: bool
    zones: Mapping[str | None, tzinfo]
    """Each airport's zone. None stands for no airport in particular."""
    flights: Mapping[str, Flight]
    """The published ones, with those of partners."""
    through: Mapping[str, str]
    """For the second leg of each through flight, the first."""
    directs: Mapping[str, Flight]
    skips: Mapping[str, tuple[str, str]]
    """For each direct flight, the two legs that it replaces."""
    flight_terms: Mapping[str, Terms]
    aircraft: Mapping[str, Aircraft]
    maintenance: Mapping[str, Sequence[Maintenance]]
    bans: frozenset[tuple[str, str | None, str | None]]
    """The bans, each an aircraft, an origin and a destination. None stands for any airport."""
    turn_rounds: Mapping[tuple[str, str], tuple[int, int]]
    """By airport and model: the turn-round and the transit time."""
    short_turns: Mapping[tuple[str, str], int]
    """By two flights in a row."""
    airports: Mapping[str, Airport]
    capacities: Mapping[str, Sequence[Row]]
    curfews: Mapping[str, Sequence[Row]]
    """The rows of the curfews, by airport, as are those of the capacities."""
    routes: Mapping[tuple[str, str], Route]
    model_minutes: Mapping[tuple[str, str, str], int]
    """By model, origin and destination."""
    bookings: Mapping[str, Booking]
    wanted: Counter[tuple[str, str, tuple[float, ...]]]
    """The aircraft wanted at the end, by airport, model and seats."""
    prices: Mapping[tuple[str, ...], float]
    """By name, and then whichever of models, cabins and kind it depends on."""
    rights: Sequence[Row] | None
    """The rows of passengers' rights, or None for those of the challenge."""
    crewing: Crewing | None

    @cached_property
    def rotations(self) -> Mapping[str, Sequence[Flight]]:
        return by_aircraft(self.flights.values())

    def zone(self, airport: str | None) -> tzinfo:
        return self.zones.get(airport) or self.zones[None]

    def moment(self, time: int, airport: str | None = None) -> str:
        return local(time, self.zone(airport)).isoformat(timespec="minutes").replace("+00:00", "Z")

    def planned(self, name: str) -> Flight | None:
        """A published or direct flight. None for a created one."""
        return self.flights.get(name) or self.directs.get(name)

    def terms(self, name: str) -> Terms:
        return self.flight_terms.get(name, _USUAL_TERMS)

    def airport(self, code: str) -> Airport:
        """A flight may be diverted to one that the schedule does not have."""
        return self.airports.get(code, _USUAL_AIRPORT)

    def aircraft_of(self, flight: Flight) -> Aircraft:
        return self.aircraft[flight.aircraft or ""]

    def is_surface(self, flight: Flight) -> bool:
        aircraft = self.aircraft.get(flight.aircraft or "")
        return aircraft is not None and aircraft.is_surface

    def ground_minutes(self, flight: Flight, before: Flight | None = None) -> int:
        """What a flight's aircraft needs before it. After `before`, a short turn may do."""
        aircraft = self.aircraft_of(flight)
        own = aircraft.turn_round, aircraft.transit
        turn_round, transit = self.turn_rounds.get((flight.origin, aircraft.model), own)
        usual = transit if self.terms(flight.id).is_later_leg else turn_round
        return min(usual, self.short_turns.get((before.id, flight.id), usual)) if before else usual


_USUAL_TERMS, _USUAL_AIRPORT = Terms(), Airport()


def by_aircraft(flights: Iterable[Flight]) -> dict[str, list[Flight]]:
    """Each aircraft's flights, in the order of their departures."""
    rotations = defaultdict(list)
    for flight in sorted(flights, key=lambda flight: flight.departure):
        rotations[flight.aircraft or ""].append(flight)
    return dict(rotations)


def id_of(row: Row) -> str:
    return f"{row['flight']}@{row['date']}@{row['origin']}"


def vehicle_of(flight_id: str) -> str:
    """The id that the checker gives to the aircraft of a partner's flight."""
    return f"the partner's aircraft of {flight_id}"
