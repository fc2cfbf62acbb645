"""Parking stands. A *stay* is a time on the ground, before a flight or after the last."""

from typing import Any

from domains.air.engine.schedule import Schedule
from domains.air.model.network import NEVER, NONE, Network
from recovery.kernels.jit import inline, kernel


@kernel
def last_without_stand(
    network: Network, schedule: Schedule, aircraft: int, place: int, until: int
) -> int:
    """The last time at which the stay before a place of a rotation finds no stand; or NONE."""
    airport, landed = _stay(network, schedule, aircraft, place)
    first, end = _covered(network, airport, landed, until)
    for number in range(end - 1, first - 1, -1):
        stand, use = network.stands[number], schedule.stands[number]
        is_spared = place == 0 and not stand.is_for_whole_stays and use.landed == 0
        if use.free <= 0 and _counts(stand, landed, until) and not is_spared:
            return int(stand.start)
    return NONE


@kernel
def park(network: Network, schedule: Schedule, aircraft: int, count: int) -> None:
    """Takes the stands for all of an aircraft's stays, or with a count of -1 gives them back."""
    tail = schedule.tails[aircraft]
    for place in range(tail.length + 1):
        airport, landed = _stay(network, schedule, aircraft, place)
        until = NEVER
        if place < tail.length:
            until = schedule.flights[schedule.rotations[aircraft, place]].departure
        first, end = _covered(network, airport, landed, until)
        for number in range(first, end):
            if _counts(network.stands[number], landed, until):
                schedule.stands[number].free -= count
                schedule.stands[number].landed += count * (place > 0)
    tail.is_parked = count > 0


@inline
def _counts(stand: Any, landed: int, until: int) -> bool:
    """Whether a stay that has begun by a stand's start uses it. A whole stay needs a landing."""
    return bool(stand.end <= until and (landed != -NEVER or not stand.is_for_whole_stays))


@inline
def _stay(network: Network, schedule: Schedule, aircraft: int, place: int) -> tuple[int, int]:
    """The airport and the start of the stay before a place of a rotation."""
    if place == 0:
        return int(network.aircraft[aircraft].airport), int(network.aircraft[aircraft].landed)
    flight = schedule.flights[schedule.rotations[aircraft, place - 1]]
    return int(flight.destination), int(flight.departure + flight.duration)


@inline
def _covered(network: Network, airport: int, landed: int, until: int) -> tuple[int, int]:
    """The first and the end of an airport's stands that start within a stay."""
    return _first_from(network, airport, landed), _first_from(network, airport, until)


@inline
def _first_from(network: Network, airport: int, time: int) -> int:
    low, high = int(network.airports[airport].first_stand), int(network.airports[airport].end_stand)
    while low < high:
        middle = (low + high) >> 1
        low, high = (middle + 1, high) if network.stands[middle].start < time else (low, middle)
    return low
