"""Rotations in rough: quick to join up and to time, since slots and passengers are left out."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from domains.air.model.lookups import able_aircraft, rotations
from domains.air.model.network import ANY_DAY, NEVER, NONE, OPEN, Network
from domains.air.model.pins import limits_of
from domains.air.model.solution import Solution

FERRY_MINUTES = 240
"""A created flight seems as bad as so much delay."""
LONGEST_WAIT = 120
"""The longest that an aircraft's next flight waits for a cancelled one to bring it there."""


class Trip(NamedTuple):
    """A flight of a sketch."""

    number: int
    """Its row in the plan, or NONE for a new ferry."""
    origin: int
    destination: int
    departure: int
    duration: int


class Sketch(NamedTuple):
    """One aircraft's rotation, roughly timed."""

    aircraft: int
    trips: tuple[Trip, ...]
    trouble: int
    """How bad the rotation seems, in minutes of delay."""


class Sketcher:
    """Joins a plan's flights into sketches, with cancelled flights or ferries in the gaps."""

    def __init__(self, network: Network, plan: Solution, *, may_create: bool) -> None:
        self._network, self._may_create = network, may_create
        self.trips = [Trip(n, *row[:4]) for n, row in enumerate(plan.flights.tolist())]
        self.rotations = [[self.trips[n] for n in own] for own in rotations(network, plan)]
        limits = limits_of(network)
        self._limits = dict(enumerate(limits[["earliest", "latest", "required_aircraft"]].tolist()))
        self.required = set(np.flatnonzero(limits["is_required"]).tolist())
        is_free = plan.flights["aircraft"][: len(limits)] == NONE
        is_free &= (network.flights["status"] == OPEN) & (limits["latest"] != NONE)
        is_free &= ~network.flights["is_direct"]
        self._cancelled = defaultdict[tuple[int, int], list[Trip]](list)
        for number in np.flatnonzero(is_free & ~limits["is_required"]).tolist():
            trip = self.trips[number]._replace(departure=self._limits[number][0])
            self._cancelled[trip.origin, trip.destination].append(trip)

    def end_of(self, aircraft: int, trips: Sequence[Trip]) -> int:
        return trips[-1].destination if trips else int(self._network.aircraft["airport"][aircraft])

    def sketch(self, aircraft: int, trips: Sequence[Trip], end: int = NONE) -> Sketch | None:
        """A rotation with its gaps filled, perhaps on to `end`. None if it breaks a rule."""
        joined = list[Trip]()
        for trip in trips:
            if not self._fetch(aircraft, joined, trip.origin, trip.departure):
                return None
            joined.append(trip)
        if end != NONE and not self._fetch(aircraft, joined, end, NEVER):
            return None
        return self._timed(aircraft, joined, hurries=False) or self._timed(
            aircraft, joined, hurries=True
        )

    def _fetch(self, aircraft: int, trips: list[Trip], airport: int, needed: int) -> bool:
        """Adds the way to an airport, by one flight or two."""
        here = self.end_of(aircraft, trips)
        if here == airport or self._hop(aircraft, trips, airport, needed):
            return True
        minutes = self._network.minutes
        via = int(np.argmin(np.maximum(minutes[here], minutes[:, airport])))
        return all(self._hop(aircraft, trips, stop, needed) for stop in (via, airport))

    def _hop(self, aircraft: int, trips: list[Trip], there: int, needed: int) -> bool:
        """Adds one trip to an airport: a cancelled flight, or else a ferry. False if neither."""
        plane, here = self._network.aircraft[aircraft], self.end_of(aircraft, trips)
        landed = trips[-1].departure + trips[-1].duration if trips else 0
        cancelled = [
            trip
            for trip in self._cancelled[here, there]
            if trip.departure + trip.duration <= needed + LONGEST_WAIT
            and trip not in trips
            and able_aircraft(self._network, trip.number)[aircraft]
        ]
        minutes = int(self._network.minutes[here, there])
        if cancelled:
            trips.append(min(cancelled, key=lambda trip: abs(trip.departure - landed)))
        elif self._may_create and minutes <= plane["range"] and minutes != NEVER:
            trips.append(
                Trip(NONE, here, there, int(self._network.routes["opening"][here, there]), minutes)
            )
        else:
            return False
        return True

    def _timed(self, aircraft: int, trips: Sequence[Trip], *, hurries: bool) -> Sketch | None:
        """The trips with their times, or None. If it `hurries`, each gives up its delay."""
        plane, timed, trouble = self._network.aircraft[aircraft], [], 0
        stay, landed = int(self._network.turns[plane["profile"]].min()), int(plane["landed"])
        groundings = self._network.groundings[
            plane["first_grounding"] : plane["end_grounding"]
        ].tolist()
        outages = [(start, end) for start, end, day in groundings if day == ANY_DAY]
        for trip in trips:
            earliest, latest, tail = self._limits.get(trip.number, (trip.departure, NEVER, NONE))
            wish = earliest if hurries else max(earliest, min(trip.departure, latest))
            time = max(wish, landed + stay)
            for start, end in outages:
                time = end if start - trip.duration < time < end else time
            if time > latest or tail not in (NONE, aircraft):
                return None
            timed.append(trip._replace(departure=time))
            trouble += FERRY_MINUTES if trip.number == NONE else time - wish
            landed = time + trip.duration
        return Sketch(aircraft, tuple(timed), trouble)
