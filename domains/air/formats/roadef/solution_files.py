"""A plan as the two official files."""

from checkers.roadef.wording import clock, dated
from domains.air.formats.roadef.files import table_text
from domains.air.formats.roadef.names import legs_text
from domains.air.formats.roadef.translation import trip_type
from domains.air.problem.entities import DAY, Flight
from domains.air.problem.plan import Party, Plan
from domains.air.problem.problem import Problem


def solution_texts(problem: Problem, plan: Plan) -> dict[str, str]:
    return {
        "sol_rotations.csv": table_text(map(_flight_line, plan.flights)),
        "sol_itineraries.csv": table_text([_party_line(problem, party) for party in plan.parties]),
    }


def _flight_line(flight: Flight) -> str:
    number, day = flight.key
    times = f"{clock(flight.departure - day * DAY)} {clock(flight.arrival - day * DAY)}"
    route, aircraft = f"{flight.origin} {flight.destination}", flight.aircraft or "cancelled"
    return f"{number} {route} {times} {flight.previous} {dated(day)} {aircraft}"


def _party_line(problem: Problem, party: Party) -> str:
    itinerary = problem.itineraries[party.booking]
    line = f"{party.booking} {trip_type(itinerary)} {itinerary.fare} {party.passengers}"
    return line + (f" {legs_text(party.legs)}" if party.legs else "") + " cancelled" * party.is_lost
