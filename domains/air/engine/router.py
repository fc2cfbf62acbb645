"""The cheapest path for one passenger: a label search in rounds, one for each leg.

Every round ends on the destination's arrival board, which is read only as far as a cheaper path
could arrive.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from domains.air.engine.boards import first_from
from domains.air.engine.path_costs import (
    EPSILON,
    best_cabin,
    delay_cost,
    is_too_late,
    last_arrival,
    may_replace,
    path_cost,
)
from domains.air.engine.schedule import Schedule
from domains.air.model.network import (
    ARRIVALS,
    DEPARTURES,
    LONG_HAUL,
    MAX_LEGS,
    NEVER,
    NONE,
    Network,
)
from domains.air.model.solution import BOOKING
from recovery.kernels.jit import Records, inline, kernel, record

MAX_LABELS = 4096

LABEL = record(
    airport=np.int32,
    ready=np.int32,
    cost=np.float64,
    flight=np.int32,
    cabin=np.int32,
    parent=np.int32,
    next=np.int32,  # at the same airport
    legs=np.int32,
    has_long_haul=np.bool_,
    is_as_booked=np.bool_,  # so far
    has_turned=np.bool_,  # it has been where its round trip turns, or makes none
)
STOP = record(
    connection=np.int32,
    first_label=np.int32,
    free_from=np.int32,  # when a label without cost is ready here
    last_call=np.int32,  # the last useful departure from here to the destination
)
QUERY = record(
    rounds=np.int64,  # a round trip has one more
    has_through=np.bool_,  # whether the network has through flights
    best=np.float64,
    horizon=np.int64,
    labels=np.int64,
    toll_share=np.float64,
)


class Router(NamedTuple):
    """The scratch space of the search for one group's path."""

    query: Records
    labels: Records
    stops: Records
    path: Records
    """One record: what the last search found."""


def new_router(network: Network, legs: int = 3) -> Router:
    stops = np.zeros(len(network.minutes), STOP)
    stops["connection"] = network.airports["connection"]
    query = np.zeros(1, QUERY)
    query["rounds"], query["has_through"] = legs, (network.flights["leg_after"] != NONE).any()
    return Router(query, np.zeros(MAX_LABELS, LABEL), stops, np.zeros(1, BOOKING))


@kernel
def find_path(
    network: Network, schedule: Schedule, router: Router, number: int, bound: float, tolls: float
) -> float:
    """The cost, with that share of the tolls, of the best path below a bound; or infinity."""
    group, query, path = network.groups[number], router.query[0], router.path[0]
    query.best, query.toll_share, query.labels = bound - EPSILON, tolls, 0
    path.group, path.legs = number, 0
    has_own_seats = _try_own_flights(network, schedule, router, group)
    if network.rules[0].rebooks_freely:
        if query.best > 0:
            _search(network, schedule, router, group)
    elif not has_own_seats:
        _find_replacement(network, schedule, router, group)
    return float(query.best) if path.legs > 0 else math.inf


@inline
def _search(network: Network, schedule: Schedule, router: Router, group: Any) -> None:
    query, labels = router.query[0], router.labels
    query.horizon = last_arrival(network, group, query.best)
    for stop in router.stops:
        stop.first_label, stop.free_from, stop.last_call = NONE, NEVER, NONE
    _add_label(router, group.origin, group.ready, 0.0, group.via == NONE)
    labels[0].legs, labels[0].has_long_haul, labels[0].is_as_booked = 0, False, True
    first, most_legs = 0, query.rounds + (group.via != NONE)
    for legs in range(1, most_legs + 1):
        last_call = _arrive(network, schedule, router, group, first)
        if legs == most_legs or last_call == NONE:
            break
        end, is_last = query.labels, legs + 1 == most_legs
        for parent in range(first, end):
            _depart(network, schedule, router, group, parent, last_call, is_last)
        first = end
        if first == query.labels:
            break


@inline
def _try_own_flights(network: Network, schedule: Schedule, router: Router, group: Any) -> bool:
    """Takes them as the best path so far, if they are. Says whether they have free seats.

    They have a price of their own, and may connect where others could not.
    """
    query, path, tolls = router.query[0], router.path[0], 0.0
    for leg in range(group.legs):
        sale, number = schedule.sales[group.flights[leg]], group.flights[leg]
        cabin = best_cabin(network, sale, group, number, query.toll_share)[0]
        if cabin == NONE:
            return False
        tolls += query.toll_share * sale.tolls[cabin] * (sale.free[cabin] <= 0)
        path.flights[leg], path.cabins[leg] = number, cabin
    path.legs = group.legs
    cost = path_cost(network, schedule, path) + tolls
    must_fly = not network.rules[0].rebooks_freely and schedule.parties[path.group].lost > 0
    if cost < query.best or (must_fly and cost < math.inf and tolls == 0):
        query.best = cost
    else:
        path.legs = 0
    return cost < math.inf and tolls == 0


@inline
def _find_replacement(network: Network, schedule: Schedule, router: Router, group: Any) -> None:
    """Finds one other flight on the group's route, where passengers are not re-booked freely."""
    query, path = router.query[0], router.path[0]
    route = network.routes[group.origin, group.destination]
    for place in range(route.first_flight, route.end_flight):
        number = network.route_flights[place]
        sale = schedule.sales[number]
        if may_replace(network, group, number, sale.departure):
            cabin, cost = best_cabin(network, sale, group, number, query.toll_share)
            if cost < query.best:
                cost += delay_cost(network, group, group.rerouted, sale.arrival)
            if cost < query.best:
                query.best, path.legs, path.flights[0], path.cabins[0] = cost, 1, number, cabin
    schedule.totals[0].work += route.end_flight - route.first_flight


@inline
def _arrive(network: Network, schedule: Schedule, router: Router, group: Any, first: int) -> int:
    """Takes the labels from `first` on to the destination. Returns the last call anywhere."""
    query, board, last_call = router.query[0], schedule.boards[group.destination, ARRIVALS], NONE
    start = first_from(schedule, group.destination, ARRIVALS, group.ready)
    for listing in board[start : schedule.board_lengths[group.destination, ARRIVALS]]:
        if listing.time > query.horizon:
            break
        schedule.totals[0].work += 1
        sale, stop = schedule.sales[listing.flight], router.stops[listing.far_end]
        if listing.far_time < group.ready or (first > 0 and stop.first_label < first):
            last_call = max(last_call, listing.far_time) if first > 0 else last_call
            continue
        cabin, cost = best_cabin(network, sale, group, listing.flight, query.toll_share)
        cost += delay_cost(network, group, group.rerouted, listing.time)
        if cost >= query.best:
            continue
        stop.last_call = max(stop.last_call, listing.far_time)
        last_call, number = max(last_call, listing.far_time), stop.first_label
        while number >= first:
            label = router.labels[number]
            if label.has_turned and label.ready <= listing.far_time:
                _finish(
                    network, router, group, number, listing.flight, cabin, sale, label.cost + cost
                )
            number = label.next
    return last_call


@inline
def _depart(
    network: Network,
    schedule: Schedule,
    router: Router,
    group: Any,
    parent: int,
    last_call: int,
    is_last: bool,
) -> None:
    """Labels where one more leg leads. After the last round, only a last call is of any use."""
    query, label = router.query[0], router.labels[parent]
    board = schedule.boards[label.airport, DEPARTURES]
    start = first_from(schedule, label.airport, DEPARTURES, label.ready)
    for listing in board[start : schedule.board_lengths[label.airport, DEPARTURES]]:
        if listing.time >= last_call:
            break
        schedule.totals[0].work += 1
        if query.has_through and schedule.sales[listing.flight].leg_after != NONE:
            _stay_on_board(network, schedule, router, group, parent, listing.flight)
        stop = router.stops[listing.far_end]
        ready = listing.far_time + stop.connection
        if ready >= stop.free_from or ready > (stop.last_call if is_last else last_call):
            continue
        sale = schedule.sales[listing.flight]
        cabin, cost = best_cabin(network, sale, group, listing.flight, query.toll_share)
        cost += label.cost
        is_useful = cost < query.best and listing.far_end != group.destination
        has_turned = label.has_turned or listing.far_end == group.via
        is_useful &= label.legs + 1 < MAX_LEGS
        if is_useful and _add_label(router, listing.far_end, ready, cost, has_turned):
            _follow(router, group, query.labels - 1, parent, listing.flight, cabin, sale)


@kernel
def _stay_on_board(
    network: Network, schedule: Schedule, router: Router, group: Any, parent: int, first: int
) -> None:
    """Takes a label over both legs of a through flight whose stop is too short for a connection."""
    query, label, sale = router.query[0], router.labels[parent], schedule.sales[first]
    second, onward = sale.leg_after, schedule.sales[sale.leg_after]
    is_short = NONE < onward.departure < sale.arrival + router.stops[sale.destination].connection
    if not is_short or label.legs + 3 > MAX_LEGS or query.labels + 2 > MAX_LABELS:
        return
    cabin, cost = best_cabin(network, sale, group, first, query.toll_share)
    next_cabin, next_cost = best_cabin(network, onward, group, second, query.toll_share)
    cost += label.cost + next_cost
    if cost >= query.best:
        return
    aboard = query.labels  # it is at no stop, and ready for nothing but the next leg
    query.labels += 1
    _follow(router, group, aboard, parent, first, cabin, sale)
    router.labels[aboard].airport, router.labels[aboard].ready = sale.destination, NEVER
    has_turned = label.has_turned or group.via in (sale.destination, onward.destination)
    if onward.destination != group.destination:
        ready = onward.arrival + router.stops[onward.destination].connection
        if _add_label(router, onward.destination, ready, cost, has_turned):
            _follow(router, group, aboard + 1, aboard, second, next_cabin, onward)
    elif has_turned:
        cost += delay_cost(network, group, group.rerouted, onward.arrival)
        _finish(network, router, group, aboard, second, next_cabin, onward, cost)


@inline
def _follow(
    router: Router, group: Any, number: int, parent: int, flight: int, cabin: int, sale: Any
) -> None:
    """Makes a label the one that a flight leads to from another."""
    label, before = router.labels[number], router.labels[parent]
    label.flight, label.cabin, label.parent, label.legs = flight, cabin, parent, before.legs + 1
    label.is_as_booked = _stays_as_booked(group, before, flight)
    label.has_long_haul = before.has_long_haul or sale.kind == LONG_HAUL


@inline
def _finish(
    network: Network,
    router: Router,
    group: Any,
    number: int,
    flight: int,
    cabin: int,
    sale: Any,
    cost: float,
) -> None:
    """Takes the way from a label by a last flight, if it is the best and not as booked."""
    query, label = router.query[0], router.labels[number]
    is_own = label.legs + 1 == group.legs and _stays_as_booked(group, label, flight)
    has_long_haul = label.has_long_haul or sale.kind == LONG_HAUL
    if cost < query.best and not is_own and not is_too_late(group, sale.arrival, has_long_haul):
        query.best, query.horizon = cost, last_arrival(network, group, cost - EPSILON)
        _trace(router, number, flight, cabin)


@inline
def _stays_as_booked(group: Any, label: Any, flight: int) -> bool:
    return bool(label.is_as_booked and flight == group.flights[label.legs])


@inline
def _add_label(router: Router, airport: int, ready: int, cost: float, has_turned: bool) -> bool:
    """Adds a label and says so, unless another is as early, as cheap and as far on."""
    query, stop = router.query[0], router.stops[airport]
    number = stop.first_label
    while number != NONE:
        rival = router.labels[number]
        if rival.ready <= ready and rival.cost <= cost and rival.has_turned >= has_turned:
            return False
        number = rival.next
    if query.labels == MAX_LABELS:
        return False
    label = router.labels[query.labels]
    label.airport, label.ready, label.cost, label.next = airport, ready, cost, stop.first_label
    label.has_turned, stop.first_label = has_turned, query.labels
    query.labels += 1
    if cost == 0 and has_turned:
        stop.free_from = ready
    return True


@inline
def _trace(router: Router, number: int, flight: int, cabin: int) -> None:
    path = router.path[0]
    path.legs = router.labels[number].legs + 1
    for leg in range(path.legs - 1, -1, -1):
        path.flights[leg], path.cabins[leg] = flight, cabin
        label = router.labels[number]
        flight, cabin, number = label.flight, label.cabin, label.parent
