"""What changed flights mean for passengers: the second half of a move, and its end."""

import math

from domains.air.engine.boards import (
    family_on_sale,
    has_free_seat,
    is_listed_as_flown,
    publish,
    seats_on_sale,
)
from domains.air.engine.bookings import rebook, settle_bookings, take_back
from domains.air.engine.demand import find_takers
from domains.air.engine.path_costs import is_as_booked, path_cost
from domains.air.engine.rebooking import cheapest_to_bump, reseat, serve, vacate
from domains.air.engine.rebooking_state import (
    RebookingState,
    add_waiting,
    booked_on,
    clear_rebooking,
    mark_opened,
    next_waiting,
)
from domains.air.engine.rotations import restore_rotations
from domains.air.engine.schedule import Schedule
from domains.air.model.network import CABINS, MAX_LEGS, NONE, Network
from recovery.kernels import heap
from recovery.kernels.jit import inline, kernel

MOST_OFFERS = 24
"""The most flights with newly vacated seats that one move offers to other passengers."""
LIKELY_SHARE = 0.7
"""The share of their apparent worth that free seats are taken to save."""
MOST_REFUSALS = 3
"""A flight is offered no further after so many takers in vain."""


@kernel
def rebook_passengers(
    network: Network, schedule: Schedule, rebooking: RebookingState, limit: float
) -> bool:
    """Re-books after a move's flights, and says whether the cost is then within the limit."""
    totals, tally = schedule.totals[0], rebooking.tally[0]
    _displace(network, schedule, rebooking)
    changed, prospects = tally.opened, 0.0
    for flight in rebooking.opened[:changed]:
        prospects += find_takers(network, schedule, rebooking, flight)
    while not heap.is_empty(rebooking.waiting):
        if totals.cost - tally.saving_bound - LIKELY_SHARE * prospects > limit:
            return False
        serve(network, schedule, rebooking, next_waiting(network, rebooking))
    offered = 0
    while offered < min(tally.opened, changed + MOST_OFFERS):
        if totals.cost - prospects > limit:
            return False
        prospects -= _offer(network, schedule, rebooking, rebooking.opened[offered])
        offered += 1
        if offered >= changed:
            prospects = max(prospects, 0.0)
    return bool(totals.cost <= limit)


@kernel
def commit(schedule: Schedule, rebooking: RebookingState) -> None:
    totals = schedule.totals[0]
    settle_bookings(schedule)
    clear_rebooking(schedule, rebooking)
    for old in schedule.old_flights[: totals.saved_flights]:
        schedule.flights[old.number].is_saved = schedule.flights[old.number].is_drafted = False
    for aircraft in schedule.saved_aircraft[: totals.saved_aircraft]:
        schedule.tails[aircraft].is_saved = False
    totals.saved_flights = totals.saved_aircraft = 0
    totals.old_cost, totals.old_changes = totals.cost, totals.changes
    totals.old_drastic_changes = totals.drastic_changes


@kernel
def undo(network: Network, schedule: Schedule, rebooking: RebookingState) -> None:
    """Goes back to the last commit."""
    totals = schedule.totals[0]
    take_back(network, schedule, 0)
    restore_rotations(network, schedule)
    for old in schedule.old_flights[: totals.saved_flights]:
        if _differs_on_sale(network, schedule, old.number):
            publish(network, schedule, old.number)
    totals.cost = totals.old_cost
    commit(schedule, rebooking)


@inline
def _differs_on_sale(network: Network, schedule: Schedule, number: int) -> bool:
    flight, sale = schedule.flights[number], schedule.sales[number]
    differs = not is_listed_as_flown(flight, sale) or sale.family != family_on_sale(network, flight)
    for cabin in range(CABINS):
        differs |= sale.seats[cabin] != seats_on_sale(network, flight, cabin)
    return bool(differs)


@inline
def _displace(network: Network, schedule: Schedule, rebooking: RebookingState) -> None:
    """Publishes the changes, and takes off their flights those whose bookings no longer hold."""
    for old in schedule.old_flights[: schedule.totals[0].saved_flights]:
        if _differs_on_sale(network, schedule, old.number):
            publish(network, schedule, old.number)
            mark_opened(schedule, rebooking, old.number)
    changed = rebooking.opened[: rebooking.tally[0].opened]
    for flight in changed:
        _price_again(network, schedule, rebooking, flight)
    for flight in changed:
        for cabin in range(CABINS):
            sale = schedule.sales[flight]
            while sale.free[cabin] < 0:
                number = cheapest_to_bump(network, schedule, rebooking, flight, cabin, NONE)
                bumped = min(-sale.free[cabin], schedule.bookings[number].passengers)
                _displace_party(network, schedule, rebooking, number, bumped)
    if not network.rules[0].rebooks_freely:
        for flight in changed:
            _recall(network, schedule, rebooking, flight)


@inline
def _recall(network: Network, schedule: Schedule, rebooking: RebookingState, flight: int) -> None:
    """Where passengers are not re-booked freely, a flight's free seats are first for its own."""
    for place in booked_on(rebooking, flight):
        group = rebooking.booked[place]
        number, has_left = schedule.parties[group].first_booking, schedule.parties[group].lost > 0
        while number != NONE and has_free_seat(schedule, flight):
            booking = schedule.bookings[number]
            if booking.passengers > 0 and not is_as_booked(network.groups[group], booking):
                vacate(network, schedule, rebooking, number, booking.passengers)
                has_left = True
            number = booking.next
        if has_left and has_free_seat(schedule, flight):
            reseat(network, schedule, rebooking, group)


@inline
def _price_again(
    network: Network, schedule: Schedule, rebooking: RebookingState, flight: int
) -> None:
    link = schedule.sales[flight].first_leg
    while link != NONE:
        number = link // MAX_LEGS
        booking = schedule.bookings[number]
        link = booking.next_legs[link % MAX_LEGS]
        schedule.totals[0].work += 4
        if booking.passengers > 0:
            cost = path_cost(network, schedule, booking)
            if cost == math.inf or cost > booking.cost + rebooking.tally[0].threshold:
                _displace_party(network, schedule, rebooking, number, booking.passengers)
            elif cost != booking.cost:
                rebook(network, schedule, number, booking.passengers, cost)


@inline
def _displace_party(
    network: Network, schedule: Schedule, rebooking: RebookingState, booking: int, passengers: int
) -> None:
    vacate(network, schedule, rebooking, booking, passengers)
    add_waiting(network, rebooking, schedule.bookings[booking].group, passengers)


@inline
def _offer(network: Network, schedule: Schedule, rebooking: RebookingState, flight: int) -> float:
    """Gives a flight's free seats to those who gain most. Returns what they seemed to be worth."""
    worth, refusals = find_takers(network, schedule, rebooking, flight), 0
    while not heap.is_empty(rebooking.takers) and has_free_seat(schedule, flight):
        logged = schedule.totals[0].logged
        reseat(network, schedule, rebooking, heap.pop(rebooking.takers))
        refusals += schedule.totals[0].logged == logged
        if refusals == MOST_REFUSALS:
            break
    return worth
