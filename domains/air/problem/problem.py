"""A published schedule in its situation: all that a plan must take into account."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TypeVar

from domains.air.problem.capacity import Quota, airport_quotas
from domains.air.problem.crews.entities import Rosters
from domains.air.problem.crews.knock_on import crew_ready_times
from domains.air.problem.entities import (
    Flight,
    Key,
    Leg,
)
from domains.air.problem.exemptions import exempt_flights
from domains.air.problem.facts import (
    Cancellation,
    CapacityCut,
    Deferral,
    Delay,
    Diversion,
    Fact,
    Incident,
    Observation,
    Outage,
    Pin,
    Slot,
)
from domains.air.problem.maintenance import Hangar, earliest_visits, hangar_of
from domains.air.problem.past import Replay
from domains.air.problem.plan import Plan
from domains.air.problem.published import PublishedSchedule, by_aircraft
from domains.air.problem.shuttles import knock_on_departures

RELIEF_WAIT = 3 * 60
"""The minutes after a flight that an incident cancels, until an extra one may take its route."""

Kind = TypeVar("Kind", bound=Fact)


@dataclass(frozen=True)
class Problem(PublishedSchedule):
    """A published schedule with the present, the facts in force and the issued plan."""

    now: int | None = None
    facts: Sequence[Fact] = ()
    issued: Plan | None = None
    extras: Mapping[Key, Flight] = field(default_factory=dict)
    """The flights that issued plans have created, each as it was first issued."""

    @property
    def start(self) -> int:
        """The first time that a plan can choose: the present, once the window is open."""
        return max(self.opening, self.now or 0)

    @property
    def present(self) -> int:
        """`now`, or if none is given, the opening of the window."""
        return self.opening if self.now is None else self.now

    @cached_property
    def known_flights(self) -> Mapping[Key, Flight]:
        """The flights that are published, direct or issued. Incidents and pins can name them."""
        return {**self.flights, **self.directs, **self.extras}

    @property
    def ferries(self) -> frozenset[Key]:
        """The flights of `extras` that take no passengers."""
        return self.issued.ferries if self.issued else frozenset()

    @cached_property
    def next_number(self) -> int:
        """The first number that a created flight can have."""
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
    def deferred(self) -> Mapping[str, set[int]]:
        """Each aircraft's maintenance that is put off, by its place among the aircraft's."""
        places = defaultdict(set)
        for deferral in self.facts_of(Deferral):
            places[deferral.aircraft].add(deferral.slot)
        return dict(places)

    @cached_property
    def slots(self) -> Mapping[Key, Slot]:
        return {slot.key: slot for slot in self.facts_of(Slot)}

    @cached_property
    def diversions(self) -> Mapping[Key, Diversion]:
        return {diversion.key: diversion for diversion in self.facts_of(Diversion)}

    @cached_property
    def exempt(self) -> frozenset[Key]:
        """The published flights whose passengers get no compensation."""
        incidents = [fact for fact in self.facts if isinstance(fact, Incident)]
        return frozenset(exempt_flights(self.rotations.values(), incidents))

    @cached_property
    def quotas(self) -> Mapping[str, Sequence[Quota]]:
        """Each airport's quotas, from the first published departure to the window's end."""
        cuts, flights = defaultdict(list), defaultdict(list)
        for cut in self.facts_of(CapacityCut):
            cuts[cut.airport].append(cut)
        for flight in (own for own in self.flights.values() if not self.is_surface(own)):
            flights[flight.origin].append(flight)
            flights[flight.destination].append(flight)
        window, zone = (self.day_begins, self.end), self.names.zones.shown_in
        return {
            code: airport_quotas(code, airport, zone(code), cuts[code], flights[code], window)
            for code, airport in self.airports.items()
        }

    def connection_minutes(self, before: Flight, onward: Flight) -> int:
        """Passengers of a through flight stay on board."""
        if self.next_legs.get(before.key) == onward.key and before.key not in self.diversions:
            return 0
        return self.airports[before.destination].connection_minutes

    def is_off(self, key: Key) -> bool:
        """Whether a flight cannot be flown: it is struck, replaced, or was called off."""
        if key in self.cancellations:
            return True
        if key in self.past:
            return False
        if key in self.extras:
            return not self.issued_flights[key].aircraft
        rivals = self.rivals.get(key, ())
        is_struck = key in self.directs and not self.cancellations.isdisjoint(self.skips[key][:2])
        return is_struck or any(rival in self.past for rival in rivals)

    def delayed_departure(self, key: Key) -> int:
        """The published time, and any delay that an incident imposes."""
        return max(self.known_flights[key].departure, self._imposed_departure(key))

    def earliest_departure(self, key: Key) -> int:
        """The earliest time of a flight that has yet to leave."""
        flight, told = self.known_flights[key], self.issued_flights.get(key)
        allowed = flight.departure - self.terms(key).max_early
        if self.issued is None:
            notified = min(flight.departure, self.notice_ends)
        elif told and told.aircraft:
            notified = min(told.departure, self.notice_ends)
        else:
            notified = self.notice_ends
        return max(allowed, self._imposed_departure(key), self.start, notified)

    def latest_departure(self, key: Key) -> int | None:
        """A flight's latest time by its greatest delay and its slot. The window's end holds too."""
        slots = (self.slots.get(own) for own in {key, self.first_leg(key)})
        times = [slot.latest for slot in slots if slot and slot.latest]
        if (max_delay := self.terms(key).max_delay) is not None:
            times.append(self.known_flights[key].departure + max_delay)
        return min(times, default=None)

    @property
    def notice_ends(self) -> int:
        """The earliest time for which crews and passengers can still be told of a change."""
        return self.present + self.notice_minutes

    @cached_property
    def past(self) -> Mapping[Key, Flight]:
        """The flights that have left, as they were flown."""
        seen = self.facts_of(Observation), self.facts_of(Diversion)
        replay = Replay(self.aircraft, self.start, self.cancellations, *seen, self.ground_minutes)
        expected = [self.expected(key) for key in self.known_flights]
        held = *self.delays, *self.slots, *self.directs, *self._shuttle_departures
        least = {key: self._imposed_departure(key) for key in held}
        while True:
            gone = replay.flights_gone(expected, least, hands_on=self.replays_past)
            waits = sorted(self._waits_for_crews(gone), key=lambda wait: wait[1])
            if not (later := {key: time for key, time in waits if time > least.get(key, 0)}):
                return gone
            least |= later

    @property
    def has_begun(self) -> bool:
        """Whether the day has begun. Until then no crew has reported, and all can be told."""
        return self.now is not None or bool(self.past)

    @property
    def told_rosters(self) -> Rosters:
        """The rosters that crews know: as issued, or else as published."""
        if self.issued and self.issued.rosters is not None:
            return self.issued.rosters
        return self.crewing.rosters if self.crewing else {}

    def _waits_for_crews(self, gone: Mapping[Key, Flight]) -> Iterator[tuple[Key, int]]:
        """The flights `gone` that cannot have left before a time, and that time.

        No crew has held a flight that was seen, or an earlier one of its aircraft.
        """
        if not (self.crewing and gone):
            return
        seen = by_aircraft(gone[key] for key in gone.keys() & {*self.observed, *self.diversions})
        last_seen = {aircraft: flights[-1].departure for aircraft, flights in seen.items()}
        for roster in filter(None, self.told_rosters.values()):
            told = [
                flight
                if is_ordered and flight.key not in self.cancellations
                else flight._replace(aircraft=None)
                for flight, is_ordered in (self.expected(key) for key, _ in roster)
            ]
            for key, time in crew_ready_times(self.crewing.rules, told, gone, self.start):
                own = gone.get(key)
                if own and last_seen.get(own.aircraft or "", 0) < own.departure < time:
                    yield key, time

    @cached_property
    def flown_by(self) -> Mapping[str, Sequence[Flight]]:
        """Each aircraft's past, in order."""
        return by_aircraft(self.past.values())

    @cached_property
    def hangars(self) -> Mapping[str, Hangar]:
        """Each aircraft's maintenance as the past leaves it. Unissued visits are the earliest."""
        hangars = {}
        for name, aircraft in self.aircraft.items():
            if slots := dict(enumerate(aircraft.maintenance)):
                told = earliest_visits(aircraft, slots, self.rotations.get(name, ()))
                if self.issued:
                    told = [visit for visit in self.issued.visits if visit.aircraft == name]
                past, deferred = self.flown_by.get(name, ()), self.deferred.get(name, ())
                hangars[name] = hangar_of(aircraft, told, past, self.start, deferred)
        return hangars

    def boarded(self, legs: Sequence[Leg]) -> tuple[Leg, ...]:
        """The legs of a trip that its passengers have taken: up to one not gone, or missed."""
        before = None
        for count, (key, _) in enumerate(legs):
            flight = self.past.get(key)
            if flight is None or (before and not self.connects(before, flight)):
                return tuple(legs[:count])
            before = flight
        return tuple(legs)

    def connects(self, before: Flight, onward: Flight) -> bool:
        ready = before.arrival + self.connection_minutes(before, onward)
        return before.destination == onward.origin and ready <= onward.departure

    @cached_property
    def route_openings(self) -> Mapping[tuple[str, str], int]:
        """The first time for a created flight on a route. An earlier one would undo an incident."""
        own = ((key, time) for key, time in self._copy_times() if not self.is_partners(key))
        by_time = sorted((time, self.known_flights[key]) for key, time in own)
        return {(flight.origin, flight.destination): time for time, flight in by_time}

    def _copy_times(self) -> Iterator[tuple[Key, int]]:
        for fact in self.facts:
            match fact:
                case Delay(key, minutes, allows_copy=False) if minutes and key not in self.past:
                    yield key, self.delayed_departure(key)
                case Slot(key) if key not in self.past:
                    if (time := self.delayed_departure(key)) > self.known_flights[key].departure:
                        yield key, time
                case Cancellation(key, allows_copy=False) | Pin(key=key, is_flown=False):
                    yield key, self.known_flights[key].departure + RELIEF_WAIT

    def expected(self, key: Key) -> tuple[Flight, bool]:
        """A flight as its crew knows it, and whether they were told to fly it."""
        issued = self.issued_flights.get(key)
        if issued and issued.aircraft:
            return issued, True
        return self.known_flights[key], issued is None and key not in self.directs

    @cached_property
    def _shuttle_departures(self) -> Mapping[Key, int]:
        """The times of the trips that wait for their late shuttle."""
        times, seen = dict[Key, int](), self.facts_of(Observation)
        for name, rotation in self.rotations.items() if self.replays_past else ():
            if self.aircraft[name].is_surface and rotation[1:]:
                trips = [trip for trip in rotation if trip.key not in self.cancellations]
                times.update(knock_on_departures(self, trips, self.delays, seen))
        return times

    def _imposed_departure(self, key: Key) -> int:
        """The earliest that its delay, its slot and a late shuttle allow, or 0."""
        times = [self._shuttle_departures.get(key, 0)]
        for own in {key, self.first_leg(key)}:
            if own in self.delays:
                times.append(self.known_flights[own].departure + self.delays[own])
            if own in self.slots:
                times.append(self.slots[own].earliest or 0)
        return max(times)
