"""Between plans and schedules. A plan that breaks rules is loaded as far as it can be."""

import numpy as np
from numpy.typing import NDArray

from domains.air.engine.boards import publish
from domains.air.engine.bookings import book, free_seats, has_room, settle_bookings
from domains.air.engine.drafts import Drafts, begin, clear_drafts
from domains.air.engine.flying import fly_drafts
from domains.air.engine.knock_on import commit, undo
from domains.air.engine.path_costs import path_cost
from domains.air.engine.rebooking import reseat
from domains.air.engine.rebooking_state import RebookingState
from domains.air.engine.schedule import Schedule
from domains.air.engine.state import State
from domains.air.engine.timing import (
    duration_for,
    earliest_departure,
    first_allowed,
    ground_minutes,
    is_excluded,
    is_of_type,
)
from domains.air.model.network import NEVER, NONE, PAST, Network
from domains.air.model.solution import BOOKING, PLAN_FLIGHT, Solution
from recovery.kernels.jit import Records, entry, inline


def plan_of(schedule: Schedule) -> Solution:
    flights = np.zeros(len(schedule.flights), PLAN_FLIGHT)
    bookings = np.zeros(schedule.totals["booking_rows"][0], BOOKING)
    return Solution(flights, bookings[: _copy_out(schedule, flights, bookings)])


@entry
def load_rotations(
    state: State,
    flights: Records,
    numbers: NDArray[np.int64],
    starts: NDArray[np.int64],
    order: NDArray[np.int64],
) -> int:
    """Flies each aircraft's `numbers` in turn, none before its time in `flights`.

    Stops at an aircraft that has no valid rotation among them, and says how many had one.
    """
    network, schedule, drafts, rebooking = state
    style = drafts.style[0]
    style.hold = style.steals = 0
    style.cuts_short, style.haste = False, 1.0
    for done, aircraft in enumerate(order):
        clear_drafts(drafts)
        commit(schedule, rebooking)
        draft = begin(network, schedule, drafts, aircraft, 0)
        for number in numbers[starts[aircraft] : starts[aircraft + 1]]:
            _wish(network, schedule, drafts, draft, number, flights)
        if not fly_drafts(network, schedule, drafts):
            undo(network, schedule, rebooking)
            return done
    commit(schedule, rebooking)
    return len(order)


@entry
def load_bookings(
    network: Network, schedule: Schedule, rebooking: RebookingState, bookings: Records
) -> None:
    """Books passengers, once all rotations are loaded. Earlier bookings get the seats."""
    for flight in schedule.flights:
        if flight.status != PAST:
            publish(network, schedule, flight.number)
    for path in bookings:
        cost = path_cost(network, schedule, path)
        lost = schedule.parties[path.group].lost
        passengers = min(path.passengers, lost, free_seats(schedule, path))
        limit = network.groups[path.group].loss if network.rules[0].rebooks_freely else np.inf
        if cost < limit and passengers > 0 and has_room(schedule):
            book(network, schedule, path, passengers, cost)
            settle_bookings(schedule)
    commit(schedule, rebooking)


@entry
def reseat_all(
    network: Network, schedule: Schedule, rebooking: RebookingState, groups: NDArray[np.int64]
) -> None:
    for group in groups:
        reseat(network, schedule, rebooking, group)
        commit(schedule, rebooking)


@entry
def departures_after(
    network: Network,
    schedule: Schedule,
    aircraft: int,
    flights: Records,
    before: int,
    landed: int,
    free: int,
) -> None:
    """Gives each flight its duration and its earliest departure, or NEVER.

    The aircraft has landed at their origin from the flight `before`, and is `free` from a time.
    """
    for flight in flights:
        flight.duration, flight.departure = duration_for(network, aircraft, flight), NEVER
        may_fly = flight.duration != NEVER
        may_fly &= not (
            flight.is_transit and network.aircraft[aircraft].no_transit_first and landed < 0
        )
        if may_fly and not is_excluded(network, schedule, flight, before):
            time = max(
                free, landed + ground_minutes(network, aircraft, flight, before), flight.usual
            )
            time = max(time, first_allowed(network, schedule, aircraft, flight))
            flight.departure = earliest_departure(network, schedule, aircraft, flight, time, True)


@inline
def _wish(
    network: Network, schedule: Schedule, drafts: Drafts, draft: int, number: int, flights: Records
) -> None:
    """Passes over a flight that does not go on from where the aircraft is, if it may."""
    head, flight, given = drafts.heads[draft], schedule.flights[number], flights[number]
    if number >= len(network.flights):
        flight.origin, flight.destination = given.origin, given.destination
        flight.is_ferry = given.is_ferry
    may_fly = is_of_type(network, flight.model, head.aircraft)
    if may_fly and flight.origin == head.airport and head.length < drafts.wishes.shape[1]:
        wish = drafts.wishes[draft, head.length]
        wish.flight, wish.time = number, max(given.departure, 0)
        head.length += 1
        head.airport = flight.destination
    elif flight.is_required:
        drafts.style[0].is_void = True


@entry
def _copy_out(schedule: Schedule, flights: Records, bookings: Records) -> int:
    for flight, copy in zip(schedule.flights, flights):  # noqa: B905
        copy.origin, copy.destination = flight.origin, flight.destination
        copy.departure, copy.duration = flight.departure, flight.duration
        copy.aircraft, copy.is_ferry = flight.aircraft, flight.is_ferry
    count = 0
    for booking in schedule.bookings[: len(bookings)]:
        if booking.passengers > 0:
            path = bookings[count]
            path.group, path.passengers, path.legs = booking.group, booking.passengers, booking.legs
            for leg in range(len(path.flights)):
                path.flights[leg] = booking.flights[leg] if leg < booking.legs else NONE
                path.cabins[leg] = booking.cabins[leg] if leg < booking.legs else NONE
            count += 1
    return count
