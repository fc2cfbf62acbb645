"""Who is badly off, and whom a flight with free seats would help."""

import math

from domains.air.engine.boards import first_from, has_free_seat
from domains.air.engine.bookings import dearest
from domains.air.engine.path_costs import (
    EPSILON,
    FREE_SEATS_ONLY,
    best_cabin,
    delay_cost,
    is_as_booked,
    is_planned_leg,
    is_too_late,
    last_arrival,
    may_replace,
)
from domains.air.engine.rebooking_state import RebookingState, booked_on
from domains.air.engine.schedule import Schedule
from domains.air.model.network import (
    ARRIVALS,
    CABINS,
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
def survey(network: Network, schedule: Schedule, rebooking: RebookingState, least: float) -> float:
    """Lists the groups whose dearest passengers together cost more than `least`.

    Returns what the dearest passengers of all groups cost.
    """
    starts, weights, total = rebooking.disrupted_starts, rebooking.disrupted_weights, 0.0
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
            listed, weights[place] = rebooking.disrupted[place], math.sqrt(passengers * cost)
            listed.group, listed.ready = number, group.ready
            listed.destination = group.destination
            listed.last_arrival = _last_likely_arrival(network, number, cost)
    for place in range(1, starts[-1]):
        weights[place] += weights[place - 1]
    return total


@inline
def disrupted_group(rebooking: RebookingState) -> int:
    """A disrupted group at random, a dear one more often; or NONE."""
    low, high = 0, rebooking.disrupted_starts[-1] - 1
    if high < 0:
        return NONE
    drawn = uniform(rebooking.rng) * rebooking.disrupted_weights[high]
    while low < high:
        middle = (low + high) >> 1
        low, high = (
            (middle + 1, high) if rebooking.disrupted_weights[middle] < drawn else (low, middle)
        )
    return int(rebooking.disrupted[low].group)


@kernel
def find_takers(
    network: Network, schedule: Schedule, rebooking: RebookingState, flight: int
) -> float:
    """Fills `takers`, the greatest gain first, and says what the free seats might save."""
    heap.clear(rebooking.takers)
    sale, tally = schedule.sales[flight], rebooking.tally[0]
    if sale.departure == NONE or not has_free_seat(schedule, flight):
        return 0.0
    tally.total_gain = tally.greatest_gain = 0.0
    if network.rules[0].rebooks_freely:
        _takers_by_any_way(network, schedule, rebooking, flight)
    else:
        _takers_on_route(network, schedule, rebooking, flight)
    seats = 0
    for cabin in range(CABINS):
        seats += max(0, sale.free[cabin])
    return float(min(tally.total_gain, seats * tally.greatest_gain))


@inline
def _takers_by_any_way(
    network: Network, schedule: Schedule, rebooking: RebookingState, flight: int
) -> None:
    """Adds the takers among the groups disrupted at the last survey, and the flight's own."""
    _find_connections(network, schedule, rebooking, flight)
    for origin, latest in enumerate(rebooking.latest):
        first, end = rebooking.disrupted_starts[origin], rebooking.disrupted_starts[origin + 1]
        for listed in rebooking.disrupted[first:end]:
            if listed.ready > latest:
                break
            schedule.totals[0].work += 1
            arrival = rebooking.soonest[listed.destination]
            if arrival <= listed.last_arrival and not is_planned_leg(
                network.groups[listed.group], flight
            ):
                _add_taker(network, schedule, rebooking, listed.group, flight, arrival)
    for place in booked_on(rebooking, flight):
        number = rebooking.booked[place]
        group = network.groups[number]
        last = schedule.sales[group.flights[group.legs - 1]]
        arrival = rebooking.soonest[group.destination]
        if last.departure >= schedule.sales[flight].departure:
            arrival = min(arrival, last.arrival)
        if arrival != NEVER:
            _add_taker(network, schedule, rebooking, number, flight, arrival)


@inline
def _takers_on_route(
    network: Network, schedule: Schedule, rebooking: RebookingState, flight: int
) -> None:
    """Adds as takers the groups on the flight's route whose own flight is full or cancelled."""
    sale = schedule.sales[flight]
    route = network.routes[sale.origin, sale.destination]
    for place in range(route.first_flight, route.end_flight):
        other = network.route_flights[place]
        if network.flights[other].is_direct:
            other = network.flights[other].rivals[0] if other == flight else NONE
        if other != NONE and not has_free_seat(schedule, other):
            for entry in booked_on(rebooking, other):
                number = rebooking.booked[entry]
                group = network.groups[number]
                is_bound = group.origin == sale.origin and group.destination == sale.destination
                if is_bound and may_replace(network, group, flight, sale.departure):
                    booking = dearest(network, schedule, number)[0]
                    if booking == NONE or not is_as_booked(group, schedule.bookings[booking]):
                        _add_taker(network, schedule, rebooking, number, flight, sale.arrival)
    schedule.totals[0].work += route.end_flight - route.first_flight


@inline
def _add_taker(
    network: Network,
    schedule: Schedule,
    rebooking: RebookingState,
    number: int,
    flight: int,
    arrival: int,
) -> None:
    """Adds a group as a taker, if it would gain by a way with this flight that arrives then."""
    group, tally = network.groups[number], rebooking.tally[0]
    _, passengers, gain = dearest(network, schedule, number)
    if gain <= EPSILON or rebooking.displaced[number] > 0 or is_too_late(group, arrival, True):
        return
    curve = group.as_booked if is_planned_leg(group, flight) else group.rerouted
    gain -= delay_cost(network, group, curve, arrival)
    gain -= best_cabin(network, schedule.sales[flight], group, flight, FREE_SEATS_ONLY)[1]
    if gain > EPSILON:
        heap.push(rebooking.takers, -gain, number)
        tally.total_gain += passengers * gain
        tally.greatest_gain = max(tally.greatest_gain, gain)


@inline
def _last_likely_arrival(network: Network, number: int, cost: float) -> int:
    """A short trip is hardly ever made by way of a long-haul flight."""
    group = network.groups[number]
    last = last_arrival(network, group, cost - EPSILON)
    if group.has_max_delay and network.kinds[group.origin, group.destination] != LONG_HAUL:
        return int(min(last, group.due + MAX_DELAY))
    return last


@inline
def _find_connections(
    network: Network, schedule: Schedule, rebooking: RebookingState, flight: int
) -> None:
    """Sets `latest` and `soonest`, for one leg with a free seat before the flight and one after."""
    sale, latest, soonest = schedule.sales[flight], rebooking.latest, rebooking.soonest
    for airport in range(len(latest)):
        latest[airport], soonest[airport] = NONE, NEVER
    landed = sale.departure - network.airports[sale.origin].connection
    end = first_from(schedule, sale.origin, ARRIVALS, landed + 1)
    for place in range(end - 1, -1, -1):
        feeder = schedule.boards[sale.origin, ARRIVALS, place]
        if feeder.far_time > latest[feeder.far_end] and has_free_seat(schedule, feeder.flight):
            latest[feeder.far_end] = feeder.far_time
    ready = sale.arrival + network.airports[sale.destination].connection
    first = first_from(schedule, sale.destination, DEPARTURES, ready)
    length = schedule.board_lengths[sale.destination, DEPARTURES]
    for onward in schedule.boards[sale.destination, DEPARTURES, first:length]:
        if onward.far_time < soonest[onward.far_end] and has_free_seat(schedule, onward.flight):
            soonest[onward.far_end] = onward.far_time
    latest[sale.origin], soonest[sale.destination] = sale.departure, sale.arrival
    latest[sale.destination], soonest[sale.origin] = NONE, NEVER
    schedule.totals[0].work += end + length - first
