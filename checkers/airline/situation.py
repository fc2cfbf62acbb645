"""What has happened to a schedule, and what follows from that for each flight."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from itertools import pairwise

from checkers.airline.crew_waits import crew_waits
from checkers.airline.crewing import Assignment
from checkers.airline.past import Replay
from checkers.airline.plan import Plan
from checkers.airline.schedule import KINDS, Flight, Leg, Route, Row, Schedule
from checkers.airline.times import minutes_of

RELIEF_WAIT = 3 * 60


class Situation:
    """A schedule with the present, the facts in force and the issued plan."""

    def __init__(self, schedule: Schedule, data: Row) -> None:
        self.schedule = schedule
        self.now = minutes_of(data["now"]) if data["now"] else schedule.start
        self._has_present = bool(data["now"])
        self.start = max(schedule.start, self.now)
        """The first time that a plan can choose."""
        self.issued = Plan(schedule, data["issued"]) if data["issued"] else None
        self.facts: dict[str, list[Row]] = defaultdict(list)
        for fact in data["facts"]:
            self.facts[fact["kind"]].append(fact)
        self.cancelled = {fact["flight"] for fact in self.facts["cancel"]}
        self.diverted = {fact["flight"] for fact in self.facts["divert"]}
        self.deferred = {(fact["aircraft"], fact["slot"]) for fact in self.facts["defer"]}
        self.known = {**schedule.flights, **schedule.directs}
        """The published and direct flights, and the issued created ones as first issued."""
        if self.issued:
            for name, time in data["first_issued"].items():
                self.known[name] = self.issued.flights[name].at(minutes_of(time))
        self._delays = {
            fact["flight"]: fact["minutes"]
            for fact in self.facts["delay"]
            if fact["flight"] not in self.cancelled
        }
        self._slots = {fact["flight"]: fact for fact in self.facts["slot"]}

    def told(self, name: str) -> Flight | None:
        """A flight as it was issued, or else as published. None if it was not to be flown."""
        flight = (self.issued.flights if self.issued else self.schedule.flights).get(name)
        return flight if flight and flight.aircraft else None

    def delayed_until(self, name: str) -> int:
        """0 if no incident delays the flight."""
        delayed = (own for own in self._with_first_leg(name) if own in self._delays)
        return max((self.known[own].departure + self._delays[own] for own in delayed), default=0)

    def slot_opens(self, name: str) -> int:
        return max(self._slot_times(name, "earliest"), default=0)

    def slot_closes(self, name: str) -> int | None:
        return min(self._slot_times(name, "latest"), default=None)

    def held_until(self, name: str) -> int:
        """The earliest departure by the flight's delay, its slot and a late shuttle; or 0."""
        return max(
            self.delayed_until(name), self.slot_opens(name), self._shuttle_waits.get(name, 0)
        )

    def notified_departure(self, name: str) -> int:
        """A flight leaves before the time that people know, or after all, only with notice."""
        told = self.told(name) if self.issued else self.known[name]
        notified = self.now + self.schedule.notice
        return min(told.departure, notified) if told else notified

    def connection_minutes(self, before: Flight, onward: Flight) -> int:
        if self.schedule.through.get(onward.id) == before.id and before.id not in self.diverted:
            return 0
        return self.schedule.airport(before.destination).connection_minutes

    def flying_minutes(self, flight: Flight) -> int | None:
        """What the distances give for a flight's route and model. None if they give nothing."""
        aircraft = self.schedule.aircraft.get(flight.aircraft or "")
        own = aircraft and self.schedule.model_minutes.get((aircraft.model, *flight.route))
        return own or (self.routes[flight.route].minutes if flight.route in self.routes else None)

    @cached_property
    def routes(self) -> dict[tuple[str, str], Route]:
        """The schedule's, and those to and from the airport of each diversion."""
        routes = dict(self.schedule.routes)
        for fact in self.facts["divert"]:
            planned, airport = self.known[fact["flight"]], fact["airport"]
            closed = Route(
                None, routes[planned.route].kind if planned.route in routes else KINDS[0]
            )
            routes.setdefault((planned.origin, airport), closed)
            minutes, kind = routes.get((airport, planned.destination), closed)
            routes[airport, planned.destination] = Route(minutes or fact["onward_minutes"], kind)
        return routes

    @cached_property
    def route_openings(self) -> dict[tuple[str, str], int]:
        """An earlier created flight would be a copy of one that is delayed or cancelled."""
        held = [f["flight"] for f in self.facts["delay"] if f["minutes"] and not f["allows_copy"]]
        held += [own for own in self._slots if self.held_until(own) > self.known[own].departure]
        struck = [own["flight"] for own in self.facts["cancel"] if not own["allows_copy"]]
        struck += [pin["flight"] for pin in self.facts["pin"] if not pin["is_flown"]]
        times = [(self.held_until(name), name) for name in held if name not in self.past]
        times += [(self.known[name].departure + RELIEF_WAIT, name) for name in struck]
        return {
            self.known[name].route: time
            for time, name in sorted(times)
            if self.schedule.terms(name).ticket is None
        }

    @cached_property
    def past(self) -> dict[str, Flight]:
        """The flights that have left, as they were flown."""
        waits: dict[str, int] = {}

        def held_until(name: str) -> int:
            return max(self.held_until(name), waits.get(name, 0))

        replay = Replay(self.schedule, self.facts, self.start, held_until)
        flights = [(known, self.told(name)) for name, known in self.known.items()]
        while True:
            gone = replay.flights_gone(flights)
            longer = [(time, name) for name, time in self._crew_waits(gone, replay.seen)]
            if not (longer := [(time, name) for time, name in longer if time > held_until(name)]):
                return gone
            waits |= {name: time for time, name in sorted(longer)}

    @property
    def has_begun(self) -> bool:
        """Whether the day has begun. Until then no crew has reported, and all can be told."""
        return self._has_present or bool(self.past)

    @cached_property
    def told_rosters(self) -> Mapping[str, Sequence[Assignment]]:
        """The rosters that crews know: as issued, or else as published."""
        if self.issued and self.issued.rosters is not None:
            return self.issued.rosters
        return self.schedule.crewing.rosters if self.schedule.crewing else {}

    def is_off(self, name: str) -> bool:
        """Whether a flight that has not left no longer can: it is struck, or has been replaced."""
        skips = self.schedule.skips
        legs = {name, *skips.get(name, ())}
        rivals = legs | {direct for direct, own in skips.items() if not legs.isdisjoint(own)}
        return not legs.isdisjoint(self.cancelled) or any(own in self.past for own in rivals)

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

    @cached_property
    def _shuttle_waits(self) -> dict[str, int]:
        """When a shuttle is ready for each trip that follows a late one."""
        schedule, waits = self.schedule, dict[str, int]()
        left, landed = (
            {fact["flight"]: minutes_of(fact["time"]) for fact in self.facts[kind]}
            for kind in ("departure", "arrival")
        )
        for name, rotation in schedule.rotations.items():
            trips = [own for own in rotation if own.id not in self.cancelled]
            for before, trip in pairwise(trips if schedule.aircraft[name].is_surface else ()):
                due = max(before.departure, self.delayed_until(before.id), waits.get(before.id, 0))
                arrival = landed.get(before.id) or left.get(before.id, due) + before.minutes
                if arrival > before.arrival:
                    waits[trip.id] = arrival + schedule.ground_minutes(trip, before)
        return waits

    def _crew_waits(self, gone: Mapping[str, Flight], seen: set[str]) -> Iterator[tuple[str, int]]:
        """The flights that waited for crews: not those seen, or their aircraft's earlier ones."""
        if not (self.schedule.crewing and gone):
            return
        sightings = sorted((gone[name] for name in seen & gone.keys()), key=lambda f: f.departure)
        last_seen = {flight.aircraft: flight.departure for flight in sightings}
        for told in self._told_tours:
            for name, time in crew_waits(self.schedule.crewing.rules, told, gone, self.start):
                flight = gone.get(name)
                if flight and last_seen.get(flight.aircraft, 0) < flight.departure < time:
                    yield name, time

    @cached_property
    def _told_tours(self) -> list[list[Flight]]:
        """Each crew's flights as it knows them. Those that are struck have no aircraft."""
        flights = {
            name: (name not in self.cancelled and self.told(name)) or known._replace(aircraft=None)
            for name, known in self.known.items()
        }
        rosters = self.told_rosters.values()
        tours = ([flights[name] for name, _ in own if name in flights] for own in rosters)
        return [tour for tour in tours if tour]

    def _taken(self, legs: Sequence[Leg]) -> Iterator[Leg]:
        """Up to a flight that has not left, or left before its passengers were there."""
        before = None
        for leg in legs:
            if (flight := self.past.get(leg[0])) is None:
                return
            if before and (
                flight.origin != before.destination
                or flight.departure < before.arrival + self.connection_minutes(before, flight)
            ):
                return
            yield leg
            before = flight

    def _with_first_leg(self, name: str) -> tuple[str, ...]:
        """A direct flight is bound by the delay and the slot of the first leg that it replaces."""
        return name, *self.schedule.skips.get(name, ())[:1]

    def _slot_times(self, name: str, end: str) -> list[int]:
        slots = (self._slots[own] for own in self._with_first_leg(name) if own in self._slots)
        return [minutes_of(slot[end]) for slot in slots if slot[end]]
