"""The numbers that a network gives to a problem's flights, aircraft, airports and minutes."""

from domains.air.model.network import NONE
from domains.air.problem.entities import DAY, Flight, Key
from domains.air.problem.problem import Problem


class Numbering:
    """A problem's flights, aircraft and airports, in the order of their numbers."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        timed = map(self._at_its_usual_time, problem.known_flights)
        self.flights = sorted(timed, key=lambda flight: flight.departure)
        """The flights as they have left, or else at their first time from the published one on."""
        self.aircraft = list(problem.aircraft.values())
        self.airports = list(problem.airports)
        self.flight_numbers = {flight.key: n for n, flight in enumerate(self.flights)}
        self.aircraft_numbers = {aircraft.id: n for n, aircraft in enumerate(self.aircraft)}
        self.airport_numbers = {code: n for n, code in enumerate(self.airports)}
        families = dict.fromkeys(aircraft.family for aircraft in self.aircraft)
        self.family_numbers = {family: n for n, family in enumerate(families)}
        self.first_day = min([problem.start // DAY, *(key.day for key in problem.known_flights)])
        self.zero = self.first_day * DAY
        """The problem's time of the network's minute 0."""

    def number_of(self, key: Key | None) -> int:
        return self.flight_numbers[key] if key else NONE

    def _at_its_usual_time(self, key: Key) -> Flight:
        problem, flight = self.problem, self.problem.known_flights[key]
        if problem.is_off(key):
            return flight
        if key in problem.past:
            return problem.past[key]
        departure = problem.earliest_departure(key)
        return flight.leaving_at(departure) if departure > flight.departure else flight
