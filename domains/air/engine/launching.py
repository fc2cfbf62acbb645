"""One aircraft's wishes in turn: when each flight leaves, around its maintenance and its stands."""

from typing import Any

from domains.air.engine.boards import first_from
from domains.air.engine.drafts import MAX_DRAFTS, WHEN_READY, Drafts, redraft
from domains.air.engine.path_costs import is_planned_leg, ready_for
from domains.air.engine.rotations import airport_before, launch, save_flight
from domains.air.engine.schedule import Schedule
from domains.air.engine.slots import full_period
from domains.air.engine.stands import last_without_stand
from domains.air.engine.timing import (
    duration_for,
    earliest_departure,
    first_allowed,
    ground_minutes,
    is_excluded,
    last_departure,
)
from domains.air.model.network import ARRIVALS, DEPARTURES, MAX_LEGS, NEVER, NONE, OPEN, Network
from recovery.kernels.jit import Records, inline, kernel
from recovery.kernels.rng import below

DONE, AGAIN = -3, -2
"""What else may stop a launch than a flight that cannot be flown: the end, or a later wish."""
LONGEST_WAIT_FOR_MAINTENANCE = 120
"""The longest hold for a maintenance, beyond its duration. A later flight is better dropped."""


@kernel
def launch_in_turn(
    network: Network, schedule: Schedule, drafts: Drafts, aircraft: int, wishes: Records
) -> tuple[int, int]:
    """Launches the wishes. Returns how many, and DONE, AGAIN or the faulty flight's place."""
    plane, walk = network.aircraft[aircraft], drafts.walk[0]
    walk.before, walk.landed, walk.minutes = plane.last_flight, plane.landed, 0
    walk.maintenance, walk.last_chance, walk.full_airport = plane.first_maintenance, NONE, NONE
    for place in range(len(wishes)):
        flight = schedule.flights[wishes[place].flight]
        time = _departure(network, schedule, drafts, aircraft, flight, wishes[place].time, place)
        if time == NEVER:
            return place, place
        if time == NONE:
            return place, _hold_for_maintenance(schedule, walk, wishes, place)
        stop = _find_stand(network, schedule, walk, aircraft, wishes, place, time)
        if stop != DONE:
            return place, stop
        launch(network, schedule, flight.number, aircraft, time)
        schedule.rotations[aircraft, place] = flight.number
        walk.before, walk.landed = flight.number, time + flight.duration
        walk.minutes += flight.duration
    return len(wishes), _end_the_day(network, schedule, walk, aircraft, wishes)


@inline
def _departure(
    network: Network,
    schedule: Schedule,
    drafts: Drafts,
    aircraft: int,
    flight: Any,
    wish: int,
    place: int,
) -> int:
    """When the next flight leaves. NEVER if it cannot; NONE if it would miss a maintenance."""
    plane, walk = network.aircraft[aircraft], drafts.walk[0]
    duration = duration_for(network, aircraft, flight)
    if flight.is_transit and plane.no_transit_first and place == 0:
        return NEVER
    if duration == NEVER or is_excluded(network, schedule, flight, walk.before):
        return NEVER
    save_flight(schedule, flight.number)
    flight.duration, free = duration, walk.landed
    ready = walk.landed + ground_minutes(network, aircraft, flight, walk.before)
    ready = max(ready, first_allowed(network, schedule, aircraft, flight))
    if wish == WHEN_READY:
        wish = _boarding_time(network, schedule, drafts.style[0], flight)
    while True:
        time = _near_wish(network, schedule, drafts, aircraft, flight, max(ready, free), wish)
        if walk.maintenance == plane.end_maintenance or time == NEVER:
            return time
        due = network.maintenance[walk.maintenance]
        done = _end_of_maintenance(network, walk, flight.origin, free)
        can_wait = time + duration <= due.last_start
        can_wait &= walk.minutes + duration <= due.flying_minutes
        if can_wait and done > time:
            if done <= time + due.duration + LONGEST_WAIT_FOR_MAINTENANCE and due.is_movable:
                walk.last_chance, walk.chance_ends = place, done
            return time
        if done == NEVER:
            return NONE
        walk.maintenance, walk.last_chance, free = walk.maintenance + 1, NONE, done


@kernel
def _near_wish(
    network: Network,
    schedule: Schedule,
    drafts: Drafts,
    aircraft: int,
    flight: Any,
    ready: int,
    wish: int,
) -> int:
    """The first time from the wish on; or an earlier one, if that is allowed and cheaper."""
    wanted = max(ready, min(wish, flight.latest))
    if drafts.style[0].steals > 0 and flight.status == OPEN:
        time = earliest_departure(network, schedule, aircraft, flight, wanted, False)
        if time != NEVER:
            _make_room(network, schedule, drafts, aircraft, flight, time)
    time = earliest_departure(network, schedule, aircraft, flight, wanted, True)
    if ready < flight.usual < time and wanted <= flight.usual:
        early = last_departure(network, schedule, aircraft, flight, ready, flight.usual)
        known = network.flights[flight.number]
        late = known.delay_rate * (time - known.due) * drafts.style[0].haste
        if early != NONE and (time == NEVER or known.early_rate * (known.due - early) < late):
            return early
    return time


@inline
def _boarding_time(network: Network, schedule: Schedule, style: Any, flight: Any) -> int:
    """When the last passenger is ready of those for whom a flight waits. An early one stays so."""
    time, latest = flight.usual, flight.departure + style.hold
    if not style.is_punctual:
        time = min(time, flight.departure)
    link = schedule.sales[flight.number].first_leg if latest > time else NONE
    while link != NONE:
        booking, leg = schedule.bookings[link // MAX_LEGS], link % MAX_LEGS
        link, group = booking.next_legs[leg], network.groups[booking.group]
        ready = ready_for(group, flight.number)
        if leg > 0:
            ready = ready_after(network, schedule.flights[booking.flights[leg - 1]], flight)
        if time < ready <= latest:
            waits_for_all = not style.is_punctual or flight.planned_aircraft == NONE
            if waits_for_all or is_planned_leg(group, flight.number):
                time = ready
    return int(time)


@inline
def ready_after(network: Network, feeder: Any, onward: Any) -> int:
    """When a flight's passengers can leave on another."""
    stays_on_board = onward.leg_before == feeder.number
    connection = 0 if stays_on_board else network.airports[feeder.destination].connection
    return int(feeder.departure + feeder.duration + connection)


@inline
def _end_of_maintenance(network: Network, walk: Any, airport: int, free: int) -> int:
    """When the next maintenance ends, if it is done here once the aircraft is `free`; or NEVER."""
    due = network.maintenance[walk.maintenance]
    is_in_time = free <= due.last_start and walk.minutes <= due.flying_minutes
    if is_in_time and network.stations[walk.maintenance, airport]:
        return int(max(free, due.start) + due.duration)
    return NEVER


@inline
def _end_the_day(
    network: Network, schedule: Schedule, walk: Any, aircraft: int, wishes: Records
) -> int:
    plane, length, free = network.aircraft[aircraft], len(wishes), walk.landed
    airport = airport_before(network, schedule, aircraft, length)
    while walk.maintenance < plane.end_maintenance:
        free = _end_of_maintenance(network, walk, airport, free)
        if free == NEVER:
            return _hold_for_maintenance(schedule, walk, wishes, length - 1)
        walk.maintenance, walk.last_chance = walk.maintenance + 1, NONE
    if length > 1 and schedule.flights[wishes[0].flight].duration > plane.longest_first_flight:
        return 0
    return _find_stand(network, schedule, walk, aircraft, wishes, length, NEVER)


@inline
def _hold_for_maintenance(schedule: Schedule, walk: Any, wishes: Records, culprit: int) -> int:
    """A missed one is done at the last stay that could have had it, by holding the flight after."""
    if walk.last_chance != NONE and _postpone(schedule, wishes[walk.last_chance], walk.chance_ends):
        return AGAIN
    return culprit


@inline
def _find_stand(
    network: Network,
    schedule: Schedule,
    walk: Any,
    aircraft: int,
    wishes: Records,
    place: int,
    until: int,
) -> int:
    """DONE if the stay before a place has a stand. Else its inbound flight must land later."""
    if len(network.stands) == 0 or network.aircraft[aircraft].is_surface:
        return DONE
    full = last_without_stand(network, schedule, aircraft, place, until)
    if full == NONE:
        return DONE
    if place > 0:
        wish = wishes[place - 1]
        if _postpone(schedule, wish, full + 1 - schedule.flights[wish.flight].duration):
            return AGAIN
    walk.full_airport = airport_before(network, schedule, aircraft, place)
    return place - 1


@inline
def _postpone(schedule: Schedule, wish: Any, time: int) -> bool:
    """Moves a wish to a later time. False if that is too late, or has been tried in vain."""
    if time > schedule.flights[wish.flight].latest or time <= wish.time:
        return False
    wish.time = time
    return True


@kernel
def _make_room(
    network: Network, schedule: Schedule, drafts: Drafts, aircraft: int, flight: Any, time: int
) -> None:
    """Where the period is full, grounds another aircraft, which gets the slots that are left."""
    style = drafts.style[0]
    for side in (DEPARTURES, ARRIVALS):
        airport = flight.origin if side == DEPARTURES else flight.destination
        start, end = full_period(network, schedule, airport, side, time + side * flight.duration)
        if start == end or style.drafted == MAX_DRAFTS:
            continue
        first = first_from(schedule, airport, side, start)
        rivals, board = first_from(schedule, airport, side, end) - first, side
        if rivals == 0:  # a limit on both sides together
            board, first = 1 - side, first_from(schedule, airport, 1 - side, start)
            rivals = first_from(schedule, airport, board, end) - first
        if rivals > 0:
            listing = schedule.boards[airport, board, first + below(drafts.rng, rivals)]
            rival = schedule.flights[listing.flight]
            if rival.status == OPEN and not rival.is_saved and rival.aircraft != aircraft:
                redraft(network, schedule, drafts, rival.aircraft)
                style.steals -= 1
