"""A published schedule in its situation: all that a plan must take into account."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TypeVar

from domains.air.problem.entities import (
    CONNECTION_MINUTES,
    DAY,
    Aircraft,
    Flight,
    Itinerary,
    Key,
    Leg,
    Limits,
    Route,
    Wanted,
)
from domains.air.problem.facts import (
    Cancellation,
    CapacityCut,
    Delay,
    Fact,
    Observation,
    Outage,
    Pin,
)
from domains.air.problem.limits import MAX_DAYS
from domains.air.problem.names import Names
from domains.air.problem.past import Replay
from domains.air.problem.plan import Plan
from domains.air.problem.prices import OPERATIONS, Prices

NOTICE_MINUTES = 30
RELIEF_WAIT = 3 * 60
"""After a flight that the disruption cancels, until an extra one may take its route."""

Kind = TypeVar("Kind", bound=Fact)


@dataclass(frozen=True)
class Problem:
    opening: int
    end: int
    """The recovery window, as published. Every flight lands by its end."""
    prices: Prices
    airports: Mapping[str, Sequence[Limits]]
    """The usual limits of the 24 hours of a day."""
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
    now: int | None = None
    facts: Sequence[Fact] = ()
    issued: Plan | None = None
    extras: Mapping[Key, Flight] = field(default_factory=dict)
    """The flights that issued plans have created, each as it was first issued."""

    @property
    def start(self) -> int:
        """Nothing before this time can be chosen."""
        return max(self.opening, self.now or 0)

    @property
    def days(self) -> range:
        return days_around(self.opening, self.end)

    @cached_property
    def known_flights(self) -> Mapping[Key, Flight]:
        """Those that are published or have been issued. Incidents and pins can name them."""
        return {**self.flights, **self.extras}

    @cached_property
    def next_number(self) -> int:
        """The first that a created flight can have."""
        return 1 + max([self.highest_number, *(key.number for key in self.known_flights)])

    @cached_property
    def issued_flights(self) -> Mapping[Key, Flight]:
        return {flight.key: flight for flight in self.issued.flights} if self.issued else {}

    def facts_of(self, kind: type[Kind]) -> list[Kind]:
        return [fact for fact in self.facts if isinstance(fact, kind)]

    @cached_property
    def pins(self) -> Sequence[Pin]:
        return self.facts_of(Pin)

    @cached_property
    def cancellations(self) -> frozenset[Key]:
        return frozenset(cancellation.key for cancellation in self.facts_of(Cancellation))

    @cached_property
    def delays(self) -> Mapping[Key, int]:
        delays = self.facts_of(Delay)
        return {own.key: own.minutes for own in delays if own.key not in self.cancellations}

    @cached_property
    def observed(self) -> frozenset[Key]:
        return frozenset(observation.key for observation in self.facts_of(Observation))

    @cached_property
    def exact_delays(self) -> frozenset[Key]:
        return frozenset(delay.key for delay in self.facts_of(Delay) if delay.is_exact)

    @cached_property
    def outages(self) -> Mapping[str, Sequence[tuple[int, int]]]:
        """Each aircraft's periods."""
        periods = defaultdict(list)
        for outage in self.facts_of(Outage):
            periods[outage.aircraft].append((outage.start, outage.end))
        return dict(periods)

    @cached_property
    def reduced_limits(self) -> Mapping[tuple[str, int], Limits]:
        """By airport and hour, which is a time divided by 60. Where cuts meet, the lowest holds."""
        cuts, first, end = defaultdict(list), self.days.start * 24, self.days.stop * 24
        for cut in self.facts_of(CapacityCut):
            for hour in range(max(cut.hours.start, first), min(cut.hours.stop, end)):
                cuts[cut.airport, hour].append(cut)
        return {place: self._lowest(own, place[1]) for place, own in cuts.items()}

    def limits(self, airport: str, hour: int) -> Limits:
        return self.reduced_limits.get((airport, hour), self.airports[airport][hour % 24])

    def is_surface(self, flight: Flight) -> bool:
        aircraft = self.aircraft.get(flight.aircraft or "")
        return aircraft is not None and aircraft.is_surface

    def is_off(self, key: Key) -> bool:
        """Whether a flight cannot be flown: it is struck, or an extra one that was called off."""
        is_called_off = key in self.extras and not self.issued_flights[key].aircraft
        return key in self.cancellations or (is_called_off and key not in self.past)

    def delayed_departure(self, key: Key) -> int:
        """The published time, and any delay that an incident imposes."""
        return self.known_flights[key].departure + self.delays.get(key, 0)

    def earliest_departure(self, key: Key) -> int:
        """For a flight that has yet to leave."""
        earliest = max(self.delayed_departure(key), self.start)
        if not (issued := self.issued_flights.get(key)):
            return earliest
        notified = self.notice_ends
        return max(earliest, min(issued.departure, notified) if issued.aircraft else notified)

    @property
    def notice_ends(self) -> int:
        """The earliest time for which crews and passengers can still be told of a change."""
        return (self.start if self.now is None else self.now) + self.notice_minutes

    @cached_property
    def past(self) -> Mapping[Key, Flight]:
        """The flights that have left, as they were flown."""
        replay = Replay(self.aircraft, self.start, self.cancellations, self.facts_of(Observation))
        expected = [self._expected(key) for key in self.known_flights]
        least = {key: self.delayed_departure(key) for key in self.delays}
        return replay.flights_gone(expected, least, hands_on=self.replays_past)

    @cached_property
    def flown_by(self) -> Mapping[str, Sequence[Flight]]:
        """Each aircraft's past, in order."""
        rotations = defaultdict(list)
        for flight in sorted(self.past.values(), key=lambda flight: flight.departure):
            rotations[flight.aircraft or ""].append(flight)
        return dict(rotations)

    def boarded(self, legs: Sequence[Leg]) -> tuple[Leg, ...]:
        """The legs of a trip that its passengers have taken: up to one not gone, or missed."""
        ready = 0
        for count, (key, _) in enumerate(legs):
            if (flight := self.past.get(key)) is None or flight.departure < ready:
                return tuple(legs[:count])
            ready = flight.arrival + CONNECTION_MINUTES
        return tuple(legs)

    @cached_property
    def route_openings(self) -> Mapping[tuple[str, str], int]:
        """No flight is created on a route before this, or a copy would undo a disruption."""
        by_time = sorted((time, self.known_flights[key]) for key, time in self._copy_times())
        return {(flight.origin, flight.destination): time for time, flight in by_time}

    def _copy_times(self) -> Iterator[tuple[Key, int]]:
        for fact in self.facts:
            match fact:
                case Delay(key, minutes, allows_copy=False) if minutes and key not in self.past:
                    yield key, self.delayed_departure(key)
                case Cancellation(key, allows_copy=False) | Pin(key=key, is_flown=False):
                    yield key, self.known_flights[key].departure + RELIEF_WAIT

    def _expected(self, key: Key) -> tuple[Flight, bool]:
        """A flight as its crew knows it, and whether they were told to fly it."""
        issued = self.issued_flights.get(key)
        if issued and issued.aircraft:
            return issued, True
        return self.known_flights[key], issued is None

    def _lowest(self, cuts: Sequence[CapacityCut], hour: int) -> Limits:
        usual = self.airports[cuts[0].airport][hour % 24]
        departures = (cut.departures for cut in cuts if cut.departures is not None)
        arrivals = (cut.arrivals for cut in cuts if cut.arrivals is not None)
        return Limits(
            min(departures, default=usual.departures), min(arrivals, default=usual.arrivals)
        )


def days_around(start: int, end: int) -> range:
    """The dates that a published flight may have, given the window."""
    return range(start // DAY - MAX_DAYS, end // DAY + MAX_DAYS + 1)
