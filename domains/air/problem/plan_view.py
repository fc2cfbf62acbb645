"""A plan set beside its problem: what each aircraft flies, and how each party travels."""

from collections import Counter
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

from domains.air.problem.entities import UNLIMITED, Aircraft, Flight, Itinerary, Key, Visit
from domains.air.problem.maintenance import earliest_visits
from domains.air.problem.plan import Party, Plan
from domains.air.problem.problem import Problem
from domains.air.problem.published import by_aircraft


class Journey(NamedTuple):
    """How one party travels in a plan, beside what it booked."""

    party: Party
    itinerary: Itinerary
    planned: list[Flight]
    """The itinerary's flights, as published."""
    taken: list[Flight]
    """The party's flights, at their new times."""

    @property
    def is_delivered(self) -> bool:
        return bool(self.taken) and self.taken[-1].destination == self.planned[-1].destination

    @property
    def delay(self) -> int:
        return max(0, self.taken[-1].arrival - self.planned[-1].arrival)


class Service(NamedTuple):
    """One maintenance of an aircraft, where and when a plan has it."""

    airport: str
    start: int
    end: int


class MovedService(NamedTuple):
    """A maintenance that a plan does at another time or place than the published one."""

    aircraft: str
    planned: Service | None
    """The first room in the published rotation, if that has any."""
    new: Service


class PlanView:
    """A plan beside its problem. What makes no sense is left out, so an invalid plan shows too."""

    def __init__(self, problem: Problem, plan: Plan) -> None:
        self.problem, self.parties, self.names = problem, plan.parties, plan.names
        self.ferries, self._visits = plan.ferries, plan.visits
        self.flights: dict[Key, Flight] = {}
        """The plan's flights. Of two lines with one key, the first."""
        for flight in plan.flights:
            self.flights.setdefault(flight.key, flight)
        self.flown = {key: flight for key, flight in self.flights.items() if flight.aircraft}

    @cached_property
    def rotations(self) -> dict[str, list[Flight]]:
        """Each aircraft's flights, by departure."""
        rotations = by_aircraft(self.flown.values())
        return {name: rotations.get(name, []) for name in self.problem.aircraft}

    @cached_property
    def journeys(self) -> list[Journey]:
        published, flown, found = self.problem.flights, self.flown, []
        for party in self.parties:
            itinerary = self.problem.itineraries.get(party.booking)
            taken = [flown[key] for key, _ in party.legs if key in flown]
            if itinerary and len(taken) == len(party.legs):
                planned = [published[key] for key, _ in itinerary.legs]
                found.append(Journey(party, itinerary, planned, taken))
        return found

    @cached_property
    def skipped(self) -> dict[Key, Key]:
        """For each leg that a direct flight replaces, that flight."""
        flown = (own for key, own in self.problem.skips.items() if key in self.flown)
        return {leg: direct for *legs, direct in flown if direct for leg in legs}

    @cached_property
    def on_board(self) -> Counter[Key]:
        passengers = Counter[Key]()
        for party in self.parties:
            for key, _ in party.legs:
                passengers[key] += party.passengers
        return passengers

    @cached_property
    def spilled(self) -> Counter[Key]:
        """The passengers who leave each flight because its new aircraft has too few seats."""
        problem, seats = self.problem, dict[Key, int]()
        for key, flight in self.flown.items():
            aircraft = problem.aircraft.get(flight.aircraft or "")
            is_swapped = problem.flights.get(key, flight).aircraft != flight.aircraft
            if is_swapped and aircraft and UNLIMITED not in aircraft.seats:
                seats[key] = sum(aircraft.seats)
        booked, staying = Counter[Key](), Counter[Key]()
        for party, itinerary, _, taken in self.journeys if seats else ():
            for key in (leg.key for leg in itinerary.legs if leg.key in seats):
                booked[key] += party.passengers
                staying[key] += party.passengers * (self.flown[key] in taken)
        return +Counter({key: booked[key] - max(seats[key], staying[key]) for key in booked})

    @cached_property
    def services(self) -> dict[str, dict[int, Service]]:
        """Each aircraft's fixed maintenance and the plan's visits, by their place among its own."""
        services = {
            name: {
                place: Service(slot.airports[0], slot.start, slot.end)
                for place, slot in enumerate(aircraft.maintenance)
                if slot.is_fixed and place not in self.problem.deferred.get(name, ())
            }
            for name, aircraft in self.problem.aircraft.items()
        }
        for visit in self._visits:
            aircraft = self.problem.aircraft.get(visit.aircraft)
            if aircraft and visit.slot < len(aircraft.maintenance):
                services[visit.aircraft][visit.slot] = _service(aircraft, visit)
        return services

    @cached_property
    def moved_services(self) -> list[MovedService]:
        """The visits that are not where and when the published rotation first has room."""
        moved = []
        for name in dict.fromkeys(visit.aircraft for visit in self._visits):
            if aircraft := self.problem.aircraft.get(name):
                slots = dict(enumerate(aircraft.maintenance))
                visits = earliest_visits(aircraft, slots, self.problem.rotations.get(name, ()))
                planned = {visit.slot: _service(aircraft, visit) for visit in visits}
                moved += [
                    MovedService(name, planned.get(place), service)
                    for place, service in self.services[name].items()
                    if not slots[place].is_fixed and service != planned.get(place)
                ]
        return moved

    def is_created(self, key: Key) -> bool:
        """Whether a flight is an extra flight or a ferry."""
        return key not in self.problem.flights and key not in self.problem.directs

    def planned(self, key: Key) -> Flight | None:
        """A published or direct flight as the schedule has it."""
        return self.problem.flights.get(key) or self.problem.directs.get(key)

    def states(self, flight: Flight) -> list[str]:
        """How a flight differs from the published one, or that it is skipped, direct or a ferry."""
        key = flight.key
        if key in self.skipped and not flight.aircraft:
            return ["skipped"]
        if key in self.ferries and flight.aircraft:
            return ["ferry"]
        return ["direct"] * (key in self.problem.directs) + states_of(self.planned(key), flight)


def _service(aircraft: Aircraft, visit: Visit) -> Service:
    end = visit.start + aircraft.maintenance[visit.slot].duration
    return Service(visit.airport, visit.start, end)


def position_after(aircraft: Aircraft, flights: Sequence[Flight]) -> str:
    return flights[-1].destination if flights else aircraft.origin


def states_of(published: Flight | None, flight: Flight) -> list[str]:
    """How a plan's flight differs from the published one: none of these if it does not."""
    if published is None or flight.aircraft is None:
        return ["created" if flight.aircraft else "cancelled"]
    differences = {
        "diverted": flight.destination != published.destination,
        "delayed": flight.departure > published.departure,
        "early": flight.departure < published.departure,
        "swapped": flight.aircraft != published.aircraft,
    }
    return [state for state, holds in differences.items() if holds]
