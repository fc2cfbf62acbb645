"""Who is badly off, and whom a flight with free seats would help."""

import math

from domains.air.engine.boards import first_from, has_free_seat
from domains.air.engine.bookings import dearest
from domains.air.engine.desk import Desk
from domains.air.engine.fares import EPSILON, delay_cost, is_too_late, last_arrival
from domains.air.engine.router import FREE_SEATS_ONLY, best_cabin
from domains.air.engine.schedule import Schedule
from domains.air.model.network import (
    ARRIVALS,
    CABINS,
    CONNECTION_MINUTES,
    DEPARTURES,
    LONG_HAUL,
    MAX_DELAY,
    NEVER,
    NONE,
    Network,
)
from recovery.kernels import heap
from recovery.kernels.jit import inline, kernel
from recovery.kernels.rng import uniform


@kernel
def survey(network: Network, schedule: Schedule, desk: Desk, least: float) -> float:
    """Lists the groups whose dearest passengers together cost more than `least`.

    Returns what the dearest passengers of all groups cost.
    """
    starts, weights, total = desk.grievance_starts, desk.grievance_weights, 0.0
    for airport in range(len(starts)):
        starts[airport] = 0
    for number in range(len(network.groups)):
        _, passengers, cost = dearest(network, schedule, number)
        total += passengers * cost
        if passengers * cost > least:
            starts[network.groups[number].origin + 2] += 1
    for airport in range(2, len(starts)):
        starts[airport] += starts[airport - 1]
    for number, group in enumerate(network.groups):
        _, passengers, cost = dearest(network, schedule, number)
        if passengers * cost > least:
            place = starts[group.origin + 1]
            starts[group.origin + 1] += 1
            grievance, weights[place] = desk.grievances[place], math.sqrt(passengers * cost)
            grievance.group, grievance.ready = number, group.ready
            grievance.destination = group.destination
            grievance.last_arrival = _last_likely_arrival(network, number, cost)
    for place in range(1, starts[-1]):
        weights[place] += weights[place - 1]
    return total


@inline
def aggrieved_group(desk: Desk) -> int:
    """One at random, a dear one more often; or NONE."""
    low, high = 0, desk.grievance_starts[-1] - 1
    if high < 0:
        return NONE
    drawn = uniform(desk.rng) * desk.grievance_weights[high]
    while low < high:
        middle = (low + high) >> 1
        low, high = (middle + 1, high) if desk.grievance_weights[middle] < drawn else (low, middle)
    return int(desk.grievances[low].group)


@kernel
def find_takers(network: Network, schedule: Schedule, desk: Desk, flight: int) -> float:
    """Fills `takers`, the greatest gain first, and says what the free seats might save."""
    heap.clear(desk.takers)
    sale, total, most = schedule.sales[flight], 0.0, 0.0
    if sale.departure == NONE or not has_free_seat(schedule, flight):
        return 0.0
    _find_connections(schedule, desk, flight)
    for origin, latest in enumerate(desk.latest):
        first, end = desk.grievance_starts[origin], desk.grievance_starts[origin + 1]
        for grievance in desk.grievances[first:end]:
            if grievance.ready > latest:
                break
            schedule.totals[0].work += 1
            arrival = desk.soonest[grievance.destination]
            if arrival <= grievance.last_arrival and desk.displaced[grievance.group] == 0:
                group = network.groups[grievance.group]
                _, passengers, gain = dearest(network, schedule, grievance.group)
                gain -= delay_cost(group, arrival)
                gain -= best_cabin(network, sale, group, flight, FREE_SEATS_ONLY)[1]
                if gain > EPSILON and not is_too_late(group, arrival, True):
                    heap.push(desk.takers, -gain, grievance.group)
                    total, most = total + passengers * gain, max(most, gain)
    seats = 0
    for cabin in range(CABINS):
        seats += max(0, sale.free[cabin])
    return float(min(total, seats * most))


@inline
def _last_likely_arrival(network: Network, number: int, cost: float) -> int:
    """A short trip is hardly ever made by way of a long-haul flight."""
    group = network.groups[number]
    last = last_arrival(group, cost - EPSILON)
    if group.has_max_delay and network.kinds[group.origin, group.destination] != LONG_HAUL:
        return int(min(last, group.due + MAX_DELAY))
    return last


@inline
def _find_connections(schedule: Schedule, desk: Desk, flight: int) -> None:
    """Sets `latest` and `soonest`, for one leg with a free seat before the flight and one after."""
    sale, latest, soonest = schedule.sales[flight], desk.latest, desk.soonest
    for airport in range(len(latest)):
        latest[airport], soonest[airport] = NONE, NEVER
    end = first_from(schedule, sale.origin, ARRIVALS, sale.departure - CONNECTION_MINUTES + 1)
    for place in range(end - 1, -1, -1):
        feeder = schedule.boards[sale.origin, ARRIVALS, place]
        if feeder.far_time > latest[feeder.far_end] and has_free_seat(schedule, feeder.flight):
            latest[feeder.far_end] = feeder.far_time
    first = first_from(schedule, sale.destination, DEPARTURES, sale.arrival + CONNECTION_MINUTES)
    length = schedule.board_lengths[sale.destination, DEPARTURES]
    for onward in schedule.boards[sale.destination, DEPARTURES, first:length]:
        if onward.far_time < soonest[onward.far_end] and has_free_seat(schedule, onward.flight):
            soonest[onward.far_end] = onward.far_time
    latest[sale.origin], soonest[sale.destination] = sale.departure, sale.arrival
    latest[sale.destination], soonest[sale.origin] = NONE, NEVER
    schedule.totals[0].work += end + length - first
