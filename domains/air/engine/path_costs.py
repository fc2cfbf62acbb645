"""What a path costs one passenger of a group."""

import math
from typing import Any

from domains.air.engine.schedule import Schedule
from domains.air.model.network import (
    CONNECTION_MINUTES,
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


@inline
def delay_cost(group: Any, arrival: int) -> float:
    late = max(0, arrival - group.due)
    cost: float = late * group.delay_rate
    for step in range(len(group.steps)):
        cost += group.steps[step] if late >= group.step_starts[step] else 0.0
    return cost


@inline
def last_arrival(group: Any, budget: float) -> int:
    """No later one is allowed and costs less than the budget."""
    rate = max(group.delay_rate, EPSILON)
    late = budget / rate
    for step in range(len(group.steps)):
        if late >= group.step_starts[step]:
            budget -= group.steps[step]
            late = max(group.step_starts[step] - 1, budget / rate)
    return int(group.due + min(late, MAX_LONG_HAUL_DELAY if group.has_max_delay else NEVER))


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
def rebooking_cost(network: Network, group: Any, flight: int, family: int) -> float:
    """Infinite on a created flight of a `family` that the group did not book."""
    if family != NONE:
        is_booked = False
        for leg in group.flights[: group.legs]:
            is_booked |= network.aircraft[network.flights[leg].aircraft].family == family
        if not is_booked:
            return math.inf
    prices = network.prices[0]
    if prices.rebooking + prices.reissued_seat == 0 or is_planned_leg(group, flight):
        return 0.0
    is_issued = False
    for leg in group.issued_flights:
        is_issued |= leg == flight
    return float(prices.rebooking + prices.reissued_seat * (not is_issued))


@inline
def downgrade_cost(network: Network, group: Any, flight: int, cabin: int, kind: int) -> float:
    if cabin <= group.cabin:
        return 0.0
    for leg in range(group.legs):
        if group.flights[leg] == flight and group.exempt_cabins[leg] == cabin:
            return 0.0
    return float(network.downgrades[group.cabin, cabin, kind])


@kernel
def path_cost(network: Network, schedule: Schedule, path: Any) -> float:
    """Infinite if it breaks a rule. Seats are not looked at."""
    group = network.groups[path.group]
    airport, ready, cost, has_long_haul = group.origin, group.ready, 0.0, False
    has_turned = group.via == NONE
    for leg in range(path.legs):
        sale = schedule.sales[path.flights[leg]]
        if sale.departure == NONE or sale.departure < ready or sale.origin != airport:
            return math.inf
        cost += downgrade_cost(network, group, path.flights[leg], path.cabins[leg], sale.kind)
        cost += rebooking_cost(network, group, path.flights[leg], sale.family)
        airport, ready = sale.destination, sale.arrival + CONNECTION_MINUTES
        has_long_haul |= sale.kind == LONG_HAUL
        has_turned |= airport == group.via
    arrival = ready - CONNECTION_MINUTES
    has_arrived = path.legs > 0 and has_turned and airport == group.destination
    if not has_arrived or is_too_late(group, arrival, has_long_haul):
        return math.inf
    return cost + delay_cost(group, arrival)
