"""From anyone's solution to the methods' plan."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from checkers.roadef import Solution
from checkers.roadef.issued.parties import by_party
from checkers.roadef.problem import CABINS, Flight, Key, Leg
from domains.air.formats.compile import Compiler
from domains.air.model.network import BARRED, MAX_LEGS, NONE, OPEN
from domains.air.model.plan import BOOKING, PLAN_FLIGHT, Plan
from recovery.kernels.jit import Records


def decode(compiler: Compiler, solution: Solution) -> Plan:
    """The solution may be older than the latest disruption, so what no longer fits is left out."""
    given = {flight.key: flight for flight in solution.flights}
    created = [flight for flight in given.values() if _can_be_created(compiler, flight)]
    rows = np.array([_row(compiler, flight) for flight in created], PLAN_FLIGHT)
    flights = np.concatenate([_planned(compiler, given), rows])
    numbers = {flight.key: n for n, flight in enumerate([*compiler.flights, *created])}
    return Plan(flights, np.array(list(_bookings(compiler, solution, numbers)), BOOKING))


def _planned(compiler: Compiler, given: Mapping[Key, Flight]) -> Records:
    """A flight that the solution lacks, or that may not change, is as the network has it."""
    original = compiler.network.flights
    flights: Records = original[list(PLAN_FLIGHT.names or ())].astype(PLAN_FLIGHT)
    flights["aircraft"][original["status"] == BARRED] = NONE
    for number in np.flatnonzero(original["status"] == OPEN).tolist():
        if flight := given.get(compiler.flights[number].key):
            flights["departure"][number] = flight.departure - compiler.zero
            flights["aircraft"][number] = compiler.aircraft_numbers.get(flight.aircraft or "", NONE)
    return flights


def _can_be_created(compiler: Compiler, flight: Flight) -> bool:
    problem = compiler.problem
    return (
        flight.key not in problem.flights
        and flight.aircraft in problem.aircraft
        and (flight.origin, flight.destination) in problem.routes
        and problem.start <= flight.departure <= problem.end
    )


def _row(compiler: Compiler, flight: Flight) -> tuple[int, ...]:
    """The fields of PLAN_FLIGHT, in order."""
    return (
        compiler.airport_numbers[flight.origin],
        compiler.airport_numbers[flight.destination],
        flight.departure - compiler.zero,
        compiler.problem.routes[flight.origin, flight.destination].minutes,
        compiler.aircraft_numbers[flight.aircraft or ""],
    )


def _bookings(
    compiler: Compiler, solution: Solution, numbers: Mapping[Key, int]
) -> Iterator[tuple[Any, ...]]:
    """The fields of BOOKING, in order. No group gets more passengers than it has."""
    passengers, groups = compiler.passengers, compiler.network.groups
    places, left = groups["itinerary"].tolist(), groups["passengers"].tolist()
    by_id = {passengers.itineraries[place].id: group for group, place in enumerate(places)}
    destinations = {flight.key: flight.destination for flight in solution.flights}
    for line in by_party(compiler.problem, solution).lines:
        if (group := by_id.get(line.id)) is None:
            continue
        legs = _after(passengers.fixed_parts[places[group]], line.legs)
        if not 0 < len(legs) <= MAX_LEGS or any(leg.key not in numbers for leg in legs):
            continue
        arrives = destinations.get(legs[-1].key) == compiler.airports[groups["destination"][group]]
        if arrives and (count := min(line.passengers, left[group])) > 0:
            left[group] -= count
            padding = [NONE] * (MAX_LEGS - len(legs))
            flights = [numbers[leg.key] for leg in legs] + padding
            cabins = [CABINS.index(leg.cabin) for leg in legs] + padding
            yield group, count, len(legs), flights, cabins


def _after(fixed: Sequence[Leg], legs: Sequence[Leg]) -> Sequence[Leg]:
    """Nothing, if the legs do not begin with the fixed part."""
    return legs[len(fixed) :] if tuple(legs[: len(fixed)]) == tuple(fixed) else ()
