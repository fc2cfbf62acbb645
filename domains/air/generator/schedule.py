"""Rotations. Each aircraft flies the same tour every day, and ends it where it began."""

from collections.abc import Iterator, Sequence
from itertools import count, cycle, pairwise
from random import Random
from typing import NamedTuple

from domains.air.generator.fleet import WIDE
from domains.air.generator.geography import SHUTTLE_MINUTES, Geography
from domains.air.problem.entities import DAY, Aircraft, Flight, Key

HOUR = 60
FIRST_WAVE, OVERSEAS_WAVE = 6 * HOUR, 9 * HOUR
LAST_ARRIVAL = 23 * HOUR
MULTI_LEG_SHARE, NIGHT_STOP_SHARE, TRUNK_SHARE = 0.12, 0.4, 0.15
WAITS = (0, 0, 5, 10, 10, 15, 20, 30, 45, 150)
"""The minutes on the ground beyond the turn-round. The longest leaves room for a maintenance."""
PADDINGS = (0, 0, 5, 10)
"""Planned flights often take longer than created ones."""


class Hop(NamedTuple):
    """A flight of a tour, in minutes from midnight."""

    origin: str
    destination: str
    departure: int
    arrival: int
    is_transit: bool = False


class Scheduler:
    """Draws each aircraft's daily tour, and numbers its flights."""

    def __init__(self, rng: Random, geography: Geography, days: range) -> None:
        self._rng, self._geography, self._days = rng, geography, days
        self._numbers = count(1)
        self._hubs, self._far = cycle(geography.hubs), cycle(geography.far)
        self._spokes = self._in_rounds(geography.spokes)

    def rotation(self, aircraft: Aircraft, round_trips: int) -> list[Flight]:
        hub = next(self._hubs)
        if aircraft.family == WIDE:
            stops = [hub, next(self._far), hub]
            return self._dated(aircraft, self._timed(aircraft, stops, OVERSEAS_WAVE, WAITS[:-2]))
        trips = [self._trip(hub) for _ in range(round_trips)]
        stays_out = len(trips[0]) == 1 and self._rng.random() < NIGHT_STOP_SHARE
        while True:
            stops = [stop for trip in trips for stop in (*trip, hub)]
            stops = [*stops, stops[0]] if stays_out else [hub, *stops]
            tour = self._timed(aircraft, stops, FIRST_WAVE, WAITS)
            if tour[-1].arrival <= LAST_ARRIVAL or len(trips) == 1:
                return self._dated(aircraft, tour)
            trips.pop()

    def shuttle_rotation(self, vehicle: Aircraft, other_end: str) -> list[Flight]:
        """A shuttle's trips, which leave one end or the other on each hour."""
        ends = cycle([(vehicle.origin, other_end), (other_end, vehicle.origin)])
        times = range(FIRST_WAVE, FIRST_WAVE + 16 * HOUR, HOUR)
        return self._dated(vehicle, [Hop(*next(ends), at, at + SHUTTLE_MINUTES) for at in times])

    def _in_rounds(self, airports: Sequence[str]) -> Iterator[str]:
        """Airports at random, of which none comes up twice before all have come up once."""
        while True:
            yield from self._rng.sample(airports, len(airports))

    def _trip(self, hub: str) -> list[str]:
        """The stops between leaving the hub and coming back."""
        geography, drawn = self._geography, self._rng.random()
        trunks = [other for other in geography.hubs if not geography.is_one_city(hub, other)]
        if trunks and drawn > 1 - TRUNK_SHARE:
            return [self._rng.choice(trunks)]
        spoke = next(self._spokes)
        beyond = geography.nearest_spoke(spoke) if drawn < MULTI_LEG_SHARE else None
        is_near = beyond and geography.minutes(spoke, beyond) <= 2 * HOUR
        return [spoke, beyond] if beyond and is_near else [spoke]

    def _timed(
        self, aircraft: Aircraft, stops: Sequence[str], wave: int, waits: Sequence[int]
    ) -> list[Hop]:
        tour, hubs = list[Hop](), self._geography.hubs
        for origin, destination in pairwise(stops):
            is_transit = origin not in hubs and destination not in hubs
            if not tour:
                departure = wave + self._rng.randrange(0, 2 * HOUR, 5)
            elif is_transit:
                departure = tour[-1].arrival + aircraft.transit
            else:
                departure = tour[-1].arrival + aircraft.turn_round + self._rng.choice(waits)
            minutes = self._geography.minutes(origin, destination)
            arrival = departure + minutes + self._rng.choice(PADDINGS)
            tour.append(Hop(origin, destination, departure, arrival, is_transit))
        return tour

    def _dated(self, aircraft: Aircraft, tour: Sequence[Hop]) -> list[Flight]:
        numbered = [(next(self._numbers), hop) for hop in tour]
        return [
            Flight(
                Key(number, day),
                hop.origin,
                hop.destination,
                day * DAY + hop.departure,
                day * DAY + hop.arrival,
                number - 1 if hop.is_transit else 0,
                aircraft.id,
            )
            for day in self._days
            for number, hop in numbered
        ]
