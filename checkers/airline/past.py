"""Which flights have left: those that were seen to, and those whose time has come."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence

from checkers.airline.schedule import Flight, Row, Schedule, by_aircraft
from checkers.airline.times import minutes_of


class Replay:
    """Works out the flights that have left from their plan, the incidents and what was seen."""

    def __init__(
        self,
        schedule: Schedule,
        facts: Mapping[str, Sequence[Row]],
        now: int,
        held_until: Callable[[str], int],
    ) -> None:
        self._schedule, self._now, self._held_until = schedule, now, held_until
        self._cancelled = {fact["flight"] for fact in facts["cancel"]}
        self._diverted = {fact["flight"]: fact["airport"] for fact in facts["divert"]}
        self._departures = {own["flight"]: minutes_of(own["time"]) for own in facts["departure"]}
        self._arrivals = {
            own["flight"]: minutes_of(own["arrival"]) for own in facts["divert"] if own["arrival"]
        } | {own["flight"]: minutes_of(own["time"]) for own in facts["arrival"]}
        self.seen = {*self._departures, *self._arrivals, *self._diverted}
        self._flown_by = {
            own["flight"]: own["aircraft"]
            for own in (*facts["departure"], *facts["arrival"])
            if own["aircraft"]
        }

    def flights_gone(self, flights: Iterable[tuple[Flight, Flight | None]]) -> dict[str, Flight]:
        """Each flight is given as it is known, and as it was to be flown if it was."""
        expected, upset = [], set[str | None]()
        for known, told in flights:
            name, flight = known.id, told or known
            aircraft = self._flown_by.get(name, flight.aircraft)
            if name in self._cancelled or name in self._diverted or aircraft != flight.aircraft:
                upset |= {aircraft, told.aircraft if told else None}
            if aircraft and (name in self.seen or (told and name not in self._cancelled)):
                expected.append(flight._replace(aircraft=aircraft))
        return {
            flight.id: flight
            for name, rotation in by_aircraft(expected).items()
            for flight in self._gone(name, rotation, is_upset=name in upset)
        }

    def _gone(self, name: str, flights: list[Flight], *, is_upset: bool) -> Iterator[Flight]:
        """One aircraft's past. A flight waits for a late aircraft; a shuttle's trip is held."""
        aircraft = self._schedule.aircraft[name]
        airport, late_landing = aircraft.airport, 0
        for place, told in enumerate(flights):
            time = max(told.departure, self._held_until(told.id))
            if late_landing and not aircraft.is_surface:
                time = max(time, late_landing + self._schedule.ground_minutes(told))
            flight = self._as_seen(told.at(time))
            witnesses = [told] if aircraft.is_surface else flights[place:]
            is_elsewhere = is_upset and airport != flight.origin and not aircraft.is_surface
            if (flight.departure < self._now and not is_elsewhere) or any(
                later.id in self.seen for later in witnesses
            ):
                yield flight
            elif not aircraft.is_surface:
                return
            airport = flight.destination
            late_landing = flight.arrival if flight.arrival > told.arrival else 0

    def _as_seen(self, flight: Flight) -> Flight:
        arrival = self._arrivals.get(flight.id)
        if arrival and flight.departure >= arrival:
            flight = flight.at(arrival - flight.minutes)
        flight = flight.at(self._departures.get(flight.id, flight.departure))
        destination = self._diverted.get(flight.id, flight.destination)
        return flight._replace(destination=destination, arrival=arrival or flight.arrival)
