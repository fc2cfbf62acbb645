"""Trials that take changes back. Each is kept if the plan then costs no more."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from domains.air.engine.bookings import book, free_seats, has_room, is_same_path, unbook
from domains.air.engine.demand import survey
from domains.air.engine.desk import Desk
from domains.air.engine.drafts import Drafts, append_flight, begin, clear_drafts
from domains.air.engine.fares import EPSILON, path_cost
from domains.air.engine.flying import flies_required, fly_drafts
from domains.air.engine.knock_on import commit, rebook_passengers, undo
from domains.air.engine.schedule import Schedule
from domains.air.model.network import NEVER, NONE, Network
from recovery.kernels.jit import Records, entry, inline, record

ROTATION = record(aircraft=np.int32, first=np.int32, end=np.int32)
PATIENCE = 100.0


class Trials(NamedTuple):
    """Each trial gives a few aircraft new rotations."""

    starts: NDArray[np.int64]
    """Where each trial's rotations begin, and then their number."""
    rotations: Records
    """Each is a stretch of `wishes`."""
    wishes: Records


@entry
def make_trials(
    network: Network, schedule: Schedule, drafts: Drafts, desk: Desk,
    trials: Trials, is_rerouted: NDArray[np.bool_], change_cost: float,
) -> int:  # fmt: skip
    """Returns how many trials were kept. Those of an aircraft that `is_rerouted` are stale."""
    style, tally, totals, kept = drafts.style[0], desk.tally[0], schedule.totals[0], 0
    style.hold = style.steals = 0
    style.is_punctual = style.cuts_short = False
    survey(network, schedule, desk, 0.0)
    for trial in range(len(trials.starts) - 1):
        rotations = trials.rotations[trials.starts[trial] : trials.starts[trial + 1]]
        tally.bumps, tally.bump_from, tally.toll_share, tally.patience = 3, np.inf, 1.0, PATIENCE
        if _fly(network, schedule, drafts, rotations, trials.wishes, is_rerouted):
            limit = totals.old_cost - change_cost * (totals.changes - totals.old_changes) + EPSILON
            if _is_closer(network, schedule) and rebook_passengers(network, schedule, desk, limit):
                _mark_rerouted(schedule, is_rerouted)
                commit(schedule, desk)
                kept += 1
        undo(network, schedule, desk)
    return kept


@entry
def return_to_booked(network: Network, schedule: Schedule, desk: Desk, booked: Records) -> int:
    """Gives passengers their `booked` legs where seats are free. Returns how many it moved."""
    returned = 0
    for path in booked:
        cost, number = (
            path_cost(network, schedule, path),
            schedule.parties[path.group].first_booking,
        )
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
        commit(schedule, desk)
    return returned


@inline
def _fly(
    network: Network, schedule: Schedule, drafts: Drafts,
    rotations: Records, wishes: Records, is_rerouted: NDArray[np.bool_],
) -> bool:  # fmt: skip
    """False unless every wished flight is flown."""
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
def _is_closer(network: Network, schedule: Schedule) -> bool:
    """Whether the trial leaves the plan nearer to the original. So no trial undoes another."""
    distance = 0
    for old in schedule.old_flights[: schedule.totals[0].saved_flights]:
        distance += _distance(network, schedule.flights[old.number]) - _distance(network, old)
    return distance < 0


@inline
def _distance(network: Network, flight: Any) -> int:
    """A flight's minutes of delay, which count for less than any other change to it."""
    if flight.planned_aircraft == NONE or flight.aircraft == NONE:
        return 2 * NEVER * int(flight.aircraft != flight.planned_aircraft)
    delay = flight.departure - network.flights[flight.number].departure
    return int(delay + NEVER * (flight.aircraft != flight.planned_aircraft))


@inline
def _mark_rerouted(schedule: Schedule, is_rerouted: NDArray[np.bool_]) -> None:
    for old in schedule.old_flights[: schedule.totals[0].saved_flights]:
        new = schedule.flights[old.number]
        for aircraft in (old.aircraft, new.aircraft):
            if aircraft != NONE and old.aircraft != new.aircraft:
                is_rerouted[aircraft] = True
