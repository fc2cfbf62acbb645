"""A valid plan as departures, and the words for its flights and times."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from domains.air.model.instance import AirInstance
from domains.air.problem.airport_use import AirportUse
from domains.air.problem.entities import Flight, Key
from domains.air.problem.facts import Diversion, Fact
from domains.air.problem.plan import Plan
from domains.air.problem.plan_view import PlanView
from domains.air.problem.problem import Problem
from domains.air.problem.zones import moment_of
from domains.air.review.crew_view import CrewView
from recovery.plan.causes import Event
from recovery.plan.explanation import sentence
from recovery.plan.roots import Lead
from recovery.plugins import PlanData
from recovery.text.clock import format_duration

GROUNDED = "out of service"


class Link(NamedTuple):
    """What there is to say of one flight in a chain of causes."""

    lines: list[str]
    onward: Key | None = None
    """The flight whose own story goes on from there."""
    remark: str = ""
    """The cause in a few words, to end an order."""
    leads: Sequence[Lead] = ()
    """What that follows from."""


@dataclass(eq=False, kw_only=True)
class Departure(Event):
    flight: Flight
    timeline: "Timeline"

    @property
    def name(self) -> str:
        return self.timeline.name(self.flight.key)

    @property
    def clock(self) -> str:
        return self.timeline.clock(self.time, self.flight.origin)

    @property
    def leaving(self) -> str:
        return f"{self.name} leaves {station(self.flight.origin)} at {self.clock}"

    def opening(self) -> str:
        return sentence(f"{self.leaving}, {minutes(self.delay)} late")

    def unforced(self, possible: int) -> str:
        sooner = minutes(self.time - possible)
        return f"Nothing forces the last {sooner} of the delay of {self.name}."


class Timeline:
    def __init__(self, instance: AirInstance, plan: PlanData) -> None:
        typed = instance.plan_in(plan)
        self.problem = _with_diversions_of(typed, instance.problem)
        self.plan = PlanView(self.problem, typed)
        self.names, flown = self.plan.names, self.plan.flown
        self.use = AirportUse(self.problem, flown.values())
        day, is_issued = instance.compiler.crew_day, plan is instance.issued
        self.is_issued = is_issued
        self.crews = CrewView(day, self.plan, typed.rosters, is_issued=is_issued) if day else None
        self.cancelled = [
            flight
            for key, flight in self.problem.flights.items()
            if key not in flown and key not in self.plan.skipped
        ]
        self.departures = {
            key: Departure(
                who=self.label(key),
                time=flight.departure,
                due=self.problem.known_flights.get(key, flight).departure,
                flight=flight,
                timeline=self,
            )
            for key, flight in self.plan.flown.items()
        }

    @cached_property
    def ahead(self) -> list[Departure]:
        """The airline's own flights that have yet to leave, and are not as published."""
        problem = self.problem
        return [
            own
            for key, own in self.departures.items()
            if own.flight != problem.flights.get(key)
            and not (key in problem.past or problem.is_partners(key))
        ]

    @cached_property
    def inbound(self) -> dict[Key, Flight]:
        """For each flight, the one that brings its aircraft."""
        return _flights_before(self.plan.rotations.values())

    @cached_property
    def planned_inbound(self) -> dict[Key, Flight]:
        return _flights_before(self.problem.rotations.values())

    @cached_property
    def onward(self) -> dict[Key, Flight]:
        """For each flight, its aircraft's next."""
        return {before.key: self.plan.flown[key] for key, before in self.inbound.items()}

    @cached_property
    def connecting(self) -> dict[Key, Counter[Key]]:
        """Each flight's passengers who change, by the flight that brings them."""
        connecting = defaultdict[Key, Counter[Key]](Counter)
        for party in self.plan.parties:
            for feeder, onward in pairwise(party.legs):
                connecting[onward.key][feeder.key] += party.passengers
        return connecting

    @cached_property
    def relieved(self) -> dict[Key, Counter[Key]]:
        """Each flight's re-booked passengers, by the booked flight that fails them."""
        relieved, diverted = defaultdict[Key, Counter[Key]](Counter), self.problem.diversions
        for party, itinerary, planned, taken in self.plan.journeys:
            if party.legs == itinerary.legs:
                continue
            keys = [flight.key for flight in taken]
            if left := [f.key for f in planned if f.key not in keys or f.key in diverted]:
                lost = next((key for key in left if key not in self.plan.flown), left[0])
                for key in keys:
                    relieved[key][lost] += party.passengers
        return relieved

    @cached_property
    def issued_legs(self) -> set[Key]:
        """The flights on which the issued plan has passengers."""
        parties = self.problem.issued.parties if self.problem.issued else ()
        return {leg.key for party in parties for leg in party.legs}

    def downtimes(self, aircraft: str) -> Iterator[tuple[str, int, int]]:
        """The periods in which an aircraft does not fly, each with its state."""
        for start, end in self.problem.outages.get(aircraft, ()):
            yield GROUNDED, start, end
        for _, start, end in self.plan.services[aircraft].values():
            yield "in maintenance", start, end

    def label(self, key: Key) -> str:
        """A flight's name as a flag takes it."""
        return self.names.label(key)

    def name(self, key: Key) -> str:
        return self.names.in_sentence(key)

    def clock(self, time: int, airport: str) -> str:
        """The airport's own time. `01:00+1` is on the day after the window opens."""
        zone = self.names.zones.shown_in(airport)
        moment = moment_of(time, zone)
        days = (moment.date() - moment_of(self.problem.opening, zone).date()).days
        return f"{moment:%H:%M}" + f"{days:+}" * bool(days)

    def period(self, start: int, end: int, airport: str) -> str:
        return f"from {self.clock(start, airport)} {self.until(end, airport)}"

    def until(self, end: int, airport: str) -> str:
        """An incident with no end is given the window's, or the next whole hour: no real time."""
        if self.problem.end <= end <= (self.problem.end // 60 + 1) * 60:
            return "for the rest of the window"
        return f"until {self.clock(end, airport)}"


def _with_diversions_of(plan: Plan, problem: Problem) -> Problem:
    """An issued plan gave its orders for the diversions that it knew, which may have changed."""
    known = problem.known_flights
    flown = (flight for flight in plan.flights if flight.aircraft and flight.key in known)
    diverted = {own.key: own for own in flown if own.destination != known[own.key].destination}
    landings = {key: flight.destination for key, flight in diverted.items()}
    if landings == {key: own.airport for key, own in problem.diversions.items()}:
        return problem
    facts: list[Fact] = [fact for fact in problem.facts if not isinstance(fact, Diversion)]
    facts += [Diversion(key, own.destination, own.arrival, 0) for key, own in diverted.items()]
    return replace(problem, facts=facts)


def _flights_before(rotations: Iterable[Sequence[Flight]]) -> dict[Key, Flight]:
    return {later.key: earlier for own in rotations for earlier, later in pairwise(own)}


def tail(aircraft: str | None) -> str:
    """An aircraft in a sentence, where a bare number would read as a count."""
    return f"aircraft {aircraft}" if f"{aircraft}".isdigit() else f"{aircraft}"


def station(airport: str) -> str:
    """An airport in a sentence, where a bare number would read as a count or a time."""
    return f"airport {airport}" if airport.isdigit() else airport


def minutes(count: int) -> str:
    return format_duration(60 * count)
