"""From drafts to rotations: each flight leaves as early as it can, or is dropped with its loop."""

from domains.air.engine.drafts import MAX_DRAFTS, Drafts, redraft
from domains.air.engine.launching import AGAIN, DONE, launch_in_turn, ready_after
from domains.air.engine.rotations import airport_before, ground, set_end
from domains.air.engine.schedule import Schedule
from domains.air.engine.stands import park
from domains.air.engine.timing import after_feeders
from domains.air.model.network import IMPOSED, MAX_LEGS, NONE, OPEN, Network
from recovery.kernels.jit import Records, inline, kernel


@kernel
def fly_drafts(network: Network, schedule: Schedule, drafts: Drafts) -> bool:
    """Flies the drafts, also those that lost slots and held connections add. False if one fails."""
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
        launched, stop = launch_in_turn(network, schedule, drafts, aircraft, wishes[: head.length])
        if stop == DONE:
            break
        for wish in wishes[:launched]:
            ground(network, schedule, wish.flight)
        if stop != AGAIN:
            length = _drop(schedule, drafts, wishes[: head.length], stop)
            if length == NONE:
                return False
            head.length = length
    has_flown = launched > 0 or network.aircraft[aircraft].last_flight != NONE
    if network.rules[0].requires_positions and not has_flown:
        return False  # an aircraft that has flown nothing counts as being nowhere
    schedule.tails[aircraft].length = launched
    set_end(network, schedule, aircraft, airport_before(network, schedule, aircraft, launched))
    if len(network.stands) > 0 and not network.aircraft[aircraft].is_surface:
        park(network, schedule, aircraft, 1)
    return _keeps_imposed(schedule, aircraft)


@inline
def _drop(schedule: Schedule, drafts: Drafts, wishes: Records, culprit: int) -> int:
    """Drops the shortest loop with a flight, or else all from it on. The new length, or NONE."""
    flights, cuts_short = schedule.flights, drafts.style[0].cuts_short
    full_airport = drafts.walk[0].full_airport  # to stay there instead would need a stand
    if culprit >= 0 and flights[wishes[culprit].flight].is_required:
        culprit -= 1
    if culprit < 0:
        return NONE
    for size in range(2, 0 if cuts_short else len(wishes) + 1):
        for first in range(min(culprit, len(wishes) - size), max(culprit - size, -1), -1):
            loop = wishes[first : first + size]
            base = flights[loop[0].flight].origin
            is_closed = base == flights[loop[-1].flight].destination
            if is_closed and base != full_airport and not _has_required(schedule, loop):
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
def _keeps_imposed(schedule: Schedule, aircraft: int) -> bool:
    kept = 0
    for number in schedule.rotations[aircraft, : schedule.tails[aircraft].length]:
        if schedule.flights[number].status == IMPOSED:
            if schedule.flights[number].planned_aircraft != aircraft:
                return False
            kept += 1
    return bool(kept == schedule.tails[aircraft].imposed)


@inline
def _hold_connections(network: Network, schedule: Schedule, drafts: Drafts, aircraft: int) -> None:
    """Drafts each aircraft that this one's passengers would now just miss."""
    style = drafts.style[0]
    for number in schedule.rotations[aircraft, : schedule.tails[aircraft].length]:
        flight, sale = schedule.flights[number], schedule.sales[number]
        link = sale.first_leg if flight.departure > sale.departure else NONE
        while link != NONE and style.drafted < MAX_DRAFTS:
            booking, leg = schedule.bookings[link // MAX_LEGS], link % MAX_LEGS
            link = booking.next_legs[leg]
            if leg + 1 < booking.legs:
                onward = schedule.flights[booking.flights[leg + 1]]
                ready = ready_after(network, flight, onward)
                may_wait = onward.status == OPEN and onward.aircraft != NONE
                if may_wait and onward.departure < ready <= onward.departure + style.hold:
                    redraft(network, schedule, drafts, onward.aircraft)
