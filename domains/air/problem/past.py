"""Which flights have left. What was observed holds, and a replay of the plan fills the gaps."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence

from domains.air.problem.entities import Aircraft, Flight, Key
from domains.air.problem.facts import Diversion, Observation


class Replay:
    """Works out the flights that have left from their plan, the incidents and what was seen."""

    def __init__(
        self,
        fleet: Mapping[str, Aircraft],
        now: int,
        cancelled: Collection[Key],
        observations: Sequence[Observation],
        diversions: Sequence[Diversion],
        ground_minutes: Callable[[Flight], int],
    ) -> None:
        self._ground_minutes = ground_minutes
        self._diverted = {own.key: own.airport for own in diversions}
        self._fleet, self._now, self._cancelled = fleet, now, cancelled
        self._departures = {own.key: own.time for own in observations if not own.is_arrival}
        self._arrivals = {own.key: own.arrival for own in diversions if own.arrival}
        self._arrivals |= {own.key: own.time for own in observations if own.is_arrival}
        self._flown_by = {own.key: own.aircraft for own in observations if own.aircraft}
        self._observed = {own.key for own in observations} | self._diverted.keys()

    def flights_gone(
        self, expected: Iterable[tuple[Flight, bool]], least: Mapping[Key, int], *, hands_on: bool
    ) -> dict[Key, Flight]:
        """The flights that have left, of those `expected`. `least` has the imposed times."""
        rotations, upset = defaultdict(list), set[str | None]()
        for flight, is_ordered in expected:
            aircraft = self._flown_by.get(flight.key, flight.aircraft)
            is_struck = flight.key in self._cancelled or flight.key in self._diverted
            if is_struck or aircraft != flight.aircraft:
                upset |= {aircraft, flight.aircraft} if is_ordered else {aircraft}
            if flight.key in self._observed or (is_ordered and flight.key not in self._cancelled):
                rotations[aircraft or ""].append(flight._replace(aircraft=aircraft))
        gone: dict[Key, Flight] = {}
        for name, flights in rotations.items():
            tail = self._fleet[name]
            if hands_on and not tail.is_surface:
                flown = self._in_turn(tail, flights, least, is_upset=name in upset)
            else:
                timed = (self._timed(flight, least.get(flight.key, 0)) for flight in flights)
                flown = (f for f in timed if f.departure < self._now or f.key in self._observed)
            gone |= {flight.key: flight for flight in flown}
        return gone

    def _in_turn(
        self, aircraft: Aircraft, flights: list[Flight], least: Mapping[Key, int], *, is_upset: bool
    ) -> Iterator[Flight]:
        """An aircraft's flights that have left, as have all that precede an observed one."""
        flights.sort(key=lambda flight: flight.departure)
        sure = max(
            (n for n, flight in enumerate(flights) if flight.key in self._observed), default=-1
        )
        airport, late_landing = aircraft.origin, None
        for place, expected in enumerate(flights):
            ready = late_landing + self._ground_minutes(expected) if late_landing else 0
            flight = self._timed(expected, max(ready, least.get(expected.key, 0)))
            is_elsewhere = is_upset and airport != flight.origin
            if place > sure and (flight.departure >= self._now or is_elsewhere):
                return
            yield flight
            airport = flight.destination
            late_landing = flight.arrival if flight.arrival > expected.arrival else None

    def _timed(self, flight: Flight, earliest: int) -> Flight:
        departure = max(flight.departure, earliest)
        if (arrival := self._arrivals.get(flight.key)) and departure >= arrival:
            departure = arrival - flight.duration
        flight = flight.leaving_at(self._departures.get(flight.key, departure))
        if flight.key in self._diverted:
            flight = flight._replace(destination=self._diverted[flight.key])
        return flight._replace(arrival=arrival) if arrival else flight
