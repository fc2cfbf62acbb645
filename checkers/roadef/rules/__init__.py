"""The rules of a plan. Each yields its violations.

The official checker does not enforce these, or only in part: flight_missing, flight_duplicate,
flight_duration, flight_early, surface_fixed, window_end, unknown_aircraft, created_number,
created_duration, created_date, created_before_window, maintenance_time, maintenance_date,
aircraft_outage, passenger_count, itinerary_unknown, itinerary_type, itinerary_price,
frozen_itinerary and past_boarding.
"""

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
