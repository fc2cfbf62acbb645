"""What changed flights mean for crews, and how their rosters are repaired."""

import math
from typing import Any

from domains.air.engine.crews.legality import post_of, roster_cost
from domains.air.engine.crews.partners import crew_nearby, owner_of, reserve_for
from domains.air.engine.crews.rerouting import reroute
from domains.air.engine.crews.rosters import (
    Rosters,
    has_seats,
    is_changed,
    penalty,
    places_for,
    recount,
    save_affected,
    set_cost,
)
from domains.air.engine.crews.swapping import swap_crews
from domains.air.engine.schedule import Schedule
from domains.air.model.network import NONE, Network
from domains.air.problem.entities import DAY
from recovery.kernels.jit import inline, kernel
from recovery.kernels.rng import below, happens, log_uniform

MOST_HELPERS = 8


@kernel
def at_stake(schedule: Schedule, rosters: Rosters) -> float:
    """The most that the changed flights are likely to save on crews."""
    tables, price, stake = rosters.tables, rosters.tally[0].fault_price, 0.0
    for member in rosters.old_members[: rosters.tally[0].saved]:
        stake += member.cost + price * member.weight * member.missed
    for old in schedule.old_flights[: schedule.totals[0].saved_flights]:
        stake += price * rosters.staffing[old.number].weight * old.vacancies
        rostered = tables.posts[post_of(tables, old.number)].rostered
        for crew in tables.owners[rostered[0] : rostered[1] if is_changed(schedule, old) else 0]:
            stake += rosters.members[crew].cost * (not rosters.members[crew].is_saved)
    return stake


@kernel
def price_affected(network: Network, schedule: Schedule, rosters: Rosters) -> bool:
    """Marks the crews that the changed flights have broken. True if there are none."""
    save_affected(schedule, rosters)
    is_whole, rosters.tally[0].is_overmanned = True, False
    for member in rosters.old_members[: rosters.tally[0].saved]:
        cost = _cost_now(network, schedule, rosters, member.number)[0]
        if cost < math.inf:
            set_cost(schedule, rosters, member.number, cost)
        else:
            rosters.members[member.number].is_broken, is_whole = True, False
    for old in schedule.old_flights[: schedule.totals[0].saved_flights]:
        if is_changed(schedule, old):
            recount(network, schedule, rosters, old.number)
            if _is_overmanned(network, rosters, schedule.flights[old.number]):
                for crew in rosters.on_board[old.number, : rosters.staffing[old.number].on_board]:
                    rosters.members[crew].is_broken, is_whole = True, False
    return is_whole


@kernel
def repair_crews(network: Network, schedule: Schedule, rosters: Rosters, limit: float) -> None:
    """Makes every crew legal again, and fills vacancies until the cost is bound to pass a limit."""
    rng, tally = rosters.rng, rosters.tally[0]
    tally.noise = 0.6 if happens(rng, 0.4) else 0.0
    tally.greed = log_uniform(rng, 100, 3000) / tally.fault_price if happens(rng, 0.5) else 1.0
    count, may_swap = tally.saved, happens(rng, 0.7)
    first = below(rng, count)
    for step in range(count):
        crew = rosters.old_members[(first + step) % count].number
        if rosters.members[crew].is_broken:
            _mend(network, schedule, rosters, crew, may_swap)
    for _ in range(MOST_HELPERS):
        number = _vacant_flight(schedule, rosters)
        if number == NONE or schedule.totals[0].cost > limit + tally.fault_price * tally.old_faults:
            return
        flight = schedule.flights[number]
        helper = helper_for(network, schedule, rosters, flight)
        if helper != NONE:
            tally.greed = 1.3 if happens(rng, 0.3) else 0.95  # above 1, it gives up a leg for one
            reroute(network, schedule, rosters, helper, flight.departure)
        if flight.vacancies == 0 and schedule.totals[0].cost + penalty(rosters) <= limit:
            return


@inline
def _mend(
    network: Network, schedule: Schedule, rosters: Rosters, crew: int, may_swap: bool
) -> None:
    legal, time = _cost_now(network, schedule, rosters, crew)[1], rosters.tally[0].trouble
    if legal < rosters.members[crew].length:
        flight = schedule.flights[rosters.legs[crew, legal] >> 1]
        may_swap &= flight.aircraft != NONE and not rosters.tally[0].is_overmanned
        if may_swap and swap_crews(network, schedule, rosters, crew, legal):
            return
        time = flight.departure
    reroute(network, schedule, rosters, crew, time)


@kernel
def _cost_now(
    network: Network, schedule: Schedule, rosters: Rosters, crew: int
) -> tuple[float, int]:
    legs = rosters.legs[crew, : rosters.members[crew].length]
    schedule.totals[0].work += 2 * len(legs)
    return roster_cost(network, schedule.flights, rosters.tables, crew, legs, rosters.steps)


@inline
def _is_overmanned(network: Network, rosters: Rosters, flight: Any) -> bool:
    """Whether a flight has more crews than another aircraft has places or seats for."""
    if flight.aircraft == NONE:
        return False
    found = not has_seats(network, rosters, flight, 0)
    for rank in range(rosters.operating.shape[1]):
        most = places_for(network, rosters.tables, flight, rank)[1]
        found |= rosters.operating[flight.number, rank] > most
    rosters.tally[0].is_overmanned |= found
    return found


@inline
def _vacant_flight(schedule: Schedule, rosters: Rosters) -> int:
    """A saved one, more often an early one or one that this move has vacated; or NONE."""
    found, least = NONE, math.inf
    for old in schedule.old_flights[: schedule.totals[0].saved_flights]:
        flight = schedule.flights[old.number]
        if flight.vacancies > 0:
            turn = flight.departure + below(rosters.rng, DAY // 2)
            turn += DAY * (flight.vacancies <= old.vacancies)
            if turn < least:
                found, least = flight.number, turn
    return found


@kernel
def helper_for(network: Network, schedule: Schedule, rosters: Rosters, flight: Any) -> int:
    """A crew that might take a flight: of a rank that it lacks, if it lacks one; or NONE."""
    rng, ranks, saved = rosters.rng, rosters.operating.shape[1], rosters.tally[0].saved
    rank = below(rng, ranks)
    for _ in range(ranks):
        if (
            rosters.operating[flight.number, rank]
            < places_for(network, rosters.tables, flight, rank)[0]
        ):
            break
        rank = (rank + 1) % ranks
    crew = NONE
    if happens(rng, 0.2):
        crew = owner_of(rosters, flight.number, rank)
    elif saved > 0 and happens(rng, 0.25):
        crew = rosters.old_members[below(rng, saved)].number
    elif happens(rng, 0.4):
        crew = reserve_for(rosters, flight.origin, flight.departure, rank)
    elif happens(rng, 0.15):
        crew = below(rng, len(rosters.members))
    if crew == NONE or rosters.tables.crews[crew].rank != rank:
        airport = flight.origin if happens(rng, 0.8) else flight.destination
        crew = crew_nearby(schedule, rosters, airport, flight.departure, rank)[0]
    return int(crew)
