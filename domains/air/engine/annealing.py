"""Simulated annealing: draw a move and its style, fly it, re-book, and keep it or undo it."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from domains.air.engine import moves
from domains.air.engine.bookings import dearest
from domains.air.engine.crews.focus import survey_crews, troubled_flight
from domains.air.engine.crews.holding import hold_for_crews
from domains.air.engine.crews.moves import relieve_crew, restore_crews, shake_crews
from domains.air.engine.crews.repairs import at_stake, price_affected, repair_crews
from domains.air.engine.crews.rosters import (
    Rosters,
    commit_rosters,
    penalty,
    save_affected,
    undo_rosters,
)
from domains.air.engine.demand import disrupted_group, survey
from domains.air.engine.drafts import Drafts, clear_drafts
from domains.air.engine.flying import flies_required, fly_drafts
from domains.air.engine.focus import Focus, changed_flight, flight_beside, new_focus, refocus
from domains.air.engine.knock_on import commit, rebook_passengers, undo
from domains.air.engine.path_costs import EPSILON
from domains.air.engine.rebooking import serve
from domains.air.engine.rebooking_state import RebookingState
from domains.air.engine.redealing import redeal
from domains.air.engine.schedule import Schedule
from domains.air.engine.state import State
from domains.air.model.network import BARRED, IMPOSED, NONE, OPEN, Network
from recovery.kernels.accepted_moves import AcceptedMoves, begin_move, recommend, subject_of
from recovery.kernels.jit import Records, entry, inline, kernel, record
from recovery.kernels.rng import below, branch_off, happens, log_uniform, uniform

SWAP, GIVE_BACK, CANCEL, REPLACE, HAND_OVER, RETIME = range(6)
REINSTATE, CHAIN, REDEAL, CARRY, HOLD, SEND_HOME, SERVE, RECREW, RESTORE, RELIEVE = range(6, 16)

FINE_SHIFTS = 0.15
"""The share of retimings by a few minutes. A longer one would leave before the passengers come."""
WORK_OF_A_MOVE = 300
WORK_BETWEEN_SURVEYS = 100
"""The work between two surveys of the disruption, for each group or flight."""

PROGRESS = record(
    halted=np.bool_,
    may_create=np.bool_,
    change_cost=np.float64,  # counted for each flight that is swapped, cancelled or created
    change_heat=np.float64,  # temperatures on top, or the many ways to change would win out
    drastic_cost=np.float64,  # counted on top, for each that is cancelled or created
    crew_share=np.float64,  # of the moves: those that begin where crews make trouble
    goal=np.float64,  # a round ends at a plan with no fault that costs less
    next_survey=np.int64,
    disruption_cost=np.float64,  # roughly what the passengers cost
)


class Annealer(NamedTuple):
    """One worker's annealing: its settings and progress, and where its moves begin."""

    progress: Records
    shares: NDArray[np.float64]
    """The cumulative share of each kind of move."""
    accepted: AcceptedMoves
    focus: Focus


def new_annealer(
    schedule: Schedule,
    shares: NDArray[np.float64],
    change_cost: float,
    accepted: AcceptedMoves,
    *,
    may_create: bool,
) -> Annealer:
    """An annealer that draws each kind of move by its entry in `shares`."""
    progress = np.zeros(1, PROGRESS)
    progress["change_cost"], progress["may_create"], progress["goal"] = (
        change_cost,
        may_create,
        -math.inf,
    )
    return Annealer(
        progress, np.cumsum(shares) / shares.sum(), accepted, new_focus(len(schedule.flights))
    )


@entry
def anneal(
    state: State, rosters: Rosters, annealer: Annealer, temperature: float, count: int, work: int
) -> int:
    """Goes on for so many moves or so much work, or until halted. Returns the moves made."""
    network, schedule, drafts, rebooking = state
    progress, totals, tally = annealer.progress[0], schedule.totals[0], rosters.tally[0]
    last_work, has_crews = totals.work + work, len(rosters.members) > 0
    change_cost = progress.change_cost + progress.change_heat * temperature
    for move in range(count):
        is_good_enough = totals.cost + progress.change_cost * totals.changes < progress.goal
        if progress.halted or totals.work >= last_work or (is_good_enough and not tally.faults):
            return move
        if totals.work >= progress.next_survey:
            progress.disruption_cost = survey(network, schedule, rebooking, 0.1 * temperature)
            refocus(network, schedule, annealer.focus)
            survey_crews(schedule, rosters)
            surveyed = max(len(network.groups), len(network.flights))
            progress.next_survey = totals.work + WORK_BETWEEN_SURVEYS * surveyed
        totals.work += WORK_OF_A_MOVE
        begin_move(annealer.accepted, rebooking.rng)
        group = subject_of(annealer.accepted, 0, disrupted_group(rebooking))
        focused = changed_flight(annealer.focus, rebooking.rng)
        kind, drawn = 0, uniform(rebooking.rng)
        while annealer.shares[kind] <= drawn:
            kind += 1
        if has_crews and happens(rebooking.rng, max(progress.crew_share, 0.9 * (kind >= RECREW))):
            resume = branch_off(rebooking.rng)
            troubled = troubled_flight(rosters)
            focused, rebooking.rng[0] = focused if troubled == NONE else troubled, resume
        changed = subject_of(annealer.accepted, 1, focused)
        limit = totals.cost + EPSILON - temperature * math.log(1 - uniform(rebooking.rng))
        _draw_style(drafts, rebooking, progress.may_create)
        if _propose(state, rosters, kind, group, changed):
            limit -= change_cost * (totals.changes - totals.old_changes)
            limit -= progress.drastic_cost * (totals.drastic_changes - totals.old_drastic_changes)
            if _follow_up(state, rosters, kind, limit):
                is_dearer_or_cheaper = (
                    abs(totals.cost + penalty(rosters) - totals.old_cost) > EPSILON
                )
                if is_dearer_or_cheaper or totals.changes != totals.old_changes:
                    recommend(annealer.accepted)
                commit(schedule, rebooking)
                commit_rosters(rosters)
        if has_crews:
            undo_rosters(rosters)
        undo(network, schedule, rebooking)
    return count


@inline
def _follow_up(state: State, rosters: Rosters, kind: int, limit: float) -> bool:
    """Sees to passengers and crews, and says whether the cost is then within a limit.

    Passengers go first, since they rule out most moves and are quicker to judge.
    """
    network, schedule, _, rebooking = state
    if len(rosters.members) == 0 or kind == SERVE:
        return rebook_passengers(network, schedule, rebooking, limit)
    if kind != RECREW:
        save_affected(schedule, rosters)
        if not rebook_passengers(network, schedule, rebooking, limit + at_stake(schedule, rosters)):
            return False
        price_affected(network, schedule, rosters)
    repair_crews(network, schedule, rosters, limit)
    limit -= penalty(rosters)
    if schedule.totals[0].cost > limit:
        return False
    has_moved_seats = rosters.tally[0].has_moved_seats
    return not has_moved_seats or rebook_passengers(network, schedule, rebooking, limit)


@inline
def _propose(state: State, rosters: Rosters, kind: int, group: int, changed: int) -> bool:
    """A move about a disrupted group or a changed flight. False if it comes to nothing."""
    network, schedule, drafts, rebooking = state
    is_flown = False
    if kind <= RETIME:
        flight = _flight_to_change(network, schedule, rebooking, group, changed)
        if flight != NONE:
            _change(network, schedule, drafts, kind, flight)
    elif kind in (REINSTATE, CHAIN):
        _reinstate(network, schedule, drafts, kind, changed)
    elif kind == REDEAL:
        redeal(
            network,
            schedule,
            drafts,
            _flight_to_change(network, schedule, rebooking, group, changed),
        )
    elif kind == SEND_HOME:
        moves.send_home(network, schedule, drafts, below(rebooking.rng, network.rules[0].fleet))
    elif kind >= RECREW:
        if changed == NONE or schedule.flights[changed].status not in (OPEN, IMPOSED, BARRED):
            return False
        if kind == RECREW:
            shake_crews(network, schedule, rosters, changed)
            return True
        if kind == RESTORE:
            is_flown = restore_crews(network, schedule, rosters, changed)
        else:
            is_flown = relieve_crew(network, schedule, rosters, changed)
    elif group == NONE:
        return False
    elif kind == CARRY:
        moves.carry(network, schedule, drafts, group)
    elif kind == HOLD:
        moves.hold_for(network, schedule, drafts, group)
    else:
        tally = rebooking.tally[0]
        tally.bumps, tally.bump_from, tally.toll_share = 3, 1e-3, uniform(rebooking.rng)
        serve(network, schedule, rebooking, group)
        return True
    if kind < RECREW:
        is_flown = drafts.style[0].drafted > 0 and fly_drafts(network, schedule, drafts)
    if is_flown and len(rosters.members) > 0:
        is_flown = hold_for_crews(network, schedule, drafts, rosters)
    return is_flown and flies_required(network, schedule)


@inline
def _draw_style(drafts: Drafts, rebooking: RebookingState, may_create: bool) -> None:
    clear_drafts(drafts)
    style, tally, rng = drafts.style[0], rebooking.tally[0], rebooking.rng
    style.may_create = may_create and happens(rng, 0.7)
    style.hold = int(log_uniform(rng, 15, 240)) if happens(rng, 0.25) else 0
    style.steals = 1 + below(rng, 2) if happens(rng, 0.3) else 0
    style.is_punctual = happens(rng, 0.3)
    style.cuts_short = happens(rng, 0.1)
    style.haste = log_uniform(rng, 0.1, 10) if happens(rng, 0.3) else 1.0
    tally.bumps, tally.bump_from, tally.toll_share = 3, math.inf, 1.0
    tally.threshold = log_uniform(rng, 100, 1000)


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
        least, most = (1, 10) if happens(drafts.rng, FINE_SHIFTS) else (10, 600)
        row, shift = schedule.flights[flight], int(log_uniform(drafts.rng, least, most))
        is_earlier = row.departure > row.earliest and happens(drafts.rng, 0.65)
        time = row.departure + (-shift if is_earlier else shift)
        moves.retime(network, schedule, drafts, flight, time)


@inline
def _reinstate(
    network: Network, schedule: Schedule, drafts: Drafts, kind: int, changed: int
) -> None:
    numbers = network.route_flights
    for attempt in range(60 if len(numbers) else 0):
        number = numbers[below(drafts.rng, len(numbers))] if attempt or changed == NONE else changed
        flight = schedule.flights[number]
        if flight.aircraft == NONE and flight.planned_aircraft != NONE and flight.status == OPEN:
            if kind == CHAIN:
                moves.add_chain(network, schedule, drafts, number)
            else:
                route, minutes = (flight.origin, flight.destination), flight.duration
                moves.add_flight(
                    network, schedule, drafts, route, flight.usual, minutes, flight.model
                )
            return


@kernel
def _flight_to_change(
    network: Network, schedule: Schedule, rebooking: RebookingState, group: int, changed: int
) -> int:
    """A flight of a disrupted group, one beside a changed flight, or any; or NONE."""
    rng, flight = rebooking.rng, NONE
    if changed != NONE and happens(rng, 0.6):
        flight = flight_beside(schedule, rng, changed)
    elif group != NONE and happens(rng, 0.5 if changed == NONE else 1.0):
        booking, planned = dearest(network, schedule, group)[0], network.groups[group]
        if booking != NONE and happens(rng, 0.5):
            path = schedule.bookings[booking]
            flight = path.flights[below(rng, path.legs)]
        elif planned.legs > 0:
            flight = planned.flights[below(rng, planned.legs)]
    for _ in range(10):
        if flight != NONE:
            row = schedule.flights[flight]
            if row.status == OPEN and row.aircraft != NONE:
                return flight
        aircraft = below(rng, network.rules[0].fleet)
        length = schedule.tails[aircraft].length
        flight = schedule.rotations[aircraft, below(rng, length)] if length else NONE
    return NONE
