"""Simulated annealing: draw a move and its style, fly it, re-book, and keep it or undo it."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from domains.air.engine import moves
from domains.air.engine.bookings import dearest
from domains.air.engine.demand import aggrieved_group, survey
from domains.air.engine.desk import Desk
from domains.air.engine.drafts import Drafts, clear_drafts
from domains.air.engine.flying import fly_drafts
from domains.air.engine.knock_on import commit, rebook_passengers, undo
from domains.air.engine.rebooking import serve
from domains.air.engine.schedule import Schedule
from domains.air.model.network import NONE, OPEN, Network
from recovery.kernels.chance import below, happens, log_uniform, uniform
from recovery.kernels.jit import Records, entry, inline, kernel, record

SWAP, GIVE_BACK, CANCEL, REPLACE, HAND_OVER, RETIME = range(6)
REINSTATE, CARRY, HOLD, SEND_HOME, SERVE = range(6, 11)
USUAL_SHARES = (24, 2, 8, 4, 8, 12, 6, 16, 6, 2, 12)

CHANGE_COST = 1e-4
"""Breaks ties in favour of the original plan."""
WORK_OF_A_MOVE = 300
WORK_BETWEEN_SURVEYS = 100
"""For each group."""

COURSE = record(halted=np.bool_, next_survey=np.int64)
STATS = record(tried=np.int64, flown=np.int64, kept=np.int64, work=np.int64, gain=np.float64)


class Annealer(NamedTuple):
    course: Records
    shares: NDArray[np.float64]
    """By kind of move, cumulative."""
    stats: Records


def new_annealer(shares: tuple[int, ...] = USUAL_SHARES) -> Annealer:
    return Annealer(np.zeros(1, COURSE), np.cumsum(shares) / sum(shares), np.zeros(11, STATS))


@entry
def anneal(
    network: Network,
    schedule: Schedule,
    drafts: Drafts,
    desk: Desk,
    annealer: Annealer,
    temperature: float,
    count: int,
    work: int,
) -> int:
    """Goes on for so many moves or so much work, or until halted. Returns the moves made."""
    course, totals = annealer.course[0], schedule.totals[0]
    last_work = totals.work + work
    for move in range(count):
        if course.halted or totals.work >= last_work:
            return move
        if totals.work >= course.next_survey:
            survey(network, schedule, desk, 0.1 * temperature)
            course.next_survey = totals.work + WORK_BETWEEN_SURVEYS * len(network.groups)
        began = totals.work
        totals.work += WORK_OF_A_MOVE
        kind, drawn = 0, uniform(desk.dice)
        while annealer.shares[kind] <= drawn:
            kind += 1
        limit = totals.cost - temperature * math.log(1 - uniform(desk.dice))
        stats = annealer.stats[kind]
        stats.tried += 1
        if _propose(network, schedule, drafts, desk, kind):
            stats.flown += 1
            limit -= CHANGE_COST * (totals.changes - totals.old_changes - 0.5)
            if rebook_passengers(network, schedule, desk, limit):
                stats.kept += abs(totals.old_cost - totals.cost) > 0.01
                stats.gain += max(0.0, totals.old_cost - totals.cost)
                commit(schedule, desk)
        undo(network, schedule, desk)
        stats.work += totals.work - began
    return count


@inline
def _propose(network: Network, schedule: Schedule, drafts: Drafts, desk: Desk, kind: int) -> bool:
    """False if the move comes to nothing."""
    _draw_style(drafts, desk)
    group = np.int64(aggrieved_group(desk))
    if kind <= RETIME:
        flight = _flight_to_change(network, schedule, desk, group)
        if flight != NONE:
            _change(network, schedule, drafts, kind, flight)
    elif kind == REINSTATE:
        _reinstate(network, schedule, drafts)
    elif kind == SEND_HOME:
        moves.send_home(network, schedule, drafts, below(desk.dice, len(network.aircraft)))
    elif group == NONE:
        return False
    elif kind == CARRY:
        moves.carry(network, schedule, drafts, group)
    elif kind == HOLD:
        moves.hold_for(network, schedule, drafts, group)
    else:
        tally = desk.tally[0]
        tally.bumps, tally.bump_from, tally.toll_share = 3, 1e-3, uniform(desk.dice)
        serve(network, schedule, desk, group)
        return True
    return drafts.style[0].drafted > 0 and fly_drafts(network, schedule, drafts)


@inline
def _draw_style(drafts: Drafts, desk: Desk) -> None:
    clear_drafts(drafts)
    style, tally, dice = drafts.style[0], desk.tally[0], desk.dice
    style.hold = int(log_uniform(dice, 15, 240)) if happens(dice, 0.5) else 0
    style.steals = 1 + below(dice, 2) if happens(dice, 0.3) else 0
    style.is_punctual = happens(dice, 0.3)
    style.cuts_short = happens(dice, 0.1)
    tally.bumps, tally.bump_from, tally.toll_share = 6, math.inf, 1.0
    tally.patience = log_uniform(dice, 10, 100)


@kernel
def _change(network: Network, schedule: Schedule, drafts: Drafts, kind: int, flight: int) -> None:
    if kind == SWAP:
        moves.swap(network, schedule, drafts, flight)
    elif kind == GIVE_BACK:
        moves.give_back(network, schedule, drafts, flight)
    elif kind == CANCEL:
        moves.cancel(network, schedule, drafts, flight)
    elif kind == REPLACE:
        moves.replace(network, schedule, drafts, flight)
    elif kind == HAND_OVER:
        moves.hand_over(network, schedule, drafts, flight)
    else:
        row, shift = schedule.flights[flight], int(log_uniform(drafts.dice, 10, 600))
        is_earlier = row.departure > row.earliest and happens(drafts.dice, 0.65)
        time = row.departure + (-shift if is_earlier else shift)
        moves.retime(network, schedule, drafts, flight, time)


@inline
def _reinstate(network: Network, schedule: Schedule, drafts: Drafts) -> None:
    for _ in range(100 if len(drafts.route_flights) else 0):
        flight = schedule.flights[drafts.route_flights[below(drafts.dice, len(drafts.route_flights))]]
        if flight.aircraft == NONE:
            route = np.int64(flight.origin), np.int64(flight.destination)
            time, family = np.int64(flight.earliest), np.int64(flight.family)
            moves.add_flight(network, schedule, drafts, route, time, family)
            return


@inline
def _flight_to_change(network: Network, schedule: Schedule, desk: Desk, group: int) -> int:
    """Any flight, or one that an aggrieved group takes or should have taken; or NONE."""
    dice, flight = desk.dice, NONE
    if group != NONE and happens(dice, 0.5):
        booking, planned = dearest(network, schedule, group)[0], network.groups[group]
        if booking != NONE and happens(dice, 0.5):
            path = schedule.bookings[booking]
            flight = path.flights[below(dice, path.legs)]
        elif planned.legs > 0:
            flight = planned.flights[below(dice, planned.legs)]
    for _ in range(10):
        if flight != NONE:
            row = schedule.flights[flight]
            if row.status == OPEN and row.aircraft != NONE:
                return flight
        aircraft = below(dice, len(schedule.tails))
        length = schedule.tails[aircraft].length
        flight = schedule.rotations[aircraft, below(dice, length)] if length else NONE
    return NONE
