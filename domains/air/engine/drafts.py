"""A move's proposal: for a few aircraft, the flights that each should fly, in order.

A draft is always continuous, and holds only flights that its aircraft's family may fly. Where the
flight that a move adds is neither, the draft gains a connecting flight or a created stand-in.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from domains.air.engine.rotations import ground_rotation, save_flight
from domains.air.engine.schedule import Schedule
from domains.air.model.network import NEVER, NONE, OPEN, Network
from recovery.kernels.jit import Records, inline, kernel, record
from recovery.kernels.rng import Rng, below, happens

MAX_DRAFTS = 12
WHEN_READY = NONE
"""As a wish: as soon as the flight's passengers can board."""
REINSTATE_AHEAD = 90
"""A cancelled flight serves for a trip that is wanted up to so many minutes before its time."""

DRAFT = record(aircraft=np.int32, length=np.int32, airport=np.int32, ready=np.int32)
WISH = record(flight=np.int32, time=np.int32)
STYLE = record(
    drafted=np.int64,
    flown=np.int64,  # the drafts from here on are waiting
    is_void=np.bool_,
    may_create=np.bool_,
    hold=np.int64,  # how many minutes more a flight may wait for connecting passengers
    steals=np.int64,  # how many slots may yet be taken from other aircraft
    is_punctual=np.bool_,  # a planned flight does not wait for re-booked passengers
    cuts_short=np.bool_,  # a rotation ends at a flight that cannot be flown
)


class Drafts(NamedTuple):
    style: Records
    heads: Records
    wishes: Records
    rng: Rng
    route_starts: NDArray[np.int64]
    route_flights: NDArray[np.int64]
    """The OPEN planned flights, by origin and destination."""


def new_drafts(network: Network, schedule: Schedule, rng: Rng) -> Drafts:
    airports, flights = len(network.minutes), np.flatnonzero(network.flights["status"] == OPEN)
    routes = (network.flights["origin"] * airports + network.flights["destination"])[flights]
    order = np.argsort(routes, kind="stable")
    return Drafts(
        style=np.zeros(1, STYLE),
        heads=np.zeros(MAX_DRAFTS, DRAFT),
        wishes=np.zeros((MAX_DRAFTS, schedule.rotations.shape[1]), WISH),
        rng=rng,
        route_starts=np.searchsorted(routes[order], np.arange(airports**2 + 1)),
        route_flights=flights[order],
    )


@inline
def clear_drafts(drafts: Drafts) -> None:
    style = drafts.style[0]
    style.drafted = style.flown = 0
    style.is_void = False


@kernel
def begin(network: Network, schedule: Schedule, drafts: Drafts, aircraft: int, kept: int) -> int:
    """A draft that starts with so many of an aircraft's flights. All of them are grounded."""
    ground_rotation(network, schedule, aircraft)
    draft = int(drafts.style[0].drafted)
    drafts.style[0].drafted += 1
    head, plane = drafts.heads[draft], network.aircraft[aircraft]
    head.aircraft, head.length, head.airport = aircraft, 0, plane.airport
    head.ready = max(plane.landed + plane.turn_round, network.window[0].start)
    for place in range(kept):
        append_flight(
            network, schedule, drafts, draft, schedule.rotations[aircraft, place], WHEN_READY
        )
    return draft


@inline
def redraft(network: Network, schedule: Schedule, drafts: Drafts, aircraft: int) -> int:
    """The same flights, to be timed again."""
    return begin(network, schedule, drafts, aircraft, int(schedule.tails[aircraft].length))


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
    plane = network.aircraft[head.aircraft]
    for number in schedule.rotations[source, first:end]:
        flight = schedule.flights[number]
        if flight.origin != head.airport:
            needed = network.minutes[head.airport, flight.origin] + plane.turn_round
            leeway = max(0, flight.departure - needed - head.ready)
            wait = below(drafts.rng, leeway + 1) if happens(drafts.rng, 0.4) else 0
            add_trip(network, schedule, drafts, draft, flight.origin, head.ready + wait)
        if flight.family == NONE or flight.family == plane.family:
            append_flight(network, schedule, drafts, draft, number, WHEN_READY)
        else:
            time = flight.departure
            add_trip(network, schedule, drafts, draft, flight.destination, time)


@kernel
def add_trip(
    network: Network, schedule: Schedule, drafts: Drafts, draft: int, destination: int, time: int
) -> None:
    """Goes on to an airport, not before a time, by a cancelled flight or else a created one."""
    head = drafts.heads[draft]
    if head.airport == destination:
        return
    family = network.aircraft[head.aircraft].family
    route = head.airport * len(network.minutes) + destination
    number = _cancelled_flight(schedule, drafts, route, family, max(time, head.ready))
    if drafts.style[0].may_create and (number == NONE or happens(drafts.rng, 0.1)):
        number = create(network, schedule, head.airport, destination)
    if number == NONE:
        drafts.style[0].is_void = True
    else:
        save_flight(schedule, number)
        schedule.flights[number].departure = max(time, schedule.flights[number].earliest)
        append_flight(network, schedule, drafts, draft, number, time)


@inline
def create(network: Network, schedule: Schedule, origin: int, destination: int) -> int:
    """A spare row for a new flight, or NONE."""
    totals, first = schedule.totals[0], len(network.flights)
    rows = len(schedule.flights) - first
    for _ in range(rows if network.minutes[origin, destination] != NEVER else 0):
        totals.spare_flight = (totals.spare_flight + 1) % rows
        flight = schedule.flights[first + totals.spare_flight]
        if flight.aircraft == NONE and not flight.is_saved:
            save_flight(schedule, flight.number)
            flight.origin, flight.destination = origin, destination
            flight.duration = network.minutes[origin, destination]
            return int(first + totals.spare_flight)
    return NONE


@inline
def _cancelled_flight(
    schedule: Schedule, drafts: Drafts, route: int, family: int, time: int
) -> int:
    """The one nearest in time, or NONE. One that this move has touched is spoken for."""
    found, nearest = NONE, NEVER
    ahead = REINSTATE_AHEAD if drafts.style[0].may_create else NEVER
    for number in drafts.route_flights[drafts.route_starts[route] : drafts.route_starts[route + 1]]:
        flight = schedule.flights[number]
        is_free = flight.aircraft == NONE and not flight.is_saved and flight.family == family
        is_due = flight.earliest <= time + ahead and flight.latest != NONE
        if is_free and is_due and abs(flight.earliest - time) < nearest:
            found, nearest = number, abs(flight.earliest - time)
    return found


@inline
def append_flight(
    network: Network, schedule: Schedule, drafts: Drafts, draft: int, number: int, time: int
) -> None:
    head, flight = drafts.heads[draft], schedule.flights[number]
    if head.length == drafts.wishes.shape[1]:
        drafts.style[0].is_void = True
        return
    wish = drafts.wishes[draft, head.length]
    wish.flight, wish.time = number, time
    head.length += 1
    head.airport = flight.destination
    turn_round = network.aircraft[head.aircraft].turn_round
    head.ready = max(head.ready, flight.departure) + flight.duration + turn_round
