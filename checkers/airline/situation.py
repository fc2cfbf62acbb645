"""What has happened to a schedule, and what follows from that for each flight."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property
from math import inf

from checkers.airline.plan import Plan
from checkers.airline.schedule import Flight, Leg, Row, Schedule, minutes_of

CONNECTION_MINUTES = 30
RELIEF_WAIT = 3 * 60


class Situation:
    def __init__(self, schedule: Schedule, data: Row) -> None:
        self.schedule = schedule
        self.now = minutes_of(data["now"]) if data["now"] else schedule.start
        self.start = max(schedule.start, self.now)
        """Nothing before this time can be chosen."""
        self.issued = Plan(schedule, data["issued"]) if data["issued"] else None
        self.facts: dict[str, list[Row]] = defaultdict(list)
        for fact in data["facts"]:
            self.facts[fact["kind"]].append(fact)
        self.cancelled = {fact["flight"] for fact in self.facts["cancel"]}
        self.delays: dict[str, int] = {own["flight"]: own["minutes"] for own in self.facts["delay"]}
        self.known = dict(schedule.flights)
        """The published flights, and the issued extra ones at the time first issued."""
        for name, time in data["first_issued"].items() if self.issued else ():
            self.known[name] = self.told(name).at(minutes_of(time))
        self._cuts = defaultdict[str, list[Row]](list)
        for cut in self.facts["capacity"]:
            self._cuts[cut["airport"]].append(cut)

    def told(self, name: str) -> Flight:
        """A flight as it was issued, or with no issued plan as it is published."""
        return (self.issued.flights if self.issued else self.schedule.flights)[name]

    def least_departure(self, name: str) -> int:
        return self.known[name].departure + self.delays.get(name, 0)

    def notified_departure(self, name: str) -> int:
        """A flight leaves before its issued time, or after all, only with notice."""
        if self.issued is None:
            return self.start
        told, notified = self.told(name), self.now + self.schedule.notice
        return max(self.start, min(told.departure, notified) if told.aircraft else notified)

    def limit(self, airport: str, side: str, hour: int) -> float:
        """A cut that begins within an hour holds from the next. Of several, the lowest holds."""
        cuts = [
            cut[side]
            for cut in self._cuts[airport]
            if cut[side] is not None
            and minutes_of(cut["start"]) <= 60 * hour < minutes_of(cut["end"])
        ]
        return min(cuts, default=self.schedule.usual_limits.get((airport, side, hour % 24), inf))

    @cached_property
    def route_openings(self) -> dict[tuple[str, str], int]:
        """An earlier extra flight would be a copy of one that is delayed or cancelled."""
        delayed = (
            own["flight"]
            for own in self.facts["delay"]
            if own["minutes"] and not own["allows_copy"]
        )
        struck = [own["flight"] for own in self.facts["cancel"] if not own["allows_copy"]]
        struck += [pin["flight"] for pin in self.facts["pin"] if not pin["is_flown"]]
        times = [(self.least_departure(name), name) for name in delayed if name not in self.past]
        times += [(self.known[name].departure + RELIEF_WAIT, name) for name in struck]
        return {self.known[name].route: time for time, name in sorted(times)}

    @cached_property
    def past(self) -> dict[str, Flight]:
        """The flights that have left, as they were flown."""
        seen = [*self.facts["departure"], *self.facts["arrival"]]
        observed = {own["flight"] for own in seen}
        flown_by = {own["flight"]: own["aircraft"] for own in seen if own["aircraft"]}
        rotations, upset = defaultdict(list), set[str | None]()
        for name, known in self.known.items():
            told = self.told(name)
            flight = told if told.aircraft else known
            aircraft = flown_by.get(name, flight.aircraft)
            if name in self.cancelled or aircraft != flight.aircraft:
                upset |= {aircraft, told.aircraft}
            if aircraft and (name in observed or (told.aircraft and name not in self.cancelled)):
                rotations[aircraft].append(flight._replace(aircraft=aircraft))
        return {
            flight.id: flight
            for name, flights in rotations.items()
            for flight in self._gone(name, flights, observed, is_upset=name in upset)
        }

    @cached_property
    def boarded(self) -> dict[str, Counter[tuple[Leg, ...]]]:
        """For each booking, how many of its passengers have taken which legs."""
        told = [(name, own.passengers, own.legs) for name, own in self.schedule.bookings.items()]
        if self.issued:
            told = [(party.booking, party.passengers, party.legs) for party in self.issued.parties]
        found = defaultdict[str, Counter[tuple[Leg, ...]]](Counter)
        for booking, passengers, legs in told:
            if taken := tuple(self._taken(legs)):
                found[booking][taken] += passengers
        return found

    def _taken(self, legs: Sequence[Leg]) -> Iterator[Leg]:
        """Up to a flight that has not left, or left before its passengers were there."""
        ready = 0
        for leg in legs:
            if (flight := self.past.get(leg[0])) is None or flight.departure < ready:
                return
            yield leg
            ready = flight.arrival + CONNECTION_MINUTES

    def _gone(
        self, name: str, flights: list[Flight], observed: set[str], *, is_upset: bool
    ) -> Iterator[Flight]:
        """One aircraft's past. A flight waits for a late aircraft; a shuttle's trip does not."""
        aircraft, flights = self.schedule.aircraft[name], sorted(flights, key=lambda f: f.departure)
        airport, late_landing = aircraft.airport, 0
        for place, told in enumerate(flights):
            time = max(told.departure, self.least_departure(told.id) * (told.id in self.delays))
            if late_landing and not aircraft.is_surface:
                time = max(time, late_landing + self.schedule.ground_minutes(told))
            flight = self._as_observed(told.at(time))
            witnesses = [told] if aircraft.is_surface else flights[place:]
            is_elsewhere = is_upset and airport != flight.origin and not aircraft.is_surface
            if (flight.departure < self.start and not is_elsewhere) or any(
                later.id in observed for later in witnesses
            ):
                yield flight
            elif not aircraft.is_surface:
                return
            airport, late_landing = (
                flight.destination,
                flight.arrival * (flight.arrival > told.arrival),
            )

    def _as_observed(self, flight: Flight) -> Flight:
        departure, arrival = (
            self._times[event].get(flight.id) for event in ("departure", "arrival")
        )
        if arrival and flight.departure >= arrival:
            flight = flight.at(arrival - flight.minutes)
        flight = flight.at(departure or flight.departure)
        return flight._replace(arrival=arrival or flight.arrival)

    @cached_property
    def _times(self) -> dict[str, dict[str, int]]:
        return {
            event: {own["flight"]: minutes_of(own["time"]) for own in self.facts[event]}
            for event in ("departure", "arrival")
        }
