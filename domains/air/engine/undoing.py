"""Trials that take changes back. Each is kept if the plan then costs no more."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from domains.air.engine.bookings import book, free_seats, has_room, is_same_path, unbook
from domains.air.engine.crews.repairs import price_affected
from domains.air.engine.crews.rosters import Rosters, commit_rosters, undo_rosters
from domains.air.engine.demand import survey
from domains.air.engine.drafts import append_flight, begin, clear_drafts
from domains.air.engine.flying import flies_required, fly_drafts
from domains.air.engine.knock_on import commit, rebook_passengers, undo
from domains.air.engine.path_costs import EPSILON, path_cost
from domains.air.engine.rebooking_state import RebookingState
from domains.air.engine.schedule import Schedule
from domains.air.engine.state import State
from domains.air.model.network import NEVER, NONE, Network
from recovery.kernels.jit import Records, entry, inline, record

ROTATION = record(aircraft=np.int32, first=np.int32, end=np.int32)
REBOOKING_THRESHOLD = 100.0


class Trials(NamedTuple):
    """Each trial gives a few aircraft new rotations."""

    starts: NDArray[np.int64]
    """Where each trial's rotations begin, and then their number."""
    rotations: Records
    """The new rotations, each a stretch of `wishes`."""
    wishes: Records
    target: Records
    """The flights of the plan that the trials go back to."""


@entry
def make_trials(
    state: State,
    rosters: Rosters,
    trials: Trials,
    is_rerouted: NDArray[np.bool_],
    change_cost: float,
) -> int:
    """Makes the trials, and returns how many were kept. It skips aircraft that `is_rerouted`."""
    network, schedule, drafts, rebooking = state
    style, tally, totals, kept = drafts.style[0], rebooking.tally[0], schedule.totals[0], 0
    style.hold = style.steals = 0
    style.is_punctual, style.cuts_short, style.haste = False, False, 1.0
    survey(network, schedule, rebooking, 0.0)
    for trial in range(len(trials.starts) - 1):
        rotations = trials.rotations[trials.starts[trial] : trials.starts[trial + 1]]
        tally.bumps = 3
        tally.bump_from = np.inf
        tally.toll_share = 1.0
        tally.threshold = REBOOKING_THRESHOLD
        if _fly(state, rotations, trials.wishes, is_rerouted) and _suits_crews(state, rosters):
            limit = totals.old_cost - change_cost * (totals.changes - totals.old_changes) + EPSILON
            if _is_closer(schedule, trials.target) and rebook_passengers(
                network, schedule, rebooking, limit
            ):
                _mark_rerouted(schedule, is_rerouted)
                commit(schedule, rebooking)
                commit_rosters(rosters)
                kept += 1
        undo_rosters(rosters)
        undo(network, schedule, rebooking)
    return kept


@entry
def drop_if_no_dearer(state: State, rosters: Rosters, aircraft: int, wishes: Records) -> bool:
    """Gives an aircraft a rotation that lacks only empty flights, if that costs no more."""
    network, schedule, drafts, rebooking = state
    style, totals = drafts.style[0], schedule.totals[0]
    style.hold = style.steals = 0
    clear_drafts(drafts)
    draft = begin(network, schedule, drafts, aircraft, 0)
    for wish in wishes:
        append_flight(network, schedule, drafts, draft, wish.flight, wish.time)
    is_kept = fly_drafts(network, schedule, drafts) and flies_required(network, schedule)
    is_kept = is_kept and _suits_crews(state, rosters)
    limit = totals.old_cost + EPSILON
    is_kept = is_kept and rebook_passengers(network, schedule, rebooking, limit)
    if is_kept:
        commit(schedule, rebooking)
        commit_rosters(rosters)
    undo_rosters(rosters)
    undo(network, schedule, rebooking)
    return is_kept


@entry
def return_to_booked(
    network: Network, schedule: Schedule, rebooking: RebookingState, booked: Records
) -> int:
    """Gives passengers their `booked` legs where seats are free. Returns how many it moved."""
    returned = 0
    for path in booked:
        cost = path_cost(network, schedule, path)
        number = schedule.parties[path.group].first_booking
        while number != NONE and has_room(schedule):
            booking = schedule.bookings[number]
            if cost <= booking.cost + EPSILON and not is_same_path(booking, path):
                passengers = booking.passengers
                unbook(network, schedule, number, passengers)
                moved = min(passengers, free_seats(schedule, path))
                book(network, schedule, path, moved, cost)
                book(network, schedule, booking, passengers - moved, booking.cost)
                returned += moved
            number = booking.next
        commit(schedule, rebooking)
    return returned


@inline
def _fly(state: State, rotations: Records, wishes: Records, is_rerouted: NDArray[np.bool_]) -> bool:
    """Flies one trial's rotations. False unless every wished flight is flown."""
    network, schedule, drafts, _ = state
    clear_drafts(drafts)
    for rotation in rotations:
        if is_rerouted[rotation.aircraft]:
            return False
        draft = begin(network, schedule, drafts, rotation.aircraft, 0)
        for wish in wishes[rotation.first : rotation.end]:
            append_flight(network, schedule, drafts, draft, wish.flight, wish.time)
    is_flown = fly_drafts(network, schedule, drafts) and flies_required(network, schedule)
    for rotation in rotations:
        is_flown &= schedule.tails[rotation.aircraft].length == rotation.end - rotation.first
    return is_flown


@inline
def _suits_crews(state: State, rosters: Rosters) -> bool:
    """Whether every crew can keep its legs, and no flight lacks one."""
    if len(rosters.members) == 0:
        return True
    return price_affected(state.network, state.schedule, rosters) and rosters.tally[0].faults == 0


@inline
def _is_closer(schedule: Schedule, target: Records) -> bool:
    """Whether the trial leaves the plan nearer to the target. So no trial undoes another."""
    distance = 0
    for old in schedule.old_flights[: schedule.totals[0].saved_flights]:
        distance += _distance(schedule.flights[old.number], target) - _distance(old, target)
    return distance < 0


@inline
def _distance(flight: Any, target: Records) -> int:
    """A flight's minutes from the target's time, which count for less than any other change."""
    aircraft = target[flight.number].aircraft if flight.number < len(target) else NONE
    if aircraft == NONE or flight.aircraft == NONE:
        return 2 * NEVER * int(flight.aircraft != aircraft)
    minutes = abs(flight.departure - target[flight.number].departure)
    return int(minutes + NEVER * (flight.aircraft != aircraft))


@inline
def _mark_rerouted(schedule: Schedule, is_rerouted: NDArray[np.bool_]) -> None:
    for old in schedule.old_flights[: schedule.totals[0].saved_flights]:
        new = schedule.flights[old.number]
        for aircraft in (old.aircraft, new.aircraft):
            if aircraft != NONE and old.aircraft != new.aircraft:
                is_rerouted[aircraft] = True
