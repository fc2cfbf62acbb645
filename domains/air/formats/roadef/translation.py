"""Between what the official checker reads and our problem."""

from collections.abc import Iterator
from itertools import count
from typing import Any, cast

from checkers.roadef import Line, Solution
from checkers.roadef import problem as official
from domains.air.formats.roadef.names import RoadefNames, flight_names
from domains.air.problem.entities import (
    Aircraft,
    Flight,
    Itinerary,
    Key,
    Leg,
    Maintenance,
    Route,
    Wanted,
)
from domains.air.problem.facts import Cancellation, CapacityCut, Delay, Incident, Outage
from domains.air.problem.hourly import airport_with, reduced_limits, usual_limits
from domains.air.problem.plan import Party, Plan
from domains.air.problem.prices import CHALLENGE, Prices
from domains.air.problem.problem import Problem

OUTBOUND, INBOUND = "A", "R"
FIRST_CREATED_NUMBER = 20_000
_PRICES = {
    **{name: name for name in ("delay", "cancel_outbound", "cancel_inbound", "downgrade")},
    **{"wrong_family": "wrong_family", "wrong_model": "wrong_model"},
    **{"wrong_configuration": "wrong_seats", "alpha": "operations_weight"},
    **{"beta": "passengers_weight", "gamma": "positions_weight"},
}
"""Our name for each of the challenge's."""


def problem_of(given: official.Problem) -> Problem:
    """The schedule and its incidents, each meaning what it says."""
    flights = {flight.key: flight for flight in map(_flight, given.flights.values())}
    prices: dict[str, Any] = {
        ours: getattr(given.prices, theirs) for theirs, ours in _PRICES.items()
    }
    return Problem(
        opening=given.start,
        end=given.end,
        prices=Prices(**prices, currency=""),
        airports={code: airport_with(hours) for code, hours in given.airports.items()},
        routes={pair: Route(*route) for pair, route in given.routes.items()},
        flights=flights,
        aircraft={name: _aircraft(aircraft) for name, aircraft in given.aircraft.items()},
        itineraries={
            number: Itinerary(number, kind == INBOUND, price, passengers, _legs(legs))
            for number, kind, price, passengers, legs in given.itineraries.values()
        },
        positions={code: list(map(Wanted._make, own)) for code, own in given.positions.items()},
        names=RoadefNames.of(flights.values()),
        highest_number=max([FIRST_CREATED_NUMBER - 1, *given.numbers]),
        objective=CHALLENGE,
        allows_ferries=False,
        facts=list(_incidents(given)),
    )


def official_problem(problem: Problem) -> official.Problem:
    """The same day as the challenge would have it. Pins and observations have no place there."""
    prices = {theirs: getattr(problem.prices, ours) for theirs, ours in _PRICES.items()}
    return official.Problem(
        start=problem.start,
        end=problem.end,
        prices=official.Prices(**prices),
        airports={
            code: list(map(official.Limits._make, usual_limits(problem, code)))
            for code in problem.airports
        },
        routes={
            pair: official.Route(minutes, kind)
            for pair, (minutes, kind) in problem.routes.items()
            if minutes is not None
        },
        numbers=frozenset(key.number for key in problem.flights),
        flights={(own := _official_flight(f)).key: own for f in problem.flights.values()},
        aircraft={name: _official_aircraft(own) for name, own in problem.aircraft.items()},
        itineraries={
            number: official.Itinerary(
                number, trip_type(own), own.fare, own.passengers, _official_legs(own.legs)
            )
            for number, own in problem.itineraries.items()
        },
        positions={
            c: list(map(official.Wanted._make, own)) for c, own in problem.positions.items()
        },
        delays={official.Key(*key): minutes for key, minutes in problem.delays.items()},
        cancellations=frozenset(official.Key(*key) for key in problem.cancellations),
        outages={n: list(map(official.Outage._make, own)) for n, own in problem.outages.items()},
        reduced_limits={at: official.Limits(*own) for at, own in reduced_limits(problem).items()},
    )


def plan_of(problem: Problem, solution: Solution) -> Plan:
    flights = list(map(_flight, solution.flights))
    created = flight_names(flight for flight in flights if flight.key not in problem.known_flights)
    parties = [
        Party(line.id, line.passengers, _legs(line.legs), line.marked_cancelled, line.place)
        for line in solution.lines
    ]
    return Plan(flights, parties, problem.names.with_flights(created), solution.notes)


def official_solution(problem: Problem, plan: Plan) -> Solution:
    """Every booking of the plan is one of the problem's."""
    lines = [
        Line(
            number, trip_type(own), own.fare, passengers, _official_legs(legs), is_lost, False, line
        )
        for number, passengers, legs, is_lost, line in plan.parties
        for own in [problem.itineraries[number]]
    ]
    return Solution(list(map(_official_flight, plan.flights)), lines, plan.notes)


def trip_type(itinerary: Itinerary) -> str:
    return INBOUND if itinerary.is_inbound else OUTBOUND


def _incidents(given: official.Problem) -> Iterator[Incident]:
    yield from (Delay(Key(*key), minutes) for key, minutes in given.delays.items())
    yield from (Cancellation(Key(*key)) for key in sorted(given.cancellations))
    for name, outages in given.outages.items():
        yield from (Outage(name, *outage) for outage in outages)
    reduced = given.reduced_limits
    for (code, first), limits in reduced.items():
        if reduced.get((code, first - 1)) != limits:
            end = next(hour for hour in count(first) if reduced.get((code, hour)) != limits)
            yield CapacityCut(code, 60 * first, 60 * end, *limits)


def _flight(flight: official.Flight) -> Flight:
    return Flight(Key(*flight.key), *flight[1:])


def _official_flight(flight: Flight) -> official.Flight:
    return official.Flight(official.Key(*flight.key), *flight[1:])


def _legs(legs: tuple[official.Leg, ...]) -> tuple[Leg, ...]:
    """The checker's legs as ours. They have the same fields, and to copy them would be slow."""
    return cast(tuple[Leg, ...], legs)


def _official_legs(legs: tuple[Leg, ...]) -> tuple[official.Leg, ...]:
    return cast(tuple[official.Leg, ...], legs)


def _aircraft(given: official.Aircraft) -> Aircraft:
    due = tuple(
        Maintenance((airport,), start, end, end - start, minutes)
        for airport, start, end, minutes in filter(None, [given.maintenance])
    )
    return Aircraft(*given[:9], due, is_surface=given.family == official.SURFACE_FAMILY)


def _official_aircraft(own: Aircraft) -> official.Aircraft:
    due = (
        official.Maintenance(m.airports[0], m.start, m.end, m.flying_minutes)
        for m in own.maintenance
    )
    plane = official.Aircraft(*own[:9], next(due, None))
    return plane._replace(family=official.SURFACE_FAMILY) if own.is_surface else plane
