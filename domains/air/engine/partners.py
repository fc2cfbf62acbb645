"""Choosing the aircraft, and the places in their rotations, at which a move may fit."""

from typing import Any

from domains.air.engine.boards import first_from
from domains.air.engine.rotations import airport_before, is_joined, ready_before
from domains.air.engine.schedule import Schedule
from domains.air.engine.timing import duration_for, is_of_type
from domains.air.model.network import ARRIVALS, NEVER, NONE, Network
from recovery.kernels.jit import inline, kernel
from recovery.kernels.rng import Rng, below, happens, log_uniform, uniform

MOST_TRIES = 40
LONGEST_STRETCH = 6
NOISE_MINUTES = 90
FERRY_PENALTY = 120
"""The minutes of misfit that a ferry counts for, when a host is chosen."""
REMOTE_SHARE = 0.03
"""The chance that a drawn aircraft is kept although it is remote from the disruption."""


@inline
def needed_at(network: Network, schedule: Schedule, aircraft: int, place: int) -> int:
    """When the flight at a place of a rotation leaves; after the last, when the window ends."""
    if place < schedule.tails[aircraft].length:
        return int(schedule.flights[schedule.rotations[aircraft, place]].departure)
    return int(network.rules[0].end)


@kernel
def swap_partner(
    network: Network, schedule: Schedule, rng: Rng, aircraft: int, place: int, model: int
) -> tuple[int, int]:
    """Another aircraft that waits at the same airport and may fly for a model; and its place."""
    airport = airport_before(network, schedule, aircraft, place)
    time = needed_at(network, schedule, aircraft, place)
    best, best_place, least = NONE, NONE, float(NEVER)
    for _ in range(int(log_uniform(rng, 1, MOST_TRIES))):
        other = _aircraft_near(network, schedule, rng, airport, time, model)
        if other in (NONE, aircraft):
            continue
        for other_place in range(schedule.tails[other].length + 1):
            if _can_leave(network, schedule, other, other_place, airport):
                misfit = _swap_misfit(network, schedule, aircraft, place, other, other_place)
                misfit += NOISE_MINUTES * uniform(rng)
                if misfit < least:
                    best, best_place, least = other, other_place, misfit
    return best, best_place


@kernel
def swap_ends(
    network: Network, schedule: Schedule, rng: Rng, one: int, start: int, two: int, begin: int
) -> tuple[int, int]:
    """Where two aircraft that swap flights from these places meet again; or else their ends."""
    lengths = schedule.tails[one].length, schedule.tails[two].length
    best, least = lengths, float(NEVER)
    if schedule.tails[one].end == schedule.tails[two].end or happens(rng, 0.5):
        least = 2 * NOISE_MINUTES * uniform(rng)
    for first in range(start, min(start + LONGEST_STRETCH, lengths[0]) + 1):
        if is_joined(schedule, one, first):
            continue
        airport = airport_before(network, schedule, one, first)
        for second in range(begin + (first == start), min(begin + LONGEST_STRETCH, lengths[1]) + 1):
            if _can_leave(network, schedule, two, second, airport):
                misfit = _swap_misfit(network, schedule, one, first, two, second)
                misfit += 2 * NOISE_MINUTES * uniform(rng)
                if misfit < least:
                    best, least = (first, second), misfit
    return best


@kernel
def host_for(
    network: Network,
    schedule: Schedule,
    rng: Rng,
    trip: tuple[int, int, int, int],
    model: int,
    shunned: int,
) -> tuple[int, int]:
    """An aircraft with time for a trip, and the place for it in its rotation; or NONE.

    `trip` is the origin, the destination, the departure and the minutes that it takes.
    """
    origin, destination, time, minutes = trip
    best, best_place, least = NONE, NONE, float(NEVER)
    for _ in range(int(log_uniform(rng, 2, MOST_TRIES))):
        aircraft = _aircraft_near(network, schedule, rng, origin, time, model)
        if aircraft in (NONE, shunned):
            continue
        plane = network.aircraft[aircraft]
        if origin != destination and plane.range < min(
            minutes, network.minutes[origin, destination]
        ):
            continue
        for place in range(schedule.tails[aircraft].length + 1):
            if is_joined(schedule, aircraft, place):
                continue
            airport = airport_before(network, schedule, aircraft, place)
            ready, misfit = ready_before(network, schedule, aircraft, place), 0.0
            if airport != origin:
                ready += network.minutes[airport, origin] + plane.turn_round
                misfit += FERRY_PENALTY + network.minutes[airport, origin] * (
                    airport != destination
                )
            back = max(ready, time) + minutes + plane.turn_round
            if airport != destination:
                back += network.minutes[destination, airport] + plane.turn_round
            misfit += max(0, back - needed_at(network, schedule, aircraft, place))
            misfit += max(0, ready - time) / 3 + NOISE_MINUTES * uniform(rng)
            if misfit < least:
                best, best_place, least = aircraft, place, misfit
    return best, best_place


@kernel
def waiting_aircraft(
    network: Network, schedule: Schedule, rng: Rng, flight: Any
) -> tuple[int, int]:
    """An aircraft that could take a flight, and the place in its rotation; or NONE."""
    best, best_place, least = NONE, NONE, float(NEVER)
    time = flight.usual + (int(log_uniform(rng, 30, 24 * 60)) if happens(rng, 0.5) else 0)
    for _ in range(int(log_uniform(rng, 2, MOST_TRIES))):
        aircraft = _aircraft_near(network, schedule, rng, flight.origin, time, flight.model)
        if aircraft == NONE or duration_for(network, aircraft, flight) == NEVER:
            continue
        for place in range(schedule.tails[aircraft].length + 1):
            if _can_leave(network, schedule, aircraft, place, flight.origin):
                ready = ready_before(network, schedule, aircraft, place)
                back = max(ready, flight.usual) + 2 * flight.duration
                overrun = max(0, back - needed_at(network, schedule, aircraft, place))
                misfit = max(0, ready - time) + overrun / 3 + NOISE_MINUTES * uniform(rng)
                if misfit < least and ready <= flight.latest:
                    best, best_place, least = aircraft, place, misfit
    return best, best_place


@inline
def place_to_resume(
    network: Network, schedule: Schedule, rng: Rng, aircraft: int, first: int, head: Any
) -> int:
    """Where an aircraft that has left its rotation at `first` could join it again; or NONE."""
    best, least = NONE, float(NEVER)
    for place in range(first, min(first + LONGEST_STRETCH, schedule.tails[aircraft].length) + 1):
        if _can_leave(network, schedule, aircraft, place, head.airport):
            misfit = max(0, head.ready - needed_at(network, schedule, aircraft, place))
            misfit += 2 * NOISE_MINUTES * (place - first) * uniform(rng)
            if misfit < least:
                best, least = place, misfit
    return best


@inline
def _aircraft_near(
    network: Network, schedule: Schedule, rng: Rng, airport: int, time: int, model: int
) -> int:
    """An aircraft at random, mostly one that lands at an airport shortly before a time; or NONE."""
    for _ in range(8):
        landings = first_from(schedule, airport, ARRIVALS, time + NOISE_MINUTES)
        aircraft = below(rng, network.rules[0].fleet)
        if landings > 0 and happens(rng, 0.6):
            place = landings - int(log_uniform(rng, 1, landings + 1))
            aircraft = schedule.flights[schedule.boards[airport, ARRIVALS, place].flight].aircraft
        plane = network.aircraft[aircraft]
        if plane.is_remote and not happens(rng, REMOTE_SHARE):
            continue
        if not plane.is_surface and is_of_type(network, model, aircraft):
            is_priced = model != NONE and network.type_swaps[model, plane.model] > 0
            if not is_priced or happens(rng, 0.3):
                return aircraft
    return NONE


@inline
def _can_leave(
    network: Network, schedule: Schedule, aircraft: int, place: int, airport: int
) -> bool:
    """Whether an aircraft is at an airport before a place, and not within a through flight."""
    is_there = airport_before(network, schedule, aircraft, place) == airport
    return is_there and not is_joined(schedule, aircraft, place)


@inline
def _swap_misfit(
    network: Network, schedule: Schedule, one: int, first: int, two: int, second: int
) -> float:
    """The minutes of delay if each aircraft goes on with the other's flights."""
    late = ready_before(network, schedule, one, first) - needed_at(network, schedule, two, second)
    other = ready_before(network, schedule, two, second) - needed_at(network, schedule, one, first)
    return float(max(0, late) + max(0, other))
