"""The rules of a plan. Each yields its violations."""

from checkers.roadef.plan import Plan
from checkers.roadef.rules import aircraft, airports, flights, journeys, passengers
from recovery.verdict import Violation


def violations(plan: Plan) -> list[Violation]:
    return [
        *flights.violations(plan),
        *aircraft.violations(plan),
        *airports.violations(plan),
        *passengers.violations(plan),
        *journeys.violations(plan),
    ]
