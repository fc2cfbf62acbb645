"""An airport's limits on departures and arrivals, per clock hour."""

from collections import defaultdict

from checkers.roadef.plan import Plan
from checkers.roadef.problem import Key, Limits, Problem
from checkers.roadef.rules.wording import Violations
from checkers.roadef.wording import moment, named
from recovery.text.words import counted
from recovery.verdict import Violation

Movements = dict[tuple[str, int], list[Key]]
"""The flights by airport and hour."""


def violations(plan: Plan) -> Violations:
    departures: Movements = defaultdict(list)
    arrivals: Movements = defaultdict(list)
    for flight in plan.flown.values():
        if not plan.is_surface(flight):
            departures[flight.origin, flight.departure // 60].append(flight.key)
            arrivals[flight.destination, flight.arrival // 60].append(flight.key)
    for (airport, hour), flights in departures.items():
        if (limits := _limits(plan.problem, airport, hour)) and len(flights) > limits.departures:
            yield _excess("departure", airport, hour, flights, limits.departures)
    for (airport, hour), flights in arrivals.items():
        if (limits := _limits(plan.problem, airport, hour)) and len(flights) > limits.arrivals:
            yield _excess("arrival", airport, hour, flights, limits.arrivals)


def _limits(problem: Problem, airport: str, hour: int) -> Limits | None:
    """An airport's limits. None for an unknown one, which breaks a rule of flights."""
    return problem.limits(airport, hour) if airport in problem.airports else None


def _excess(movement: str, airport: str, hour: int, flights: list[Key], limit: int) -> Violation:
    numbers = ", ".join(str(key.number) for key in flights)
    message = (
        f"{airport} has {counted(len(flights), movement)} ({numbers}) in the hour from "
        f"{moment(hour * 60)}, but allows {limit or 'none'}."
    )
    who = tuple(map(named, flights))
    return Violation(f"airport_{movement}s", message, who, airport, hour * 60)
