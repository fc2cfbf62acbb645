"""Two crews exchange legs, from an airport where both are until they meet again."""

import math

from domains.air.engine.crews.legality import missed_pins, roster_cost
from domains.air.engine.crews.partners import crew_nearby, owner_of
from domains.air.engine.crews.rosters import Rosters, assign
from domains.air.engine.schedule import Schedule
from domains.air.model.network import NONE, Network
from recovery.kernels.jit import inline, kernel
from recovery.kernels.rng import below, happens

PARTNERS = 5
MOST_ENDS = 5
"""The most ends of a swap that are tried with one partner, besides the ends of both rosters."""
FORCED_WAIT = 120
"""A forced partner may come in on a flight that leaves so much later."""


@kernel
def swap_crews(
    network: Network, schedule: Schedule, rosters: Rosters, one: int, place: int
) -> bool:
    """The cheapest of a few legal swaps in which a crew hands over the leg at a place, if any."""
    rng, rank = rosters.rng, rosters.tables.crews[one].rank
    least, best = math.inf, (0, 0, 0, 0, 0)
    for _ in range(PARTNERS):
        start = place if happens(rng, 0.5) else max(0, place - 1 - below(rng, 3))
        flight = schedule.flights[rosters.legs[one, start] >> 1]
        two, other = crew_nearby(schedule, rosters, flight.origin, flight.departure, rank)
        if happens(rng, 0.2):
            two = owner_of(rosters, flight.number, rank)
            other = legs_before(schedule, rosters, two, flight.origin, flight.departure)
        if two in (NONE, one) or _airport(schedule, rosters, two, other) != flight.origin:
            continue
        length, other_length, tried = rosters.members[one].length, rosters.members[two].length, 0
        for end in range(start + 1, length + 1):
            airport = _airport(schedule, rosters, one, end)
            for other_end in range(other, other_length + 1):
                is_last = end == length and other_end == other_length
                meets = tried < MOST_ENDS and _airport(schedule, rosters, two, other_end) == airport
                if is_last or (meets and _in_time(schedule, rosters, one, end, two, other_end)):
                    tried += 1
                    swap = start, end, two, other, other_end
                    cost = _try(network, schedule, rosters, one, swap, False)
                    if cost < least:
                        least, best = cost, swap
    return least < math.inf and _try(network, schedule, rosters, one, best, True) < math.inf


@kernel
def force_swap(
    network: Network, schedule: Schedule, rosters: Rosters, one: int, place: int, two: int
) -> bool:
    """A crew hands legs from a place on to another, legal or not. False if it cannot be tried."""
    rng, members = rosters.rng, rosters.members
    flight = schedule.flights[rosters.legs[one, place] >> 1]
    other = legs_before(schedule, rosters, two, flight.origin, flight.departure + FORCED_WAIT)
    if other > 0 and happens(rng, 0.5):
        other = legs_before(schedule, rosters, two, flight.origin, flight.departure)
    end, other_end = int(members[one].length), int(members[two].length)
    if happens(rng, 0.7):
        end, other_end = place + 1 + below(rng, min(end - place, MOST_ENDS)), other
        airport = _airport(schedule, rosters, one, end)
        while other_end < members[two].length:
            if _airport(schedule, rosters, two, other_end) == airport and happens(rng, 0.7):
                break
            other_end += 1
    first = _splice(rosters, 0, (one, place, end), (two, other, other_end))
    second = _splice(rosters, 1, (two, other, other_end), (one, place, end))
    if NONE in (first, second) or _repeats(rosters, 0, first) or _repeats(rosters, 1, second):
        return False
    assign(network, schedule, rosters, one, rosters.trials[0, :first], 0.0)
    assign(network, schedule, rosters, two, rosters.trials[1, :second], 0.0)
    return True


@inline
def _repeats(rosters: Rosters, trial: int, length: int) -> bool:
    """Whether trial legs have a flight twice, as they may where both crews are on it."""
    legs, found = rosters.trials[trial], False
    for place in range(length):
        for earlier in range(place):
            found |= legs[place] >> 1 == legs[earlier] >> 1
    return found


@kernel
def _try(
    network: Network,
    schedule: Schedule,
    rosters: Rosters,
    one: int,
    swap: tuple[int, int, int, int, int],
    is_made: bool,
) -> float:
    """What both crews would cost after a swap, less what the partner does now."""
    (start, end, two, other, other_end), tables = swap, rosters.tables
    first = _splice(rosters, 0, (one, start, end), (two, other, other_end))
    second = _splice(rosters, 1, (two, other, other_end), (one, start, end))
    if NONE in (first, second):
        return math.inf
    schedule.totals[0].work += 2 * (first + second)
    mine, theirs = rosters.trials[0, :first], rosters.trials[1, :second]
    their_cost = roster_cost(network, schedule.flights, tables, two, theirs, rosters.steps)[0]
    if their_cost == math.inf:
        return math.inf
    cost = roster_cost(network, schedule.flights, tables, one, mine, rosters.steps)[0]
    missed = missed_pins(tables, one, mine) + missed_pins(tables, two, theirs)
    if is_made:
        assign(network, schedule, rosters, one, mine, cost)
        assign(network, schedule, rosters, two, theirs, their_cost)
    return float(
        cost + their_cost - rosters.members[two].cost + rosters.tally[0].fault_price * missed
    )


@inline
def _splice(
    rosters: Rosters, trial: int, own: tuple[int, int, int], taken: tuple[int, int, int]
) -> int:
    """A crew's legs with a stretch of another's in place of its own. Their number, or NONE."""
    (crew, start, end), length = own, 0
    for part in range(3):
        source, first, last = taken
        if part != 1:
            source, first = crew, end if part else 0
            last = rosters.members[crew].length if part else start
        for place in range(first, last):
            leg = rosters.legs[source, place]
            is_unlike = rosters.tables.crews[source].persons != rosters.tables.crews[crew].persons
            if length == rosters.trials.shape[1] or (leg & 1 and is_unlike):
                return NONE  # a larger crew may not find seats
            rosters.trials[trial, length] = leg
            length += 1
    return length


@inline
def _airport(schedule: Schedule, rosters: Rosters, crew: int, legs: int) -> int:
    """Where a crew is after so many of its legs."""
    if legs == 0:
        return int(rosters.tables.starts[crew].airport)
    return int(schedule.flights[rosters.legs[crew, legs - 1] >> 1].destination)


@inline
def legs_before(schedule: Schedule, rosters: Rosters, crew: int, airport: int, time: int) -> int:
    """How many of a crew's legs it has taken when it is last at an airport before a time."""
    found = 0
    for place in range(0 if crew == NONE else rosters.members[crew].length):
        flight = schedule.flights[rosters.legs[crew, place] >> 1]
        if flight.destination == airport and flight.departure < time:
            found = place + 1
    return found


@inline
def _in_time(
    schedule: Schedule, rosters: Rosters, one: int, end: int, two: int, other_end: int
) -> bool:
    """Whether each of two crews could go on with its own legs after the other's."""
    fits = True
    for crew, place, other, last in ((one, end, two, other_end), (two, other_end, one, end)):
        if place < rosters.members[crew].length and last > 0:
            onward = schedule.flights[rosters.legs[crew, place] >> 1]
            fits &= (
                schedule.flights[rosters.legs[other, last - 1] >> 1].departure < onward.departure
            )
    return fits
