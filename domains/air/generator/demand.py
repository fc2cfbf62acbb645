"""Passengers: first those who connect, then local ones to fill the seats."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from random import Random

from domains.air.problem.entities import CABINS, Aircraft, Flight, Itinerary, Leg

CONNECTION_MINUTES = (30, 180)
CONNECTIONS_PER_FLIGHT = 3
LARGEST_PARTY = 18
THIRD_FLIGHT_SHARE, BUSINESS_SHARE = 0.1, 0.15
BASE_FARE, FARE_PER_MINUTE = 60, 1.25
FARE_FACTORS = {"F": 5, "B": 3, "E": 1}


class Demand:
    """Sells the seats of a generated schedule."""

    def __init__(
        self, rng: Random, flights: Sequence[Flight], fleet: Mapping[str, Aircraft], load: float
    ) -> None:
        self._rng = rng
        self._departures: dict[str, list[Flight]] = defaultdict(list)
        for flight in sorted(flights, key=_departure):
            self._departures[flight.origin].append(flight)
        by_air = [(flight, fleet[flight.aircraft or ""]) for flight in flights]
        by_air = [pair for pair in by_air if not pair[1].is_surface]
        self._flights = [flight for flight, _ in by_air]
        self._unsold = {
            Leg(flight.key, cabin): min(seats, round(seats * load * rng.uniform(0.8, 1.2)))
            for flight, aircraft in by_air
            for cabin, seats in zip(CABINS, aircraft.seats, strict=True)
        }
        """A shuttle has no entry, and no limit."""

    def itineraries(self) -> dict[int, Itinerary]:
        sold = (*self._connecting(), *self._local())
        return {number: itinerary._replace(id=number) for number, itinerary in enumerate(sold, 1)}

    def _connecting(self) -> Iterator[Itinerary]:
        for first in self._flights * CONNECTIONS_PER_FLIGHT:
            path = self._path_from(first)
            wish = "B" if self._rng.random() < BUSINESS_SHARE else "E"
            legs = [Leg(flight.key, wish) for flight in path]
            legs = [leg if self._unsold.get(leg) else leg._replace(cabin="E") for leg in legs]
            party = self._rng.randint(1, LARGEST_PARTY)
            if len(path) > 1:
                yield from self._sell(path, legs, self._rng.choice("AR"), party)

    def _local(self) -> Iterator[Itinerary]:
        for flight in self._flights:
            economy = Leg(flight.key, "E")
            going_out = round(self._unsold[economy] * self._rng.uniform(0.3, 0.7))
            yield from self._sell([flight], [economy], "A", going_out)
            for leg in (Leg(flight.key, cabin) for cabin in CABINS):
                kind = "R" if leg == economy else self._rng.choice("AR")
                yield from self._sell([flight], [leg], kind, self._unsold[leg])

    def _path_from(self, first: Flight) -> list[Flight]:
        """Up to three flights, and perhaps a shuttle between them. No airport comes twice."""
        path, wanted = [first], 3 if self._rng.random() < THIRD_FLIGHT_SHARE else 2
        while sum(map(self._is_by_air, path)) < wanted and (onward := self._onward(path)):
            path.append(self._rng.choice(onward))
        return path if self._is_by_air(path[-1]) else path[:-1]

    def _onward(self, path: Sequence[Flight]) -> list[Flight]:
        leaving, seen = self._departures[path[-1].destination], {flight.origin for flight in path}
        times = (path[-1].arrival + minutes for minutes in CONNECTION_MINUTES)
        first, end = (bisect_left(leaving, time, key=_departure) for time in times)
        return [flight for flight in leaving[first:end] if flight.destination not in seen]

    def _is_by_air(self, flight: Flight) -> bool:
        return Leg(flight.key, "E") in self._unsold

    def _sell(
        self, path: Sequence[Flight], legs: Sequence[Leg], kind: str, party: int
    ) -> Iterator[Itinerary]:
        """Sells a trip to as many of the party as there are seats for, if any."""
        limited = [leg for leg in legs if leg in self._unsold]
        if passengers := min(party, *(self._unsold[leg] for leg in limited)):
            for leg in limited:
                self._unsold[leg] -= passengers
            fare = BASE_FARE + FARE_PER_MINUTE * sum(flight.duration for flight in path)
            price = fare * max(FARE_FACTORS[leg.cabin] for leg in legs)
            yield Itinerary(0, kind == "R", price, passengers, tuple(legs))


def _departure(flight: Flight) -> int:
    return flight.departure
