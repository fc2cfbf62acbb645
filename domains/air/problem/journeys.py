"""A plan set beside its problem: what each aircraft flies, and how each party travels."""

from functools import cached_property
from typing import NamedTuple

from domains.air.problem.entities import Aircraft, Flight, Itinerary, Key
from domains.air.problem.plan import Party, Plan
from domains.air.problem.problem import Problem


class Journey(NamedTuple):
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


class PlanView:
    """It leaves out what makes no sense, so that an invalid plan can be shown too."""

    def __init__(self, problem: Problem, plan: Plan) -> None:
        self.problem, self.parties, self.names = problem, plan.parties, plan.names
        self.flights: dict[Key, Flight] = {}
        """Of two lines with one key, the first."""
        for flight in plan.flights:
            self.flights.setdefault(flight.key, flight)
        self.flown = {key: flight for key, flight in self.flights.items() if flight.aircraft}

    @cached_property
    def rotations(self) -> dict[str, list[Flight]]:
        """Each aircraft's flights, by departure."""
        rotations: dict[str, list[Flight]] = {name: [] for name in self.problem.aircraft}
        for flight in sorted(self.flown.values(), key=lambda flight: flight.departure):
            if flight.aircraft in rotations:
                rotations[flight.aircraft].append(flight)
        return rotations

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


def position_after(aircraft: Aircraft, flights: list[Flight]) -> str:
    return flights[-1].destination if flights else aircraft.origin


def states_of(published: Flight | None, flight: Flight) -> list[str]:
    """How a plan's flight differs from the published one: none of these if it does not."""
    if published is None or flight.aircraft is None:
        return ["created" if flight.aircraft else "cancelled"]
    is_delayed = flight.departure > published.departure
    return ["delayed"] * is_delayed + ["swapped"] * (flight.aircraft != published.aircraft)
