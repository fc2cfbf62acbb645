"""What a schedule gains by its through flights, and by a diversion."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from domains.air.problem.entities import KINDS, Airport, Flight, Key, Route, Through
from domains.air.problem.facts import Diversion
from domains.air.problem.names import FlightName
from domains.air.problem.problem import Problem

DIRECT_SUFFIX = "-direct"


def with_through_flights(problem: Problem, legs: Iterable[tuple[Key, Key, bool]]) -> Problem:
    """The problem with through flights: two legs in a row, and whether the stop may be skipped."""
    through, directs, routes = [], dict[Key, Flight](), dict(problem.routes)
    names = dict[Key, FlightName]()
    for first_key, second_key, may_skip in legs:
        first, second = problem.flights[first_key], problem.flights[second_key]
        key = Key(problem.next_number + len(directs), first_key.day) if may_skip else None
        through.append(Through(first_key, second_key, key))
        if key:
            kinds = (routes[leg.origin, leg.destination].kind for leg in (first, second))
            longest = Route(None, max(kinds, key=KINDS.index))
            routes.setdefault((first.origin, second.destination), longest)
            arrival = first.arrival + second.duration
            directs[key] = first._replace(key=key, destination=second.destination, arrival=arrival)
            name = problem.names.directory.flights[first_key]
            names[key] = name._replace(name=name.name + DIRECT_SUFFIX)
    named = problem.names.with_flights(names)
    return replace(problem, through=through, directs=directs, routes=routes, names=named)


def with_diversions(problem: Problem, airports: Mapping[str, Airport]) -> Problem:
    """The problem with the way on from each diversion, and the present after their departures.

    `airports` are those of the diversions that the schedule does not have.
    """
    routes, now = dict(problem.routes), problem.now
    for diversion in problem.facts_of(Diversion):
        flight = problem.known_flights[diversion.key]  # an issued plan has it diverted already
        kind = routes.get((flight.origin, flight.destination), Route(None, KINDS[0])).kind
        routes.setdefault((flight.origin, diversion.airport), Route(None, kind))
        onward = routes.get((diversion.airport, flight.destination), Route(None, kind))
        routes[diversion.airport, flight.destination] = onward._replace(
            minutes=onward.minutes or diversion.onward_minutes
        )
        if diversion.key not in problem.observed:
            told = problem.expected(flight.key)[0]
            now = max(now or 0, told.departure + 1, problem.delayed_departure(flight.key) + 1)
    return replace(problem, airports={**airports, **problem.airports}, routes=routes, now=now)
