"""Taking a draft on to other airports: by other aircraft's flights, cancelled ones or new ones."""

from typing import Any

from domains.air.engine.drafts import WHEN_READY, Drafts, append_flight
from domains.air.engine.rotations import save_flight
from domains.air.engine.schedule import Schedule
from domains.air.engine.timing import duration_for, is_excluded, is_of_type
from domains.air.model.network import NEVER, NONE, OPEN, Network
from recovery.kernels.jit import inline, kernel
from recovery.kernels.rng import below, happens, uniform

REINSTATE_AHEAD = 90
"""A cancelled flight serves for a trip that is wanted up to so many minutes before its time."""
TO_POSITION, EITHER, TO_CARRY = 0.7, 0.5, 0.0
"""By what a trip is for: the share of its created flights that are ferries."""
NOISE_MINUTES = 240


@kernel
def add_stretch(
    network: Network,
    schedule: Schedule,
    drafts: Drafts,
    draft: int,
    source: int,
    first: int,
    end: int,
) -> None:
    """Adds a part of the rotation of an aircraft that has a draft."""
    head = drafts.heads[draft]
    for place in range(first, end):
        flight = schedule.flights[schedule.rotations[source, place]]
        if flight.origin != head.airport:
            needed = network.minutes[head.airport, flight.origin]
            needed += network.aircraft[head.aircraft].turn_round
            leeway = max(0, flight.departure - needed - head.ready)
            wait = below(drafts.rng, leeway + 1) if happens(drafts.rng, 0.4) else 0
            add_trip(
                network, schedule, drafts, draft, flight.origin, head.ready + wait, TO_POSITION
            )
        if is_of_type(network, flight.model, head.aircraft):
            append_flight(network, schedule, drafts, draft, flight.number, WHEN_READY)
        else:
            add_trip(network, schedule, drafts, draft, flight.destination, flight.departure, EITHER)


@kernel
def add_trip(
    network: Network,
    schedule: Schedule,
    drafts: Drafts,
    draft: int,
    destination: int,
    time: int,
    ferry_share: float,
) -> None:
    """Goes on to an airport, not before a time: by one or two cancelled flights, or a new one."""
    head, style = drafts.heads[draft], drafts.style[0]
    if head.airport == destination or style.is_void:
        return
    wanted, ahead = max(time, head.ready), REINSTATE_AHEAD if style.may_create else NEVER
    number = _nearest(network, schedule, head.aircraft, head.airport, destination, wanted, ahead)
    if style.may_create and (number == NONE or happens(drafts.rng, 0.1)):
        number = _create(network, schedule, drafts, head.airport, destination, ferry_share)
    elif number == NONE or happens(drafts.rng, 0.1):
        feeder = cancelled_flight_from(network, schedule, drafts, draft, destination)
        if feeder != NONE:
            reinstate(network, schedule, drafts, draft, feeder, WHEN_READY)
            number = _nearest(
                network, schedule, head.aircraft, head.airport, destination, head.ready, NEVER
            )
    if number == NONE:
        style.is_void = True
    else:
        reinstate(network, schedule, drafts, draft, number, time)


@inline
def reinstate(
    network: Network, schedule: Schedule, drafts: Drafts, draft: int, number: int, time: int
) -> None:
    """Adds a flight that is not flown."""
    save_flight(schedule, number)
    flight = schedule.flights[number]
    flight.departure = max(time, flight.usual)
    append_flight(network, schedule, drafts, draft, number, flight.departure)


@kernel
def cancelled_flight_from(
    network: Network, schedule: Schedule, drafts: Drafts, draft: int, destination: int
) -> int:
    """A cancelled flight that a draft could take next, most often near in time; or NONE.

    Unless `destination` is NONE, another cancelled flight goes on from its end to there.
    """
    head, found, least = drafts.heads[draft], NONE, float(NEVER)
    first = network.routes[head.airport, 0].first_flight
    end = network.routes[head.airport, -1].end_flight
    schedule.totals[0].work += (end - first) >> 2
    for place in range(first, end):
        flight = schedule.flights[network.route_flights[place]]
        if is_free(network, schedule, head.aircraft, flight) and head.ready <= flight.latest:
            misfit = abs(flight.usual - head.ready) + NOISE_MINUTES * uniform(drafts.rng)
            if misfit < least and destination != NONE:
                landed = max(head.ready, flight.usual) + flight.duration
                onward = _nearest(
                    network, schedule, head.aircraft, flight.destination, destination, landed, NEVER
                )
                misfit += NEVER if onward == NONE else abs(schedule.flights[onward].usual - landed)
            if misfit < least:
                found, least = flight.number, misfit
    return found


@inline
def is_free(network: Network, schedule: Schedule, aircraft: int, flight: Any) -> bool:
    """Whether it is cancelled and not touched by this move, and the aircraft may fly it."""
    if flight.aircraft != NONE or flight.is_saved or flight.latest == NONE or flight.status != OPEN:
        return False
    if flight.is_direct and is_excluded(network, schedule, flight, NONE):
        return False
    return duration_for(network, aircraft, flight) != NEVER


@kernel
def _nearest(
    network: Network,
    schedule: Schedule,
    aircraft: int,
    origin: int,
    destination: int,
    time: int,
    ahead: int,
) -> int:
    """The cancelled flight of a route that is nearest in time and not further `ahead`; or NONE."""
    route, found, nearest = network.routes[origin, destination], NONE, NEVER
    for place in range(route.first_flight, route.end_flight):
        flight = schedule.flights[network.route_flights[place]]
        is_due = flight.usual <= time + ahead and time <= flight.latest
        if (
            is_due
            and abs(flight.usual - time) < nearest
            and is_free(network, schedule, aircraft, flight)
        ):
            found, nearest = flight.number, abs(flight.usual - time)
    return found


@inline
def _create(
    network: Network,
    schedule: Schedule,
    drafts: Drafts,
    origin: int,
    destination: int,
    ferry_share: float,
) -> int:
    """A spare row for a new flight, or NONE."""
    totals, first, rules = schedule.totals[0], len(network.flights), network.rules[0]
    rows = len(schedule.flights) - first
    for _ in range(rows if network.minutes[origin, destination] != NEVER else 0):
        totals.spare_flight = (totals.spare_flight + 1) % rows
        flight = schedule.flights[first + totals.spare_flight]
        if flight.aircraft == NONE and not flight.is_saved:
            save_flight(schedule, flight.number)
            flight.origin, flight.destination = origin, destination
            flight.duration = network.minutes[origin, destination]
            flight.is_ferry = rules.allows_ferries and (
                not rules.allows_extra_flights or happens(drafts.rng, ferry_share)
            )
            return int(flight.number)
    return NONE
