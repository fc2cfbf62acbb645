"""From anyone's plan to the methods' arrays."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from domains.air.model.compile import Compiler
from domains.air.model.network import BARRED, MAX_LEGS, NONE, OPEN
from domains.air.model.passengers import padded
from domains.air.model.solution import BOOKING, CREW_LEG, PLAN_FLIGHT, Solution
from domains.air.problem.crews.entities import Rosters
from domains.air.problem.entities import CABINS, Flight, Key
from domains.air.problem.plan import Plan
from recovery.kernels.jit import Records


def decode(compiler: Compiler, plan: Plan) -> Solution:
    """The plan may be older than the latest news, so what no longer fits is left out."""
    given = {flight.key: flight for flight in plan.flights}
    created = [flight for flight in given.values() if _can_be_created(compiler, flight)]
    rows = np.array([(*_row(compiler, f), f.key in plan.ferries) for f in created], PLAN_FLIGHT)
    flights = np.concatenate([_known(compiler, given), rows])
    numbers = {flight.key: n for n, flight in enumerate([*compiler.flights, *created])}
    bookings = np.array(list(_bookings(compiler, plan, numbers)), BOOKING)
    rosters = compiler.problem.told_rosters if plan.rosters is None else plan.rosters
    return Solution(flights, bookings, crew_legs(compiler, rosters, numbers))


def crew_legs(compiler: Compiler, rosters: Rosters, numbers: Mapping[Key, int]) -> Records:
    """The legs that have yet to leave."""
    problem = compiler.problem
    legs = [
        (crew, numbers[key], is_deadhead)
        for crew, name in enumerate(problem.crewing.crews if problem.crewing else ())
        for key, is_deadhead in rosters.get(name, ())
        if key in numbers and key not in problem.past
    ]
    return np.array(legs, CREW_LEG)


def _known(compiler: Compiler, given: Mapping[Key, Flight]) -> Records:
    """A published flight that the plan lacks, or that may not change, is as the network has it."""
    original = compiler.network.flights
    flights: Records = original[list(PLAN_FLIGHT.names or ())].astype(PLAN_FLIGHT)
    is_skipping = original["is_direct"] & (original["status"] == OPEN)
    flights["aircraft"][is_skipping | (original["status"] == BARRED)] = NONE
    for number in np.flatnonzero(original["status"] == OPEN).tolist():
        if flight := given.get(compiler.flights[number].key):
            flights["departure"][number] = flight.departure - compiler.zero
            if flight.key in compiler.problem.directs and flight.duration > 0:
                flights["duration"][number] = flight.duration
            flights["aircraft"][number] = compiler.aircraft_numbers.get(flight.aircraft or "", NONE)
    return flights


def _can_be_created(compiler: Compiler, flight: Flight) -> bool:
    problem = compiler.problem
    return (
        flight.key not in problem.known_flights
        and flight.aircraft in problem.aircraft
        and _minutes(compiler, flight) > 0
        and problem.start <= flight.departure <= problem.end
    )


def _row(compiler: Compiler, flight: Flight) -> tuple[int, ...]:
    """The fields of PLAN_FLIGHT but the last, in order."""
    return (
        compiler.airport_numbers[flight.origin],
        compiler.airport_numbers[flight.destination],
        flight.departure - compiler.zero,
        _minutes(compiler, flight),
        compiler.aircraft_numbers[flight.aircraft or ""],
    )


def _minutes(compiler: Compiler, flight: Flight) -> int:
    """0 if its aircraft cannot fly a created flight on the route."""
    model = compiler.problem.aircraft[flight.aircraft or ""].model
    return compiler.problem.flying_minutes(model, flight.origin, flight.destination) or 0


def _bookings(
    compiler: Compiler, plan: Plan, numbers: Mapping[Key, int]
) -> Iterator[tuple[Any, ...]]:
    """The fields of BOOKING, in order. No group gets more passengers than it has."""
    told = compiler.passengers.parties
    boarded = compiler.passengers.boarded
    groups = compiler.network.groups
    places, left = groups["party"].tolist(), groups["passengers"].tolist()
    by_booking = defaultdict(list)
    for group, place in enumerate(places):
        by_booking[told[place].booking].append(group)
    destinations = {flight.key: flight.destination for flight in plan.flights}
    for booking, wanted, way, *_ in plan.parties:
        for group in sorted(by_booking[booking], key=lambda own: told[places[own]].legs != way):
            taken = boarded[places[group]]
            legs = way[len(taken) :] if way[: len(taken)] == taken else ()
            if not 0 < len(legs) <= MAX_LEGS or any(leg.key not in numbers for leg in legs):
                continue
            arrives = (
                destinations.get(legs[-1].key) == compiler.airports[groups["destination"][group]]
            )
            if arrives and (count := min(wanted, left[group])) > 0:
                left[group], wanted = left[group] - count, wanted - count
                flights = padded([numbers[leg.key] for leg in legs])
                yield group, count, len(legs), flights, padded([CABINS.index(c) for _, c in legs])
