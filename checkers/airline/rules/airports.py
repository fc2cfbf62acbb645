"""An airport's curfews, and its limits on departures and arrivals."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from checkers.airline.limits import Limits, Period, curfew_at, movements
from checkers.airline.plan import Plan
from checkers.airline.rules.wording import Violations, named, of_flight, span
from checkers.airline.schedule import SIDES, Flight
from checkers.airline.situation import Situation
from recovery.text.words import counted
from recovery.verdict import Violation

Movements = Sequence[tuple[int, Flight]]
"""Departures or arrivals: each one's time and flight."""


def violations(day: Situation, plan: Plan) -> Violations:
    flights = [flight for flight in plan.flown.values() if not day.schedule.is_surface(flight)]
    for side in SIDES:
        by_airport = defaultdict(list)
        for flight in flights:
            for airport, time in movements(flight, side):
                by_airport[airport].append((time, flight))
        for airport, own in by_airport.items():
            yield from _outside_curfews(day, airport, side, own)
            yield from _within_limits(day, airport, side, own)


def _outside_curfews(day: Situation, airport: str, side: str, own: Movements) -> Violations:
    schedule = day.schedule
    for row in (row for row in schedule.curfews.get(airport, ()) if row["applies_to"] == side):
        for time, flight in own:
            if flight.id not in day.past and (night := curfew_at(row, time)):
                verb = "leaves" if time == flight.departure else "lands at"
                moves = f"{verb} {airport} at {schedule.moment(time, airport)}"
                fault = f"{moves}, within its curfew {span(schedule, *night, airport)}"
                yield replace(of_flight("curfew", flight, fault), where=airport, when=time)


def _within_limits(day: Situation, airport: str, side: str, own: Movements) -> Violations:
    """Flights that have left count, but are alone no violation."""
    limits = Limits(day.schedule, airport, side, day.facts["capacity"])
    within = defaultdict[Period, list[str]](list)
    for time, flight in own if limits else ():
        for period in limits.at(time):
            within[period].append(flight.id)
    for (start, end, limit), flights in sorted(within.items()):
        if len(flights) > limit and not all(name in day.past for name in flights):
            numbers = ", ".join(name.partition("@")[0] for name in flights)
            when = span(day.schedule, start, end, airport)
            if end - start == 60:
                when = f"in the hour from {day.schedule.moment(start, airport)}"
            has = f"{airport} has {counted(len(flights), side[:-1])} ({numbers}) {when}"
            message = f"{has}, but allows {limit or 'none'}."
            yield Violation(f"airport_{side}", message, tuple(map(named, flights)), airport, start)
