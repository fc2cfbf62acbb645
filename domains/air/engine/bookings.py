"""The smallest changes to bookings, logged so that any number of them can be taken back."""

from typing import Any

from domains.air.engine.schedule import Schedule
from domains.air.model.network import MAX_LEGS, NEVER, NONE, Network
from recovery.kernels.jit import inline, kernel

LOG_MARGIN = 1000


@inline
def has_room(schedule: Schedule) -> bool:
    """Whether a move may go on re-booking. Only taking passengers off needs no room."""
    totals = schedule.totals[0]
    has_rows = totals.spare_booking != NONE or totals.booking_rows < len(schedule.bookings)
    return bool(has_rows and totals.logged + totals.booking_rows + LOG_MARGIN < len(schedule.log))


@inline
def free_seats(schedule: Schedule, path: Any) -> int:
    seats = NEVER
    for leg in range(path.legs):
        seats = min(seats, schedule.sales[path.flights[leg]].free[path.cabins[leg]])
    return seats


@inline
def dearest(network: Network, schedule: Schedule, group: int) -> tuple[int, int, float]:
    """A group's worst-off passengers: their booking (NONE if lost), number and cost each."""
    party = schedule.parties[group]
    if party.lost > 0:
        return NONE, party.lost, network.groups[group].loss
    worst, passengers, cost, number = NONE, 0, 0.0, party.first_booking
    while number != NONE:
        booking = schedule.bookings[number]
        if booking.passengers > 0 and booking.cost > cost:
            worst, passengers, cost = number, booking.passengers, booking.cost
        number = booking.next
    return worst, passengers, cost


@kernel
def book(network: Network, schedule: Schedule, path: Any, passengers: int, cost: float) -> None:
    """Gives a path to so many of its group's lost passengers."""
    number = schedule.parties[path.group].first_booking
    while number != NONE and not is_same_path(schedule.bookings[number], path):
        number = schedule.bookings[number].next
    if number == NONE:
        number = _new_booking(schedule, path)
    rebook(network, schedule, number, schedule.bookings[number].passengers + passengers, cost)


@inline
def unbook(network: Network, schedule: Schedule, number: int, passengers: int) -> None:
    booking = schedule.bookings[number]
    rebook(network, schedule, number, booking.passengers - passengers, booking.cost)


@inline
def rebook(network: Network, schedule: Schedule, number: int, passengers: int, cost: float) -> None:
    totals, booking = schedule.totals[0], schedule.bookings[number]
    entry = schedule.log[totals.logged]
    entry.booking, entry.passengers, entry.cost = number, booking.passengers, booking.cost
    totals.logged += 1
    _set(network, schedule, booking, passengers, cost)


@kernel
def take_back(network: Network, schedule: Schedule, mark: int) -> None:
    """Goes back to when the log was this long."""
    totals = schedule.totals[0]
    for index in range(totals.logged - 1, mark - 1, -1):
        entry = schedule.log[index]
        _set(network, schedule, schedule.bookings[entry.booking], entry.passengers, entry.cost)
        if entry.passengers == 0 and entry.cost < 0:
            _release(schedule, entry.booking)
    totals.logged = mark


@kernel
def settle_bookings(schedule: Schedule) -> None:
    for entry in schedule.log[: schedule.totals[0].logged]:
        booking = schedule.bookings[entry.booking]
        if booking.passengers == 0 and booking.legs > 0:
            _release(schedule, entry.booking)
    schedule.totals[0].logged = 0


@inline
def _set(network: Network, schedule: Schedule, booking: Any, passengers: int, cost: float) -> None:
    loss, added = network.groups[booking.group].loss, passengers - booking.passengers
    before = booking.passengers * (booking.cost - loss)
    schedule.totals[0].cost += passengers * (cost - loss) - before
    schedule.parties[booking.group].lost -= added
    for leg in range(booking.legs):
        sale = schedule.sales[booking.flights[leg]]
        sale.free[booking.cabins[leg]] -= added
        if sale.empty_cost > 0:
            emptied = int(sale.on_board + added == 0) - int(sale.on_board == 0)
            schedule.totals[0].cost += emptied * sale.empty_cost
        sale.on_board += added
    booking.passengers, booking.cost = passengers, cost


@inline
def is_same_path(booking: Any, path: Any) -> bool:
    is_same: bool = booking.legs == path.legs
    for leg in range(path.legs):
        is_same &= booking.flights[leg] == path.flights[leg]
        is_same &= booking.cabins[leg] == path.cabins[leg]
    return is_same


@inline
def _new_booking(schedule: Schedule, path: Any) -> int:
    totals, party = schedule.totals[0], schedule.parties[path.group]
    number: int = totals.spare_booking
    if number == NONE:
        number = totals.booking_rows
        totals.booking_rows += 1
    else:
        totals.spare_booking = schedule.bookings[number].next
    booking = schedule.bookings[number]
    booking.group, booking.legs = path.group, path.legs
    booking.cost = -1.0  # By this the log knows a row that it must give back.
    booking.next, party.first_booking = party.first_booking, number
    for leg in range(path.legs):
        sale = schedule.sales[path.flights[leg]]
        booking.flights[leg], booking.cabins[leg] = path.flights[leg], path.cabins[leg]
        booking.next_legs[leg], sale.first_leg = sale.first_leg, number * MAX_LEGS + leg
    return number


@inline
def _release(schedule: Schedule, number: int) -> None:
    bookings, booking = schedule.bookings, schedule.bookings[number]
    for leg in range(booking.legs):
        _unchain_leg(schedule, number, leg)
    party = schedule.parties[booking.group]
    if party.first_booking == number:
        party.first_booking = booking.next
    else:
        before = party.first_booking
        while bookings[before].next != number:
            before = bookings[before].next
        bookings[before].next = booking.next
    booking.legs = 0
    booking.next, schedule.totals[0].spare_booking = schedule.totals[0].spare_booking, number


@inline
def _unchain_leg(schedule: Schedule, number: int, leg: int) -> None:
    bookings, booking = schedule.bookings, schedule.bookings[number]
    sale, link = schedule.sales[booking.flights[leg]], number * MAX_LEGS + leg
    if sale.first_leg == link:
        sale.first_leg = booking.next_legs[leg]
        return
    before = sale.first_leg
    while bookings[before // MAX_LEGS].next_legs[before % MAX_LEGS] != link:
        before = bookings[before // MAX_LEGS].next_legs[before % MAX_LEGS]
    bookings[before // MAX_LEGS].next_legs[before % MAX_LEGS] = booking.next_legs[leg]
