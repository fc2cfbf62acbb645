"""The verdict on an airline's plan: its violations, or else its cost."""

from collections.abc import Iterator

from checkers.airline.cost import breakdown
from checkers.airline.plan import Plan
from checkers.airline.rules import aircraft, airports, flights, passengers, pins, trips
from checkers.airline.schedule import Row, Schedule
from checkers.airline.situation import Situation
from recovery.verdict import Verdict, Violation

RULEBOOK = flights, aircraft, airports, passengers, trips, pins
FOREIGN = {
    *("flight_missing", "flight_duplicate", "flight_route", "unknown_aircraft", "passenger_count"),
    *("itinerary_unknown", "unknown_flight", "cancelled_flight_used", "itinerary_origin"),
    *("itinerary_continuity", "unknown_route"),
}
"""The rules that no news can make a plan break."""
_CALM: Row = {"now": None, "facts": [], "issued": None, "first_issued": {}}


def check(schedule: Schedule, situation: Row, plan: Row, objective: str) -> Verdict:
    day, given = Situation(schedule, situation), Plan(schedule, plan)
    if found := [violation for rules in RULEBOOK for violation in rules.violations(day, given)]:
        return Verdict(violations=found)
    return Verdict(breakdown=breakdown(day, given, objective))


def misfits(schedule: Schedule, plan: Row) -> Iterator[Violation]:
    """The violations which show that a plan was never made for this schedule."""
    day, given = Situation(schedule, _CALM), Plan(schedule, plan)
    for rules in flights, passengers, trips:
        yield from (found for found in rules.violations(day, given) if found.rule in FOREIGN)
