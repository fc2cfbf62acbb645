"""A solution set beside its problem: what each aircraft flies, and how each passenger travels."""

from typing import NamedTuple

from checkers.roadef.problem import CONNECTION_MINUTES as CONNECTION_MINUTES
from checkers.roadef.problem import SURFACE_FAMILY, Aircraft, Flight, Itinerary, Key, Leg, Problem
from checkers.roadef.solution import Line, Solution


class Journey(NamedTuple):
    """How the passengers of one line travel, beside their itinerary."""

    line: Line
    itinerary: Itinerary
    planned: list[Flight]
    """The itinerary's flights, at their planned times."""
    taken: list[Flight]
    """The line's flights, at their new times."""
    fixed: tuple[Leg, ...]
    """The legs boarded before the window. With any, the itinerary has started."""

    @property
    def is_delivered(self) -> bool:
        return bool(self.taken) and self.taken[-1].destination == self.planned[-1].destination

    @property
    def delay(self) -> int:
        return max(0, self.taken[-1].arrival - self.planned[-1].arrival)


class Plan:
    """Leaves out what makes no sense, so that one fault is reported once and not by every rule."""

    def __init__(self, problem: Problem, solution: Solution) -> None:
        self.problem, self.solution = problem, solution
        self.flights: dict[Key, Flight] = {}
        """The plan's flights. Of two lines with one key, the first."""
        for flight in solution.flights:
            self.flights.setdefault(flight.key, flight)
        self.flown = {key: flight for key, flight in self.flights.items() if flight.aircraft}
        self.rotations = self._rotations()
        """Each aircraft's flights, by departure."""
        self.journeys = [self._journey(line) for line in solution.lines if self._can_follow(line)]

    def is_surface(self, flight: Flight) -> bool:
        aircraft = self.problem.aircraft.get(flight.aircraft or "")
        return aircraft is not None and aircraft.family == SURFACE_FAMILY

    def _rotations(self) -> dict[str, list[Flight]]:
        rotations: dict[str, list[Flight]] = {name: [] for name in self.problem.aircraft}
        for flight in sorted(self.flown.values(), key=lambda flight: flight.departure):
            if flight.aircraft in rotations:
                rotations[flight.aircraft].append(flight)
        return rotations

    def _can_follow(self, line: Line) -> bool:
        is_known = line.id in self.problem.itineraries
        return is_known and all(leg.key in self.flown for leg in line.legs)

    def _journey(self, line: Line) -> Journey:
        itinerary = self.problem.itineraries[line.id]
        planned = [self.problem.flights[leg.key] for leg in itinerary.legs]
        taken = [self.flown[leg.key] for leg in line.legs]
        return Journey(line, itinerary, planned, taken, self.problem.boarded(itinerary))


def duration(flight: Flight) -> int:
    return flight.arrival - flight.departure


def position_after(aircraft: Aircraft, flights: list[Flight]) -> str:
    return flights[-1].destination if flights else aircraft.origin
