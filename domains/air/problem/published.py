"""An airline's schedule as it was published, whatever has happened to it since."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from domains.air.problem.crews.entities import Crewing
from domains.air.problem.entities import (
    DAY,
    Aircraft,
    Airport,
    Flight,
    FlightTerms,
    GroundTimes,
    Itinerary,
    Key,
    Route,
    Through,
    Wanted,
)
from domains.air.problem.limits import MAX_DAYS
from domains.air.problem.names import Names
from domains.air.problem.prices import OPERATIONS, PassengerTerms, Prices

NOTICE_MINUTES = 30
_USUAL_TERMS = FlightTerms()


@dataclass(frozen=True)
class PublishedSchedule:
    """An airline's flights, aircraft, crews and bookings, with their rules and prices."""

    opening: int
    end: int
    """The recovery window, as published. Every flight lands by its end."""
    prices: Prices
    airports: Mapping[str, Airport]
    routes: Mapping[tuple[str, str], Route]
    """Every published flight's pair of airports is here."""
    flights: Mapping[Key, Flight]
    """The published ones, which never change."""
    aircraft: Mapping[str, Aircraft]
    itineraries: Mapping[int, Itinerary]
    positions: Mapping[str, Sequence[Wanted]]
    names: Names = field(compare=False)
    highest_number: int = field(default=0, compare=False)
    """A flight number that is taken although no flight has it."""
    objective: str = OPERATIONS
    notice_minutes: int = NOTICE_MINUTES
    """The least warning for a flight to leave earlier than issued, or to be flown after all."""
    replays_past: bool = True
    """Whether a delay is handed on to the aircraft's later flights that should have left."""
    flight_terms: Mapping[Key, FlightTerms] = field(default_factory=dict)
    turn_rounds: Mapping[tuple[str, str], GroundTimes] = field(default_factory=dict)
    """Ground times by airport and model, in place of the aircraft's own."""
    short_turns: Mapping[tuple[Key, Key], int] = field(default_factory=dict)
    """The minutes that are enough between these two flights, whatever the turn-round."""
    model_minutes: Mapping[tuple[str, str, str], int] = field(default_factory=dict)
    """By model, origin and destination, in place of the route's minutes."""
    through: Sequence[Through] = ()
    directs: Mapping[Key, Flight] = field(default_factory=dict)
    """Flights that skip a stop. Each takes its `flying_minutes`, or else as long as here."""
    allows_extra_flights: bool = True
    allows_ferries: bool = True
    requires_positions: bool = False
    """Whether each airport must end with as many aircraft of each model as are wanted."""
    rebooks_freely: bool = True
    """Whether passengers may take any way.

    If not, they leave their flight only if it is cancelled or full, for one on its route. Those
    with several legs then take no other flight but the direct one that replaces them.
    """
    passenger_terms: Mapping[int, PassengerTerms] = field(default_factory=dict)
    """By itinerary, in place of what follows from the prices."""
    crewing: Crewing | None = None

    @cached_property
    def day_begins(self) -> int:
        """The first departure, or the opening of the window if that is earlier."""
        return min([self.opening, *(flight.departure for flight in self.flights.values())])

    @cached_property
    def rotations(self) -> Mapping[str, Sequence[Flight]]:
        """Each aircraft's published flights, in order."""
        return by_aircraft(self.flights.values())

    @cached_property
    def next_legs(self) -> Mapping[Key, Key]:
        """For the first leg of each through flight, the second."""
        return {first: second for first, second, _ in self.through}

    @cached_property
    def skips(self) -> Mapping[Key, Through]:
        """For each direct flight, the legs that it replaces."""
        return {own.direct: own for own in self.through if own.direct}

    @cached_property
    def rivals(self) -> Mapping[Key, Sequence[Key]]:
        """For a direct flight or a leg that one replaces: those that cannot be flown with it."""
        rivals = defaultdict[Key, list[Key]](list)
        for direct, (first, second, _) in self.skips.items():
            for other in (first, second, *rivals[first], *rivals[second]):
                rivals[direct].append(other)
                rivals[other].append(direct)
        return dict(rivals)

    @cached_property
    def partners(self) -> frozenset[str | None]:
        """The vehicles of the partners' flights, which are none of the airline's aircraft."""
        keys = filter(self.is_partners, self.flight_terms)
        return frozenset(self.flights[key].aircraft for key in keys)

    def terms(self, key: Key) -> FlightTerms:
        """A direct flight has those of the first leg that it replaces."""
        return self.flight_terms.get(self.first_leg(key), _USUAL_TERMS)

    def is_surface(self, flight: Flight) -> bool:
        aircraft = self.aircraft.get(flight.aircraft or "")
        return aircraft is not None and aircraft.is_surface

    def is_partners(self, key: Key) -> bool:
        return self.terms(key).ticket is not None

    def surface_kind(self, key: Key) -> str:
        """What a message calls a flight that `is_surface`."""
        return "a partner's flight" if self.is_partners(key) else "a shuttle's trip"

    def type_swap(self, published: Aircraft, other: Aircraft) -> float | None:
        """What it costs besides `swap` if the other flies the one's flight. None if it may not."""
        price = self.prices.type_swaps.get((published.model, other.model))
        return 0.0 if price is None and published.family == other.family else price

    def flying_minutes(self, model: str, origin: str, destination: str) -> int | None:
        """The duration of a created flight of a model. None if there can be none."""
        route = self.routes.get((origin, destination))
        return self.model_minutes.get((model, origin, destination), route and route.minutes)

    def ground_times(self, aircraft: Aircraft, airport: str) -> GroundTimes:
        own = GroundTimes(aircraft.turn_round, aircraft.transit)
        return self.turn_rounds.get((airport, aircraft.model), own)

    def ground_minutes(self, flight: Flight, before: Flight | None = None) -> int:
        """How long a flight's aircraft must stand before it."""
        times = self.ground_times(self.aircraft[flight.aircraft or ""], flight.origin)
        usual = times.transit if flight.previous else times.turn_round
        return (
            min(usual, self.short_turns.get((before.key, flight.key), usual)) if before else usual
        )

    def first_leg(self, key: Key) -> Key:
        """The first leg that a direct flight replaces. Any other flight is its own."""
        return self.skips[key].first if key in self.directs else key


def by_aircraft(flights: Iterable[Flight]) -> dict[str, list[Flight]]:
    """Each aircraft's flights, in order."""
    rotations = defaultdict(list)
    for flight in sorted(flights, key=lambda flight: flight.departure):
        rotations[flight.aircraft or ""].append(flight)
    return dict(rotations)


def days_around(start: int, end: int) -> range:
    """The dates that a published flight may have, given the window."""
    return range(start // DAY - MAX_DAYS, end // DAY + MAX_DAYS + 1)
