"""The verdict on an airline's plan: its violations, or else its cost."""

from collections.abc import Iterator

from checkers.airline.costs.total import breakdown
from checkers.airline.crews.tours import Tour, standings, tour_of
from checkers.airline.plan import Plan
from checkers.airline.rules import (
    aircraft,
    airports,
    created,
    crews,
    duties,
    flights,
    maintenance,
    passengers,
    pins,
    stands,
    through,
    trips,
)
from checkers.airline.schedule import Row, Schedule
from checkers.airline.situation import Situation
from recovery.verdict import Verdict, Violation

RULEBOOK = (
    flights,
    created,
    through,
    aircraft,
    maintenance,
    airports,
    stands,
    passengers,
    trips,
    pins,
)
FOREIGN = {
    *("flight_missing", "flight_duplicate", "flight_route", "unknown_aircraft", "passenger_count"),
    *("itinerary_unknown", "unknown_flight", "cancelled_flight_used", "itinerary_origin"),
    *("itinerary_continuity", "unknown_route"),
}
"""The rules that no news can make a plan break."""


def check(schedule: Schedule, situation: Row, plan: Row, objective: str) -> Verdict:
    return verdict_on(Situation(schedule, situation), Plan(schedule, plan), objective)


def verdict_on(day: Situation, given: Plan, objective: str) -> Verdict:
    found = [violation for rules in RULEBOOK for violation in rules.violations(day, given)]
    tours: list[Tour] = []
    if crewing := day.schedule.crewing:
        rosters = day.told_rosters if given.rosters is None else given.rosters
        tours = [
            tour_of(day, own, rosters.get(own.crew.id, ()), given.flown)
            for own in standings(day, crewing)
        ]
        found += crews.violations(day, given, crewing, tours)
        found += (violation for tour in tours for violation in duties.violations(day, tour))
    if found:
        return Verdict(violations=found)
    return Verdict(breakdown=breakdown(day, given, objective, tours))


def misfits(schedule: Schedule, plan: Row) -> Iterator[Violation]:
    """The violations which show that a plan was never made for this schedule."""
    given = Plan(schedule, plan)
    facts = list(_possible_diversions(schedule, given))
    day = Situation(schedule, {"now": None, "facts": facts, "issued": None, "first_issued": {}})
    for rules in flights, created, passengers, trips:
        yield from (found for found in rules.violations(day, given) if found.rule in FOREIGN)


def _possible_diversions(schedule: Schedule, plan: Plan) -> Iterator[Row]:
    """The news that would explain why a flight has another destination."""
    for name, flight in plan.flown.items():
        if (planned := schedule.planned(name)) and planned.destination != flight.destination:
            landing = {"airport": flight.destination, "arrival": None}
            yield {"kind": "divert", "flight": name, **landing, "onward_minutes": flight.minutes}
