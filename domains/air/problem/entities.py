"""What a published schedule consists of.

A time is in minutes of UTC and a day in days, both from the start of the calendar: day `d` is
`date.fromordinal(d)`, and begins at minute `d * DAY`.
"""

from datetime import tzinfo
from typing import NamedTuple

DAY = 24 * 60
CABINS = "FBE"
"""First, business and economy: from best to worst."""
KINDS = "DCI"
"""Domestic, continental and intercontinental routes: from shortest to longest."""
UNLIMITED = -1
"""The number of seats that stands for no limit."""
CONNECTION_MINUTES = 30
DEPARTURES, ARRIVALS, MOVEMENTS = SIDES = "departures", "arrivals", "movements"
"""What an airport's limit counts. Movements are the other two together."""


class Key(NamedTuple):
    """Identifies a flight. Flights that run alike on several days share a number."""

    number: int
    day: int


class Flight(NamedTuple):
    """A flight as it is published, issued or planned."""

    key: Key
    origin: str
    destination: str
    departure: int
    arrival: int
    previous: int
    """The number of the leg before, in a multi-leg flight; or 0."""
    aircraft: str | None
    """The aircraft that flies it. None if a plan cancels the flight."""

    @property
    def duration(self) -> int:
        return self.arrival - self.departure

    def leaving_at(self, departure: int) -> "Flight":
        return self._replace(departure=departure, arrival=departure + self.duration)


class FlightTerms(NamedTuple):
    """What the airline says of a published flight, besides its times."""

    priority: float = 1.0
    """The factor on the price of each change to the flight."""
    max_delay: int | None = None
    max_early: int = 0
    swap: float | None = None
    """The flight's own price for a swap of its aircraft."""
    ticket: float | None = None
    """Only on a partner's flight: the price of each passenger who is re-booked on it."""
    is_assumed: bool = False
    """Whether it bridges a gap in the data. Its seats are unknown, so nobody is booked on it."""


class Through(NamedTuple):
    """Two legs that one aircraft flies back to back, if both are flown."""

    first: Key
    second: Key
    direct: Key | None = None
    """The flight that may replace both, and skips the stop between them."""


class Leg(NamedTuple):
    """One flight of a passenger's trip, and the cabin on it."""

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
    """So many minutes on the ground at one of the airports, between `start` and `end`."""

    airports: tuple[str, ...]
    start: int
    end: int
    duration: int
    flying_minutes: int
    """What the aircraft may fly before it, counting all its flights of the schedule."""

    @property
    def last_start(self) -> int:
        return self.end - self.duration

    @property
    def is_fixed(self) -> bool:
        return len(self.airports) == 1 and self.last_start == self.start


class Visit(NamedTuple):
    """Where and when a plan does a maintenance that is not fixed."""

    aircraft: str
    slot: int
    """The place of the maintenance among the aircraft's."""
    airport: str
    start: int


class Ban(NamedTuple):
    """What an aircraft may not fly. None stands for any airport."""

    origin: str | None
    destination: str | None


class DateBan(NamedTuple):
    """A period in which an aircraft flies no flight of one date. None leaves an end open."""

    day: int
    start: int | None
    end: int | None


class Aircraft(NamedTuple):
    """One tail: its type, its limits and where it starts."""

    id: str
    model: str
    family: str
    seats: tuple[int, int, int]
    range: int
    hourly_cost: float
    turn_round: int
    transit: int
    origin: str
    maintenance: tuple[Maintenance, ...]
    """Its maintenance in the order in which it is done, which is that of each `start`."""
    is_surface: bool = False
    """A shuttle on the ground, or the vehicle of one partner's flight.

    Passengers take its trips like flights. They use no slots, and no plan changes them.
    """
    bans: frozenset[Ban] = frozenset()
    date_bans: tuple[DateBan, ...] = ()
    may_start_in_transit: bool = True
    """Whether its first flight may be a later leg of a multi-leg flight."""
    longest_first_flight: int | None = None
    """The limit on its first flight, if it flies more than one."""

    def is_barred(self, origin: str, destination: str) -> bool:
        bans = Ban(origin, destination), Ban(origin, None), Ban(None, destination)
        return not self.bans.isdisjoint(bans)


class GroundTimes(NamedTuple):
    """The least minutes that an aircraft stands between two flights."""

    turn_round: int
    transit: int
    """The minutes on the ground before a later leg of a multi-leg flight."""


class Route(NamedTuple):
    """A pair of airports, in one direction. Its `kind` is one of KINDS."""

    minutes: int | None
    """The duration of a created flight. None if only some models have one, or none has."""
    kind: str


class DailyLimit(NamedTuple):
    """So many movements in each period of `minutes`, between two times of every day.

    The times are minutes from midnight, in the zone of the airport's other times. An `end` that
    is not after the `start` is on the next day.
    """

    side: str
    start: int
    end: int
    limit: int
    minutes: int = 60


class Curfew(NamedTuple):
    """No movement between two times of every day, which are as those of a DailyLimit."""

    side: str
    start: int
    end: int
    zone: tzinfo
    first_day: int | None = None
    last_day: int | None = None
    """The first and the last local date on which the curfew begins."""


class Airport(NamedTuple):
    """An airport's standing rules, and where it is."""

    limits: tuple[DailyLimit, ...] = ()
    """A later one replaces the periods of an earlier one, as an incident's does."""
    curfews: tuple[Curfew, ...] = ()
    stands: int | None = None
    connection_minutes: int = CONNECTION_MINUTES
    position: tuple[float, float] | None = None
    """Latitude and longitude, in degrees."""
    is_in_eu: bool = False


class Wanted(NamedTuple):
    """So many aircraft of one kind are wanted at an airport when the window ends."""

    model: str
    seats: tuple[int, int, int]
    aircraft: int
