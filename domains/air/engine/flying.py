"""From drafts to rotations: each flight leaves as early as it can, or is dropped with its loop."""

from typing import Any

from domains.air.engine.boards import first_from
from domains.air.engine.drafts import MAX_DRAFTS, WHEN_READY, Drafts, redraft
from domains.air.engine.path_costs import is_planned_leg
from domains.air.engine.rotations import airport_before, ground, launch, set_end
from domains.air.engine.schedule import Schedule
from domains.air.engine.timing import after_feeders, earliest_departure, misses_maintenance
from domains.air.model.network import (
    ARRIVALS,
    CONNECTION_MINUTES,
    DEPARTURES,
    MAX_LEGS,
    NEVER,
    NONE,
    OPEN,
    PINNED,
    Network,
)
from recovery.kernels.jit import Records, inline, kernel
from recovery.kernels.rng import below


@kernel
def fly_drafts(network: Network, schedule: Schedule, drafts: Drafts) -> bool:
    """Also those of the aircraft that lose a slot or hold a connection. False if one cannot be."""
    style = drafts.style[0]
    while style.flown < style.drafted and not style.is_void:
        if not _fly(network, schedule, drafts, style.flown):
            return False
        style.flown += 1
        if style.hold > 0:
            _hold_connections(network, schedule, drafts, drafts.heads[style.flown - 1].aircraft)
    return not style.is_void


@inline
def flies_required(network: Network, schedule: Schedule) -> bool:
    """Whether the pinned flights are flown, after their feeders. `timing` sees to the rest."""
    for pin in network.pins:
        flight = schedule.flights[pin.flight]
        if pin.is_flown and flight.aircraft == NONE:
            return False
        if pin.feeder != NONE and flight.departure < after_feeders(network, schedule, pin.flight):
            return False
    return True


@inline
def _fly(network: Network, schedule: Schedule, drafts: Drafts, draft: int) -> bool:
    head = drafts.heads[draft]
    aircraft, wishes = head.aircraft, drafts.wishes[draft]
    while True:
        launched = _launch_in_turn(network, schedule, drafts, aircraft, wishes[: head.length])
        culprit = launched
        if launched == head.length:
            culprit = _spoils_maintenance(network, schedule, aircraft, launched)
            if culprit == launched:
                break
        for wish in wishes[:launched]:
            ground(network, schedule, wish.flight)
        length = _drop(schedule, wishes[: head.length], culprit, drafts.style[0].cuts_short)
        if length == NONE:
            return False
        head.length = length
    schedule.tails[aircraft].length = launched
    set_end(network, schedule, aircraft, airport_before(network, schedule, aircraft, launched))
    return _keeps_pinned(schedule, aircraft)


@kernel
def _launch_in_turn(
    network: Network, schedule: Schedule, drafts: Drafts, aircraft: int, wishes: Records
) -> int:
    """Says how many could be launched."""
    plane, style = network.aircraft[aircraft], drafts.style[0]
    landed, minutes = plane.landed, 0
    for place, wish in enumerate(wishes):
        flight, time = schedule.flights[wish.flight], wish.time
        if time == WHEN_READY:
            time = _boarding_time(network, schedule, style, flight)
        for needs_slots in (False, True):
            if needs_slots or (style.steals > 0 and flight.status == OPEN):
                time = earliest_departure(
                    network, schedule, aircraft, flight, time, (landed, minutes), needs_slots
                )
                if not needs_slots and time != NEVER:
                    _make_room(network, schedule, drafts, aircraft, flight, time)
        is_after_maintenance = time >= plane.maintenance_start
        if time == NEVER or (
            is_after_maintenance and misses_maintenance(plane, flight.origin, landed)
        ):
            return place
        launch(network, schedule, wish.flight, aircraft, time)
        schedule.rotations[aircraft, place] = wish.flight
        landed, minutes = time + flight.duration, minutes + flight.duration
    return len(wishes)


@inline
def _boarding_time(network: Network, schedule: Schedule, style: Any, flight: Any) -> int:
    """When the last passenger is ready of those for whom a flight waits."""
    time, latest = flight.earliest, flight.departure + style.hold
    link = schedule.sales[flight.number].first_leg if latest > time else NONE
    while link != NONE:
        booking, leg = schedule.bookings[link // MAX_LEGS], link % MAX_LEGS
        link, group = booking.next_legs[leg], network.groups[booking.group]
        ready = group.ready
        if leg > 0:
            feeder = schedule.flights[booking.flights[leg - 1]]
            ready = feeder.departure + feeder.duration + CONNECTION_MINUTES
        if time < ready <= latest:
            waits_for_all = not style.is_punctual or flight.family == NONE
            if waits_for_all or is_planned_leg(group, flight.number):
                time = ready
    return int(time)


@inline
def _spoils_maintenance(network: Network, schedule: Schedule, aircraft: int, length: int) -> int:
    """The place of a flight that does, though each could be flown in turn; or else `length`."""
    plane, landed = network.aircraft[aircraft], network.aircraft[aircraft].landed
    if length > 0:
        last = schedule.flights[schedule.rotations[aircraft, length - 1]]
        landed = last.departure + last.duration
    if misses_maintenance(plane, airport_before(network, schedule, aircraft, length), landed):
        return length - 1
    first = schedule.rotations[aircraft, 0]
    if length > 1 and schedule.flights[first].duration > plane.longest_first_flight:
        return 0
    return length


@inline
def _drop(schedule: Schedule, wishes: Records, culprit: int, cuts_short: bool) -> int:
    """Drops the shortest loop with a flight, or else all from it on. The new length, or NONE."""
    flights = schedule.flights
    if culprit >= 0 and flights[wishes[culprit].flight].is_required:
        culprit -= 1
    if culprit < 0:
        return NONE
    for size in range(2, 0 if cuts_short else len(wishes) + 1):
        for first in range(min(culprit, len(wishes) - size), max(culprit - size, -1), -1):
            loop = wishes[first : first + size]
            is_closed = flights[loop[0].flight].origin == flights[loop[-1].flight].destination
            if is_closed and not _has_required(schedule, loop):
                for place in range(first, len(wishes) - size):
                    wishes[place] = wishes[place + size]
                return len(wishes) - size
    return NONE if _has_required(schedule, wishes[culprit:]) else culprit


@inline
def _has_required(schedule: Schedule, wishes: Records) -> bool:
    found = False
    for wish in wishes:
        found |= schedule.flights[wish.flight].is_required
    return found


@inline
def _keeps_pinned(schedule: Schedule, aircraft: int) -> bool:
    kept = 0
    for number in schedule.rotations[aircraft, : schedule.tails[aircraft].length]:
        if schedule.flights[number].status == PINNED:
            if schedule.flights[number].planned_aircraft != aircraft:
                return False
            kept += 1
    return bool(kept == schedule.tails[aircraft].pinned)


@kernel
def _make_room(
    network: Network, schedule: Schedule, drafts: Drafts, aircraft: int, flight: Any, time: int
) -> None:
    """Where the hour is full, grounds another aircraft, which gets the slots that are left."""
    style = drafts.style[0]
    for side in (DEPARTURES, ARRIVALS):
        airport = flight.origin if side == DEPARTURES else flight.destination
        hour = (time + side * flight.duration) // 60
        if schedule.slots[airport, hour, side] > 0 or style.drafted == MAX_DRAFTS:
            continue
        first = first_from(schedule, airport, side, hour * 60)
        rivals = first_from(schedule, airport, side, hour * 60 + 60) - first
        if rivals > 0:
            listing = schedule.boards[airport, side, first + below(drafts.rng, rivals)]
            rival = schedule.flights[listing.flight]
            if rival.status == OPEN and not rival.is_saved and rival.aircraft != aircraft:
                redraft(network, schedule, drafts, rival.aircraft)
                style.steals -= 1


@inline
def _hold_connections(network: Network, schedule: Schedule, drafts: Drafts, aircraft: int) -> None:
    """Drafts each aircraft that this one's passengers would now just miss."""
    style = drafts.style[0]
    for number in schedule.rotations[aircraft, : schedule.tails[aircraft].length]:
        flight, sale = schedule.flights[number], schedule.sales[number]
        ready = flight.departure + flight.duration + CONNECTION_MINUTES
        link = sale.first_leg if flight.departure > sale.departure else NONE
        while link != NONE and style.drafted < MAX_DRAFTS:
            booking, leg = schedule.bookings[link // MAX_LEGS], link % MAX_LEGS
            link = booking.next_legs[leg]
            if leg + 1 < booking.legs:
                onward = schedule.flights[booking.flights[leg + 1]]
                may_wait = onward.status == OPEN and onward.aircraft != NONE
                if may_wait and onward.departure < ready <= onward.departure + style.hold:
                    redraft(network, schedule, drafts, onward.aircraft)
