"""One crew chooses again: among its own legs, flights that lack a crew, and deadheads between."""

import math
from typing import Any

from domains.air.engine.boards import first_from
from domains.air.engine.crews.legality import (
    contact_cost,
    leg_price,
    roster_cost,
    rostered_row,
)
from domains.air.engine.crews.rosters import (
    Rosters,
    assign,
    has_crew_room,
    has_seats,
    leg_place,
    places_for,
)
from domains.air.engine.crews.router import route
from domains.air.engine.schedule import Schedule
from domains.air.model.crews import UNROSTERED
from domains.air.model.network import CABINS, DEPARTURES, NONE, Network
from recovery.kernels.jit import inline, kernel
from recovery.kernels.rng import uniform

BEFORE, AFTER = 14 * 60, 26 * 60
"""Deadheads are looked for so long around the trouble."""
LEAVES, ARRIVES = 1, 2
"""Marks of an airport: a deadhead may leave it, or go there."""
MOST_CANDIDATES = 200
NUMBER_BITS = 24


@kernel
def reroute(network: Network, schedule: Schedule, rosters: Rosters, number: int, time: int) -> bool:
    """Gives a crew other legs if its own break a rule, or others are worth more. Says if it did.

    The trouble is at about this time.
    """
    tables, router, member = rosters.tables, rosters.router, rosters.members[number]
    crew = tables.crews[number]
    _gather(network, schedule, rosters, crew, time)
    worth = _price_candidates(network, schedule, rosters, crew)
    telling = contact_cost(tables, crew, False, False) + tables.prices[0].reserve * crew.is_reserve
    cutoff = math.inf if member.is_broken else member.cost - worth - telling - 1e-6
    length = route(schedule.flights, tables, router, number, cutoff)
    schedule.totals[0].work += 8 * (router.tally[0].candidates + router.tally[0].labels)
    if length == NONE and not member.is_broken:
        return False
    path = router.path[: max(length, 0)]
    cost = roster_cost(network, schedule.flights, tables, number, path, rosters.steps)[0]
    assign(network, schedule, rosters, number, path, cost)
    return True


@inline
def seat_toll(schedule: Schedule, rosters: Rosters, crew: Any, flight: Any, row: int) -> float:
    """What the passengers may cost who must make way for a deadhead that is not rostered."""
    if flight.is_ferry or rosters.tables.rostered[row].is_deadhead:
        return 0.0
    free = schedule.sales[flight.number].free[CABINS - 1] + flight.crew_seats
    return float(rosters.tally[0].seat_price * max(0, crew.persons - free))


@inline
def is_pinned(rosters: Rosters, crew: Any, number: int) -> bool:
    found = False
    for place in range(crew.pinned[0], crew.pinned[1]):
        found |= rosters.tables.legs[place] == 2 * number
    return found


@inline
def _gather(network: Network, schedule: Schedule, rosters: Rosters, crew: Any, time: int) -> None:
    """Lists the flights that the crew might take as `keys`, in order of departure."""
    tables, marks, tally = rosters.tables, rosters.marks, rosters.tally[0]
    tally.keys = 0
    for leg in rosters.legs[crew.number, : rosters.members[crew.number].length]:
        _list(schedule, rosters, leg >> 1)
    for row in range(crew.rostered[0], crew.rostered[1]):
        _list(schedule, rosters, tables.rostered[row].flight)
    for place in range(crew.told[0], crew.pinned[1]):
        _list(schedule, rosters, tables.legs[place] >> 1)
    for old in schedule.old_flights[: schedule.totals[0].saved_flights]:
        if schedule.flights[old.number].vacancies > 0:
            _list(schedule, rosters, old.number)
    for airport in range(len(marks)):
        marks[airport] = 0
    here = tables.starts[crew.number].airport
    for key in rosters.keys[: tally.keys]:
        flight = schedule.flights[key & ((1 << NUMBER_BITS) - 1)]
        if time - BEFORE <= flight.departure:
            marks[flight.origin] |= ARRIVES | LEAVES * (flight.departure <= time + AFTER)
            marks[flight.destination] |= LEAVES * (flight.departure <= time + AFTER)
        elif leg_place(rosters, crew.number, flight.number) != NONE:
            here = flight.destination
    marks[here] |= LEAVES
    marks[crew.last_airport] |= ARRIVES
    marks[crew.base] = LEAVES | ARRIVES
    for airport in range(len(marks)):
        if marks[airport] & LEAVES:
            first = first_from(schedule, airport, DEPARTURES, time - BEFORE)
            for place in range(first, first_from(schedule, airport, DEPARTURES, time + AFTER)):
                listing = schedule.boards[airport, DEPARTURES, place]
                if marks[listing.far_end] & ARRIVES and tally.keys < MOST_CANDIDATES:
                    _list(schedule, rosters, listing.flight)


@kernel
def _list(schedule: Schedule, rosters: Rosters, number: int) -> None:
    flight, keys, tally = schedule.flights[number], rosters.keys, rosters.tally[0]
    key, place = (flight.departure << NUMBER_BITS) + number, tally.keys
    while place > 0 and keys[place - 1] > key:
        place -= 1
    if flight.aircraft != NONE and (place == 0 or keys[place - 1] != key):
        for later in range(tally.keys, place, -1):
            keys[later] = keys[later - 1]
        keys[place] = key
        tally.keys += 1


@inline
def _price_candidates(network: Network, schedule: Schedule, rosters: Rosters, crew: Any) -> float:
    """Returns the prizes of the legs that the crew has now, less their tolls."""
    tables, tally, worth = rosters.tables, rosters.tally[0], 0.0
    rosters.router.tally[0].candidates = tally.keys
    for place in range(tally.keys):
        number, own = (
            rosters.keys[place] & ((1 << NUMBER_BITS) - 1),
            rosters.router.candidates[place],
        )
        flight, at = schedule.flights[number], leg_place(rosters, crew.number, number)
        rides = at != NONE and bool(rosters.legs[crew.number, at] & 1)
        operates = at != NONE and not rides
        own.flight, own.row = number, rostered_row(tables, crew, number)
        own.costs[0] = own.costs[1] = math.inf
        if at == NONE and not has_crew_room(rosters, number):
            continue
        fewest, most = places_for(network, tables, flight, crew.rank)
        others = rosters.operating[number, crew.rank] - operates
        if others < most:
            prize = tally.fault_price * rosters.staffing[number].weight * (others < fewest)
            prize *= 1.0 if operates or own.row != UNROSTERED else tally.greed
            prize *= 1 + tally.noise * (uniform(rosters.rng) - 0.5)
            if is_pinned(rosters, crew, number):
                prize += tally.fault_price * rosters.members[crew.number].weight
            own.costs[0] = leg_price(network, tables, crew, flight, own.row, False) - prize
            worth += prize * operates
        if has_seats(network, rosters, flight, 0 if rides else crew.persons):
            toll = seat_toll(schedule, rosters, crew, flight, own.row)
            own.costs[1] = leg_price(network, tables, crew, flight, own.row, True) + toll
            worth -= toll * rides
    return worth
