"""Airports' limits: whether a departure or an arrival has a slot, and using one up."""

from typing import Any

from domains.air.engine.schedule import Schedule
from domains.air.model.network import ARRIVALS, DEPARTURES, NONE, Network
from recovery.kernels.jit import inline


@inline
def full_period(
    network: Network, schedule: Schedule, airport: int, side: int, time: int
) -> tuple[int, int]:
    """The start and the end of a period that has no slot at this time; or else NONE twice."""
    place = network.airports[airport]
    for number in range(place.first_limit[side], place.end_limit[side]):
        limit = network.limits[number]
        if limit.start <= time < limit.end:
            period = (time - limit.start) // limit.minutes
            if schedule.slots[limit.first_slot + period] <= 0:
                start = int(limit.start + period * limit.minutes)
                return start, int(start + limit.minutes)
    return NONE, NONE


@inline
def next_slots(network: Network, schedule: Schedule, flight: Any, time: int, step: int) -> int:
    """`time` if a flight has its slots then. Else the next to try: later, or with -1 earlier."""
    for side in (DEPARTURES, ARRIVALS):
        airport = flight.origin if side == DEPARTURES else flight.destination
        start, end = full_period(network, schedule, airport, side, time + side * flight.duration)
        if start != end:
            return int((end if step > 0 else start - 1) - side * flight.duration)
    return time


@inline
def use_slots(network: Network, schedule: Schedule, flight: Any, count: int) -> None:
    """A count of -1 gives them back."""
    for side in (DEPARTURES, ARRIVALS):
        place = network.airports[flight.origin if side == DEPARTURES else flight.destination]
        time = flight.departure + side * flight.duration
        for number in range(place.first_limit[side], place.end_limit[side]):
            limit = network.limits[number]
            if limit.start <= time < limit.end:
                schedule.slots[limit.first_slot + (time - limit.start) // limit.minutes] -= count
