"""Finding better paths for one group: on free seats, or by bumping others off theirs."""

import math
from typing import Any

from domains.air.engine.bookings import book, dearest, free_seats, has_room, take_back, unbook
from domains.air.engine.path_costs import EPSILON, FREE_SEATS_ONLY, is_as_booked, path_cost
from domains.air.engine.rebooking_state import RebookingState, mark_opened
from domains.air.engine.router import find_path
from domains.air.engine.schedule import Schedule
from domains.air.model.network import MAX_LEGS, NEVER, NONE, Network
from recovery.kernels.jit import inline, kernel
from recovery.kernels.rng import uniform


@kernel
def serve(network: Network, schedule: Schedule, rebooking: RebookingState, group: int) -> None:
    """Does what it can for a group, with as many bumps as the move has left."""
    tally = rebooking.tally[0]
    reseat(network, schedule, rebooking, group)
    while tally.bumps > 0 and has_room(schedule):
        booking, _, cost = dearest(network, schedule, group)
        if cost <= (EPSILON if booking == NONE else tally.bump_from):
            return
        tally.bumps -= 1
        if not _bump(network, schedule, rebooking, group):
            return


@kernel
def reseat(network: Network, schedule: Schedule, rebooking: RebookingState, group: int) -> None:
    """Moves a group's dearest passengers to free seats, for as long as that saves something."""
    path = rebooking.router.path[0]
    while has_room(schedule):
        booking, passengers, cost = dearest(network, schedule, group)
        if cost <= EPSILON:
            return
        _lend_seats(schedule, booking, passengers)
        cost = find_path(network, schedule, rebooking.router, group, cost, float(FREE_SEATS_ONLY))
        moved = min(passengers, free_seats(schedule, path))
        _lend_seats(schedule, booking, -passengers)
        if cost == math.inf:
            return
        if booking != NONE:
            vacate(network, schedule, rebooking, booking, moved)
        book(network, schedule, path, moved, cost)


@kernel
def vacate(
    network: Network, schedule: Schedule, rebooking: RebookingState, number: int, passengers: int
) -> None:
    """Takes passengers off a booking. A full cabin that they leave is on offer again."""
    booking = schedule.bookings[number]
    for leg in range(booking.legs):
        if schedule.sales[booking.flights[leg]].free[booking.cabins[leg]] == 0:
            mark_opened(schedule, rebooking, booking.flights[leg])
    unbook(network, schedule, number, passengers)


@inline
def cheapest_to_bump(
    network: Network,
    schedule: Schedule,
    rebooking: RebookingState,
    flight: int,
    cabin: int,
    spared: int,
) -> int:
    """Roughly, the booking in a cabin that has least to lose; or NONE."""
    found, least, link = NONE, math.inf, schedule.sales[flight].first_leg
    while link != NONE:
        number, leg = link // MAX_LEGS, link % MAX_LEGS
        booking = schedule.bookings[number]
        link = booking.next_legs[leg]
        if booking.cabins[leg] == cabin and booking.passengers > 0 and booking.group != spared:
            stake = (network.groups[booking.group].loss - booking.cost) / booking.legs
            stake *= 0.5 + uniform(rebooking.rng)
            group = network.groups[booking.group]
            if network.rules[0].keeps_seats and is_as_booked(group, booking):
                # Nobody is denied boarding to seat others. Of its own, those with one leg go first.
                stake = NEVER * booking.legs + stake if spared == NONE else math.inf
            if stake < least:
                found, least = number, stake
    return found


@inline
def _lend_seats(schedule: Schedule, number: int, passengers: int) -> None:
    """Lets a search count passengers' own seats as free."""
    if number != NONE:
        booking = schedule.bookings[number]
        for leg in range(booking.legs):
            schedule.sales[booking.flights[leg]].free[booking.cabins[leg]] += passengers


@inline
def _bump(network: Network, schedule: Schedule, rebooking: RebookingState, group: int) -> bool:
    """Tries the path that is best with tolls, and keeps it if it pays. False if there is none."""
    totals, path = schedule.totals[0], rebooking.router.path[0]
    booking, passengers, cost = dearest(network, schedule, group)
    _lend_seats(schedule, booking, passengers)
    found = find_path(
        network, schedule, rebooking.router, group, cost, rebooking.tally[0].toll_share
    )
    _lend_seats(schedule, booking, -passengers)
    if found == math.inf:
        return False
    mark, before = totals.logged, totals.cost
    if booking != NONE:
        vacate(network, schedule, rebooking, booking, passengers)
    victims = _clear_path(network, schedule, rebooking, path, passengers)
    moved = min(passengers, free_seats(schedule, path))
    if moved > 0:
        book(network, schedule, path, moved, path_cost(network, schedule, path))
        if booking != NONE and moved < passengers:
            reseat(network, schedule, rebooking, group)
    for victim in rebooking.victims[:victims]:
        _reseat_victim(network, schedule, rebooking, victim, max(moved, 1))
    if totals.cost > before - EPSILON:
        take_back(network, schedule, mark)
    return True


@inline
def _clear_path(
    network: Network, schedule: Schedule, rebooking: RebookingState, path: Any, wanted: int
) -> int:
    """Bumps a booking's passengers off each full leg, equally many. Returns how many legs."""
    victims = 0
    for leg in range(path.legs):
        flight, cabin = path.flights[leg], path.cabins[leg]
        sale = schedule.sales[flight]
        if sale.free[cabin] > 0:
            wanted = min(wanted, sale.free[cabin])
            continue
        number = cheapest_to_bump(network, schedule, rebooking, flight, cabin, path.group)
        if number == NONE:
            sale.tolls[cabin] = network.groups[path.group].loss
            return 0
        victim = rebooking.victims[victims]
        victim.booking, victim.flight, victim.cabin = number, flight, cabin
        wanted = min(wanted, schedule.bookings[number].passengers)
        victims += 1
    for victim in rebooking.victims[:victims]:
        if schedule.sales[victim.flight].free[victim.cabin] < wanted:
            vacate(network, schedule, rebooking, victim.booking, wanted)
    return victims


@inline
def _reseat_victim(
    network: Network, schedule: Schedule, rebooking: RebookingState, victim: Any, passengers: int
) -> None:
    """What the bump cost each of them becomes the cabin's toll."""
    booking, before = schedule.bookings[victim.booking], schedule.totals[0].cost
    stake = network.groups[booking.group].loss - booking.cost
    reseat(network, schedule, rebooking, booking.group)
    saved = (before - schedule.totals[0].cost) / passengers
    schedule.sales[victim.flight].tolls[victim.cabin] = max(0.0, stake - saved)
