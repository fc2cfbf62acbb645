"""Flights that wait for their crews: for a connection, for a rest, or for a later report."""

import math
from typing import Any

from domains.air.engine.crews.legality import leg_price, rostered_row, take_leg
from domains.air.engine.crews.rosters import Rosters, leg_place, save_affected
from domains.air.engine.drafts import Drafts, append_flight, begin, clear_drafts, redraft
from domains.air.engine.flying import fly_drafts
from domains.air.engine.schedule import Schedule
from domains.air.model.network import NEVER, NONE, OPEN, Network
from domains.air.problem.entities import DAY
from recovery.kernels.jit import inline, kernel
from recovery.kernels.rng import below, happens, log_uniform

MOST_PASSES = 8
MOST_PULLS = 3
LOTS = 8
"""Flights are dealt into so many, of which a move may hold only some."""


@kernel
def hold_for_crews(network: Network, schedule: Schedule, drafts: Drafts, rosters: Rosters) -> bool:
    """Holds the flights that a move leaves waiting for crews. False if one cannot be held."""
    rng = drafts.rng
    max_hold = int(log_uniform(rng, 10, 600)) if happens(rng, 0.6) else 0
    later_report = max_hold if happens(rng, 0.3) else 0
    extension = rosters.tables.rules[0].extension if happens(rng, 0.3) else 0
    leeway = max_hold, later_report, extension
    unheld, deal = 0 if happens(rng, 0.6) else 1 + below(rng, LOTS), 1 + below(rng, 1 << 20)
    if happens(rng, 0.6) and not _pull_forward(network, schedule, drafts, rosters):
        return False
    for _ in range(MOST_PASSES):
        save_affected(schedule, rosters)
        has_held = False
        for old in rosters.old_members[: rosters.tally[0].saved]:
            flight, time = next_hold(network, schedule, rosters, old.number, leeway)
            if flight != NONE and ((flight + 1) * deal >> 10) % LOTS >= unheld:
                if not postpone(network, schedule, drafts, flight, time):
                    return False
                has_held = True
        if not has_held:
            break
    return True


@kernel
def next_hold(
    network: Network,
    schedule: Schedule,
    rosters: Rosters,
    number: int,
    leeway: tuple[int, int, int],
) -> tuple[int, int]:
    """The first flight that would have to wait for a crew, and until when; or NONE.

    The leeway is in minutes: how long a flight waits beyond the time that it had before the move;
    how long the first flight of a duty does, to shorten it; and by how much a duty is extended.
    """
    (max_hold, later_report, extension), tables, first, taken = leeway, rosters.tables, NONE, 0
    crew, before = tables.crews[number], tables.starts[number]
    for place in range(rosters.members[number].length):
        leg, after = rosters.legs[number, place], rosters.steps[taken & 1]
        flight, is_deadhead = schedule.flights[leg >> 1], bool(leg & 1)
        row = rostered_row(tables, crew, flight.number)
        is_barred = leg_price(network, tables, crew, flight, row, is_deadhead) == math.inf
        if is_barred or flight.origin != before.airport:
            continue
        last = min(max(_old_time(schedule, flight) + max_hold, flight.departure), flight.latest)
        time, ready = -NEVER, flight.departure
        while time != ready and ready <= last:
            time = ready
            ready = take_leg(tables, crew, before, after, flight, row, is_deadhead, time)
            excess = after.extension - extension if after.extension else DAY * (ready > last)
            if excess > 0 and first != NONE and time == flight.departure:
                opening = schedule.flights[first]
                later = _old_time(schedule, opening) + later_report
                later = min(later, opening.departure + excess, opening.latest)
                if later > opening.departure and opening.status == OPEN:
                    return first, later
        if time != ready:
            break
        if time > flight.departure:
            return (flight.number if flight.status == OPEN else NONE), time
        first = flight.number if after.report != before.report else first
        before, taken = after, taken + 1
    return NONE, 0


@kernel
def postpone(network: Network, schedule: Schedule, drafts: Drafts, number: int, time: int) -> bool:
    """Delays a flight to a time. No other flight of its aircraft moves up."""
    aircraft = schedule.flights[number].aircraft
    clear_drafts(drafts)
    draft = begin(network, schedule, drafts, aircraft, 0)
    for own in schedule.rotations[aircraft, : schedule.tails[aircraft].length]:
        wish = time if own == number else schedule.flights[own].departure
        append_flight(network, schedule, drafts, draft, own, wish)
    return fly_drafts(network, schedule, drafts)


@inline
def _old_time(schedule: Schedule, flight: Any) -> int:
    """When it left before the move, as its passengers still have it."""
    listed = schedule.sales[flight.number].departure
    return int(flight.departure if listed == NONE else listed)


@inline
def _pull_forward(network: Network, schedule: Schedule, drafts: Drafts, rosters: Rosters) -> bool:
    """Times again the aircraft that may have waited for a crew that is now earlier, or replaced."""
    clear_drafts(drafts)
    for member in rosters.old_members[: rosters.tally[0].saved]:
        for leg in rosters.old_legs[member.number, : member.length]:
            if leg_place(rosters, member.number, leg >> 1) == NONE:
                _redraft_if_late(network, schedule, drafts, leg >> 1)
    for old in schedule.old_flights[: schedule.totals[0].saved_flights]:
        new = schedule.flights[old.number]
        is_earlier = new.aircraft == NONE or new.departure < old.departure
        for crew in rosters.on_board[
            old.number, : rosters.staffing[old.number].on_board * is_earlier
        ]:
            place = leg_place(rosters, crew, old.number) + 1
            if place < rosters.members[crew].length:
                onward = rosters.legs[crew, place] >> 1
                if not schedule.flights[onward].is_saved:
                    _redraft_if_late(network, schedule, drafts, onward)
    return fly_drafts(network, schedule, drafts)


@kernel
def _redraft_if_late(network: Network, schedule: Schedule, drafts: Drafts, number: int) -> None:
    flight = schedule.flights[number]
    is_late = flight.status == OPEN and flight.departure > flight.usual
    if is_late and flight.aircraft != NONE and drafts.style[0].drafted < MOST_PULLS:
        redraft(network, schedule, drafts, flight.aircraft)
