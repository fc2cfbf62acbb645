"""What befalls aircraft: cancellations, delays, outages and maintenance.

There is always a plan: cancel every flight that is not frozen, except the `lifelines`, which take
aircraft to their maintenance. Airport limits must leave room for both.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import accumulate, takewhile
from random import Random

from domains.air.problem.entities import DAY, Aircraft, Flight, Key, Maintenance
from domains.air.problem.facts import Cancellation, CapacityCut, Delay, Incident, Outage
from domains.air.problem.hourly import HourlyLimits

CANCELLED_SHARE, DELAYED_SHARE, GROUNDED_SHARE = 0.04, 0.3, 0.015
"""The shares of the aircraft under way that each kind of incident strikes."""
DELAYS = (10, 20, 30, 45, 60, 90, 120, 170)
LONGEST_DELAY = 180
MAINTENANCE_MINUTES = (120, 300)
SPARE_FLYING_MINUTES = (0, 60, 180, 600)


class Incidents:
    """One day's random incidents. Call the methods in order: each heeds those above it."""

    def __init__(
        self, fleet: Sequence[Aircraft], rotations: Mapping[str, list[Flight]], start: int
    ) -> None:
        self._fleet, self._rotations, self._start = fleet, rotations, start
        self._disturbed: set[str] = set()
        self.frozen = {
            aircraft.id: [flight for flight in rotations[aircraft.id] if flight.departure < start]
            for aircraft in fleet
        }
        """What each aircraft must fly, with the imposed delays."""
        self.cancellations: set[Key] = set()
        self.delays: dict[Key, int] = {}
        self.outages: list[Outage] = []
        self.maintenance: dict[str, tuple[Maintenance, ...]] = {}
        self.lifelines: list[Flight] = []

    def incidents(self, limits: Mapping[tuple[str, int], HourlyLimits]) -> list[Incident]:
        """The incidents drawn so far, and the reduced `limits` by airport and hour."""
        return [
            *(Delay(key, minutes) for key, minutes in self.delays.items()),
            *map(Cancellation, sorted(self.cancellations)),
            *self.outages,
            *(
                CapacityCut(code, 60 * hour, 60 * hour + 60, *own)
                for (code, hour), own in limits.items()
            ),
        ]

    def cancel_flights(self, rng: Random) -> None:
        """Cancels some aircraft's last flight before the window, so each past stays a chain."""
        for aircraft in self._victims(rng, CANCELLED_SHARE):
            self.cancellations.add(self.frozen[aircraft.id].pop().key)

    def delay_flights(self, rng: Random) -> None:
        """A delay is handed on to the aircraft's later frozen flights, less their slack."""
        for aircraft in self._victims(rng, DELAYED_SHARE):
            flights = self.frozen[aircraft.id]
            first, delay = rng.randrange(len(flights)), rng.choice(DELAYS) + rng.randrange(10)
            for place, flight in enumerate(flights[first:], first):
                if place > first:
                    ground = aircraft.transit if flight.previous else aircraft.turn_round
                    delay = flights[place - 1].arrival + ground - flight.departure
                if delay > 0:
                    self.delays[flight.key] = delay
                    flights[place] = flight.leaving_at(flight.departure + delay)

    def ground_aircraft(self, rng: Random) -> None:
        """Grounds some aircraft until the next day: the challenge bars an outage's whole day."""
        for aircraft in self._victims(rng, GROUNDED_SHARE):
            start = max(self._start, self._whereabouts(aircraft)[1])
            end = (start // DAY + 1) * DAY + 60 * rng.randint(3, 14)
            self.outages.append(Outage(aircraft.id, start, end))

    def plan_maintenance(self, rng: Random, share: float, end: int) -> None:
        possible = {aircraft: list(self._stays(aircraft, end)) for aircraft in self._fleet}
        able = [aircraft for aircraft in self._fleet if possible[aircraft]]
        for aircraft in rng.sample(able, min(len(able), math.ceil(share * len(self._fleet)))):
            stay = rng.choice(possible[aircraft])
            length = min(stay.duration, rng.randrange(*MAINTENANCE_MINUTES, 30))
            minutes = stay.flying_minutes + rng.choice(SPARE_FLYING_MINUTES)
            due = Maintenance(stay.airports, stay.start, stay.start + length, length, minutes)
            self.maintenance[aircraft.id] = (due,)
            if aircraft.id not in self._disturbed:
                self.lifelines += self._way_to(stay.airports[0], aircraft)

    def _victims(self, rng: Random, share: float) -> list[Aircraft]:
        under_way = [aircraft for aircraft in self._fleet if self.frozen[aircraft.id]]
        victims = rng.sample(under_way, math.ceil(share * len(under_way)))
        self._disturbed.update(aircraft.id for aircraft in victims)
        return victims

    def _whereabouts(self, aircraft: Aircraft) -> tuple[str, int]:
        """Where an aircraft's frozen flights leave it, and when."""
        flights = self.frozen[aircraft.id]
        return (flights[-1].destination, flights[-1].arrival) if flights else (aircraft.origin, 0)

    def _stays(self, aircraft: Aircraft, end: int) -> Iterator[Maintenance]:
        """An aircraft's long stays on the ground. If it is disturbed, only where it is already."""
        flights, (airport, landed) = self._rotations[aircraft.id], self._whereabouts(aircraft)
        flown = accumulate(flight.duration for flight in flights)
        ends = [*(flight.departure for flight in flights[1:]), end]
        for flight, until, minutes in zip(flights, ends, flown, strict=True):
            is_long = until - flight.arrival >= MAINTENANCE_MINUTES[0]
            is_sure = aircraft.id not in self._disturbed or flight.destination == airport
            if is_long and is_sure and flight.arrival >= max(landed, self._start + 1):
                period = flight.arrival, until, until - flight.arrival
                yield Maintenance((flight.destination,), *period, minutes)

    def _way_to(self, airport: str, aircraft: Aircraft) -> Iterator[Flight]:
        ahead = self._rotations[aircraft.id][len(self.frozen[aircraft.id]) :]
        return takewhile(lambda flight: flight.origin != airport, ahead)
