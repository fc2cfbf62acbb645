"""Each airport's departure and arrival boards: the flights that passengers may take."""

from typing import Any

from domains.air.engine.rotations import is_extra
from domains.air.engine.schedule import Schedule
from domains.air.model.network import ARRIVALS, CABINS, DEPARTURES, NONE, Network
from recovery.kernels.jit import inline, kernel


@inline
def first_from(schedule: Schedule, airport: int, side: int, time: int) -> int:
    """The place on a board of the first flight at or after a time."""
    low, high = 0, int(schedule.board_lengths[airport, side])
    while low < high:
        middle = (low + high) >> 1
        if schedule.boards[airport, side, middle].time < time:
            low = middle + 1
        else:
            high = middle
    return low


@inline
def has_free_seat(schedule: Schedule, flight: int) -> bool:
    free = schedule.sales[flight].free
    return bool(free[0] > 0 or free[1] > 0 or free[2] > 0)


@inline
def family_on_sale(network: Network, flight: Any) -> int:
    if network.prices[0].is_operations and flight.aircraft != NONE and is_extra(network, flight):
        return int(network.aircraft[flight.aircraft].family)
    return NONE


@inline
def seats_on_sale(network: Network, flight: Any, cabin: int) -> int:
    if flight.aircraft == NONE or flight.is_ferry:
        return 0
    taken = flight.crew_seats * (cabin == CABINS - 1)
    return max(0, int(network.aircraft[flight.aircraft].seats[cabin] - taken))


@inline
def is_listed_as_flown(flight: Any, sale: Any) -> bool:
    """Whether the boards have the flight's times, or lack it if it is not flown."""
    if flight.aircraft == NONE:
        return bool(sale.departure == NONE)
    return bool(
        sale.departure == flight.departure and sale.arrival == flight.departure + flight.duration
    )


@kernel
def publish(network: Network, schedule: Schedule, number: int) -> None:
    """Brings a flight's listings and seats up to date. It may be left overbooked."""
    flight, sale = schedule.flights[number], schedule.sales[number]
    is_flown = flight.aircraft != NONE
    for cabin in range(CABINS):
        seats = seats_on_sale(network, flight, cabin)
        sale.free[cabin] += seats - sale.seats[cabin]
        sale.seats[cabin] = seats
    sale.family = family_on_sale(network, flight)
    if is_listed_as_flown(flight, sale):
        return
    empty_cost = _empty_cost(network, flight)
    schedule.totals[0].cost += (empty_cost - sale.empty_cost) * (sale.on_board == 0)
    sale.empty_cost = empty_cost
    if sale.departure != NONE:
        _remove(schedule, sale.origin, DEPARTURES, sale.departure, number)
        _remove(schedule, sale.destination, ARRIVALS, sale.arrival, number)
        sale.departure = NONE
    if is_flown:
        origin, destination = flight.origin, flight.destination
        sale.origin, sale.destination = origin, destination
        sale.departure, sale.arrival = flight.departure, flight.departure + flight.duration
        sale.kind = network.kinds[origin, destination]
        _insert(schedule, origin, DEPARTURES, sale.departure, number, destination, sale.arrival)
        _insert(schedule, destination, ARRIVALS, sale.arrival, number, origin, sale.departure)


@inline
def _empty_cost(network: Network, flight: Any) -> float:
    """What its delay lacks of its cancellation's price, if the delay is long."""
    if flight.aircraft == NONE or flight.planned_aircraft == NONE:
        return 0.0
    known = network.flights[flight.number]
    delay = flight.departure - known.due
    is_long = delay >= network.prices[0].long_delay
    return float(max(0.0, known.empty_cost - known.delay_rate * delay) * is_long)


@inline
def _remove(schedule: Schedule, airport: int, side: int, time: int, flight: int) -> None:
    board, place = schedule.boards[airport, side], first_from(schedule, airport, side, time)
    while board[place].flight != flight:
        place += 1
    schedule.board_lengths[airport, side] -= 1
    for later in range(place, schedule.board_lengths[airport, side]):
        board[later] = board[later + 1]


@inline
def _insert(
    schedule: Schedule, airport: int, side: int, time: int, flight: int, far_end: int, far_time: int
) -> None:
    board, place = schedule.boards[airport, side], first_from(schedule, airport, side, time)
    for later in range(schedule.board_lengths[airport, side], place, -1):
        board[later] = board[later - 1]
    schedule.board_lengths[airport, side] += 1
    listing = board[place]
    listing.time, listing.flight = time, flight
    listing.far_end, listing.far_time = far_end, far_time
