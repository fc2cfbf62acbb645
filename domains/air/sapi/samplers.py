"""Other disruptions for an airline, to learn from."""

from dataclasses import replace
from itertools import chain
from random import Random

from checkers.roadef.problem import DAY, SURFACE_FAMILY, Flight, Limits, Problem
from domains.air.formats.base import ProblemInstance
from domains.air.generator.mishaps import Mishaps
from domains.air.generator.slots import LAST_REDUCED_HOUR, Traffic, reduced_limits

KIND_SHARE = 0.6
"""Of the samples: those in which each kind of disruption strikes."""


def with_other_incidents(instance: ProblemInstance, rng: Random) -> ProblemInstance:
    """They replace the instance's own. Aircraft that are due for maintenance are spared."""
    problem = instance.problem
    planes = [plane for plane in problem.aircraft.values() if plane.family != SURFACE_FAMILY]
    rotations: dict[str, list[Flight]] = {plane.id: [] for plane in planes}
    for flight in sorted(problem.flights.values(), key=lambda flight: flight.departure):
        rotations.get(flight.aircraft or "", []).append(flight)
    mishaps = Mishaps(
        [plane for plane in planes if not plane.maintenance], rotations, problem.start
    )
    for strike in mishaps.cancel_flights, mishaps.delay_flights, mishaps.ground_aircraft:
        if rng.random() < KIND_SHARE:
            strike(rng)
    spared = (rotations[plane.id] for plane in planes if plane.maintenance)
    flights, vital = (
        [*chain(*rotations.values())],
        Traffic(chain(*mishaps.frozen.values(), *spared)),
    )
    limits = _room_for(vital, problem)
    if flights and rng.random() < KIND_SHARE and problem.start % DAY <= 60 * LAST_REDUCED_HOUR:
        airport = rng.choice(flights).origin
        limits |= reduced_limits(rng, airport, Traffic(flights), vital, problem.start)
    disrupted = replace(
        problem,
        delays=mishaps.delays,
        cancellations=frozenset(mishaps.cancellations),
        outages=mishaps.outages,
        reduced_limits=limits,
    )
    return instance.with_problem(disrupted)


def _room_for(vital: Traffic, problem: Problem) -> dict[tuple[str, int], Limits]:
    """An imposed delay may move a flight into an hour that has no slot for it."""
    limits = {}
    for airport, hour in [*vital.departures, *vital.arrivals]:
        usual = problem.airports[airport][hour % 24]
        if (needed := Limits(*map(max, usual, vital.at(airport, hour)))) != usual:
            limits[airport, hour] = needed
    return limits
