"""What a published schedule consists of.

A time is in minutes of UTC and a day in days, both from the start of the calendar: day `d` is
`date.fromordinal(d)`, and begins at minute `d * DAY`.
"""

from typing import NamedTuple

DAY = 24 * 60
CABINS = "FBE"
"""First, business and economy: from best to worst."""
KINDS = "DCI"
"""Domestic, continental and intercontinental routes: from shortest to longest."""
UNLIMITED = -1
"""As a number of seats."""
CONNECTION_MINUTES = 30


class Key(NamedTuple):
    """Identifies a flight. Flights that run alike on several days share a number."""

    number: int
    day: int


class Flight(NamedTuple):
    key: Key
    origin: str
    destination: str
    departure: int
    arrival: int
    previous: int
    """The number of the leg before, in a multi-leg flight; or 0."""
    aircraft: str | None
    """None if a plan cancels the flight."""

    @property
    def duration(self) -> int:
        return self.arrival - self.departure

    def leaving_at(self, departure: int) -> "Flight":
        return self._replace(departure=departure, arrival=departure + self.duration)


class Leg(NamedTuple):
    key: Key
    cabin: str


class Itinerary(NamedTuple):
    """The trip that the passengers of one booking have bought."""

    id: int
    is_inbound: bool
    fare: float
    passengers: int
    legs: tuple[Leg, ...]


class Maintenance(NamedTuple):
    airport: str
    start: int
    end: int
    minutes: int
    """The flying time that is left before it."""


class DateBan(NamedTuple):
    """A period in which an aircraft flies no flight of one date. None leaves an end open."""

    day: int
    start: int | None
    end: int | None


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
    is_surface: bool = False
    """A shuttle on the ground. Passengers take its trips like flights, and no plan changes them."""
    date_bans: tuple[DateBan, ...] = ()
    may_start_in_transit: bool = True
    """Whether its first flight may be a later leg of a multi-leg flight."""
    longest_first_flight: int | None = None
    """The limit on its first flight, if it flies more than one."""

    def ground_minutes(self, flight: Flight) -> int:
        """How long the aircraft must stand before a flight."""
        return self.transit if flight.previous else self.turn_round


class Route(NamedTuple):
    minutes: int
    """The duration of an extra flight."""
    kind: str


class Limits(NamedTuple):
    """The movements that an airport allows in one clock hour."""

    departures: int
    arrivals: int


class Wanted(NamedTuple):
    """So many aircraft of one kind are wanted at an airport when the window ends."""

    model: str
    seats: tuple[int, int, int]
    aircraft: int
