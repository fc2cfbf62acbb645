"""An airport's limits on departures and arrivals in each clock hour."""

from collections import defaultdict

from checkers.airline.plan import Plan
from checkers.airline.rules.wording import Violations, counted, named
from checkers.airline.situation import Situation
from recovery.verdict import Violation


def violations(day: Situation, plan: Plan) -> Violations:
    """Flights that have left take their slots, but are alone no violation."""
    movements = defaultdict(list)
    for flight in plan.flown.values():
        if not day.schedule.is_surface(flight):
            movements["departures", flight.origin, flight.departure // 60].append(flight.id)
            movements["arrivals", flight.destination, flight.arrival // 60].append(flight.id)
    for (side, airport, hour), flights in movements.items():
        limit = day.limit(airport, side, hour)
        if len(flights) > limit and not all(name in day.past for name in flights):
            numbers = ", ".join(name.partition("@")[0] for name in flights)
            message = (
                f"{airport} has {counted(len(flights), side[:-1])} ({numbers}) in the hour from "
                f"{day.schedule.moment(hour * 60, airport)}, but allows {limit or 'none'}."
            )
            yield Violation(
                f"airport_{side}", message, tuple(map(named, flights)), airport, hour * 60
            )
