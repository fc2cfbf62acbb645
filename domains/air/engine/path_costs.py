"""What a path costs one passenger of a group."""

import math
from typing import Any

from domains.air.engine.schedule import Schedule
from domains.air.model.network import (
    CABINS,
    LONG_HAUL,
    MAX_DELAY,
    MAX_LONG_HAUL_DELAY,
    NEVER,
    NONE,
    Network,
)
from recovery.kernels.jit import inline, kernel

EPSILON = 1e-6
"""A smaller saving is rounding."""
FREE_SEATS_ONLY = -1.0
"""The share of tolls that keeps a search out of full cabins."""


@inline
def delay_cost(network: Network, group: Any, curve: int, arrival: int) -> float:
    late, place = max(0, arrival - group.due), 0
    while network.curves[curve, place + 1].start <= late:
        place += 1
    piece = network.curves[curve, place]
    return float(piece.cost + piece.rate * (late - piece.start))


@inline
def last_arrival(network: Network, group: Any, budget: float) -> int:
    """The latest arrival by other flights that is allowed and costs less than the budget."""
    place, curve = 0, network.curves[group.rerouted]
    while curve[place + 1].start != NEVER and curve[place + 1].cost <= budget:
        place += 1
    late = curve[place].start + (budget - curve[place].cost) / max(curve[place].rate, EPSILON)
    late = max(-1.0, min(late, curve[place + 1].start - 1))
    return int(group.due + min(late, MAX_LONG_HAUL_DELAY if group.has_max_delay else NEVER))


@inline
def ready_for(group: Any, flight: int) -> int:
    """When a group can leave on a first leg."""
    return int(group.ready_for_own if flight == group.flights[0] else group.ready)


@inline
def is_as_booked(group: Any, path: Any) -> bool:
    is_same: bool = path.legs == group.legs
    for leg in range(path.legs):
        is_same &= path.flights[leg] == group.flights[leg]
    return is_same


@inline
def may_replace(network: Network, group: Any, flight: int, departure: int) -> bool:
    """Whether a group may take this flight on its route, where it is not re-booked freely."""
    known = network.flights[flight]
    if departure < group.ready or flight == group.flights[0]:
        return False
    return bool(known.rivals[0] == group.flights[0] if known.is_direct else group.legs == 1)


@inline
def is_too_late(group: Any, arrival: int, has_long_haul: bool) -> bool:
    most = MAX_LONG_HAUL_DELAY if has_long_haul else MAX_DELAY
    return bool(group.has_max_delay and arrival > group.due + most)


@inline
def is_planned_leg(group: Any, flight: int) -> bool:
    found = False
    for leg in range(group.legs):
        found |= group.flights[leg] == flight
    return found


@inline
def rebooking_cost(network: Network, group: Any, flight: int, sale: Any) -> float:
    """A new leg's price. Infinite on a created flight of a family that the group did not book."""
    if sale.family != NONE:
        is_booked = group.diverted_family == sale.family
        for leg in group.flights[: group.legs]:
            is_booked |= network.aircraft[network.flights[leg].aircraft].family == sale.family
        if not is_booked:
            return math.inf
    prices = network.prices[0]
    if prices.rebooking + prices.reissued_seat + sale.ticket == 0 or is_planned_leg(group, flight):
        return 0.0
    is_issued = False
    for leg in group.issued_flights:
        is_issued |= leg == flight
    return float(prices.rebooking + sale.ticket + prices.reissued_seat * (not is_issued))


@inline
def downgrade_cost(network: Network, group: Any, flight: int, cabin: int, kind: int) -> float:
    if cabin <= group.cabin:
        return 0.0
    for leg in range(group.legs):
        if group.flights[leg] == flight and group.exempt_cabins[leg] == cabin:
            return 0.0
    return float(network.downgrades[group.cabin, cabin, kind])


@inline
def best_cabin(
    network: Network, sale: Any, group: Any, flight: int, toll_share: float
) -> tuple[int, float]:
    """The cheapest cabin and its cost. Of equals the lowest, to leave the better ones free."""
    best, least = NONE, math.inf
    for cabin in range(CABINS - 1, -1, -1):
        cost = 0.0
        if sale.free[cabin] <= 0:
            if toll_share == FREE_SEATS_ONLY or sale.seats[cabin] == 0:
                continue
            cost = toll_share * sale.tolls[cabin]
        cost += downgrade_cost(network, group, flight, cabin, sale.kind)
        if cost < least:
            best, least = cabin, cost
    return best, least + rebooking_cost(network, group, flight, sale)


@kernel
def path_cost(network: Network, schedule: Schedule, path: Any) -> float:
    """What a path costs one passenger, whatever the free seats. Infinite if it breaks a rule."""
    group = network.groups[path.group]
    airport, arrival, cost, has_long_haul = group.origin, 0, 0.0, False
    has_turned = group.via == NONE
    for leg in range(path.legs):
        number = path.flights[leg]
        sale, ready = schedule.sales[number], arrival
        if leg == 0:
            ready = ready_for(group, number)
        elif schedule.flights[number].leg_before != path.flights[leg - 1]:
            ready += network.airports[airport].connection
        if sale.departure == NONE or sale.departure < ready or sale.origin != airport:
            return math.inf
        cost += downgrade_cost(network, group, number, path.cabins[leg], sale.kind)
        cost += rebooking_cost(network, group, number, sale)
        airport, arrival = sale.destination, sale.arrival
        has_long_haul |= sale.kind == LONG_HAUL
        has_turned |= airport == group.via
    has_arrived = path.legs > 0 and has_turned and airport == group.destination
    if not has_arrived or is_too_late(group, arrival, has_long_haul):
        return math.inf
    curve = group.as_booked if is_as_booked(group, path) else group.rerouted
    return cost + delay_cost(network, group, curve, arrival)
