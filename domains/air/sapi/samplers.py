"""Other disruptions for an airline, to learn from."""

from itertools import chain
from random import Random

from domains.air.generator.incidents import Incidents
from domains.air.generator.slots import LAST_REDUCED_HOUR, SlotUse, reduced_limits
from domains.air.model.instance import AirInstance
from domains.air.problem.entities import DAY
from domains.air.problem.hourly import HourlyLimits, usual_limits
from domains.air.problem.problem import Problem

KIND_SHARE = 0.6
"""The share of the samples in which each kind of incident strikes."""


def with_other_incidents(instance: AirInstance, rng: Random) -> AirInstance:
    """The instance with random incidents for its own. Aircraft due for maintenance are spared."""
    problem = instance.problem
    planes = [plane for plane in problem.aircraft.values() if not plane.is_surface]
    rotations = {plane.id: list(problem.rotations.get(plane.id, ())) for plane in planes}
    drawn = Incidents(
        [plane for plane in planes if not plane.maintenance], rotations, problem.start
    )
    for strike in drawn.cancel_flights, drawn.delay_flights, drawn.ground_aircraft:
        if rng.random() < KIND_SHARE:
            strike(rng)
    spared = (rotations[plane.id] for plane in planes if plane.maintenance)
    flights, vital = (
        [*chain(*rotations.values())],
        SlotUse(chain(*drawn.frozen.values(), *spared)),
    )
    limits = _room_for(vital, problem)
    if flights and rng.random() < KIND_SHARE and problem.start % DAY <= 60 * LAST_REDUCED_HOUR:
        airport = rng.choice(flights).origin
        limits |= reduced_limits(rng, airport, SlotUse(flights), vital, problem.start)
    return instance.with_other_incidents(drawn.incidents(limits))


def _room_for(vital: SlotUse, problem: Problem) -> dict[tuple[str, int], HourlyLimits]:
    """An imposed delay may move a flight into an hour that has no slot for it."""
    limits = {}
    for airport, hour in [*vital.departures, *vital.arrivals]:
        usual = usual_limits(problem, airport)[hour % 24]
        if (needed := HourlyLimits(*map(max, usual, vital.at(airport, hour)))) != usual:
            limits[airport, hour] = needed
    return limits
