"""A move by chance alone: a few aircraft give up their flights, which are dealt out again.

It reaches the plans of a small airline that no chain of single changes leads to.
"""

from domains.air.engine.drafts import WHEN_READY, Drafts, begin
from domains.air.engine.schedule import Schedule
from domains.air.engine.timing import duration_for
from domains.air.engine.trips import EITHER, TO_CARRY, TO_POSITION, add_trip, reinstate
from domains.air.model.network import NEVER, NONE, Network
from recovery.kernels.jit import inline, kernel
from recovery.kernels.rng import below, happens, uniform

MOST_AIRCRAFT = 3
NOISE_MINUTES = 360


@kernel
def redeal(network: Network, schedule: Schedule, drafts: Drafts, flight: int) -> None:
    """Deals a few aircraft's flights again. One of them has `flight`, unless that is NONE."""
    rng, style = drafts.rng, drafts.style[0]
    for count in range(1 + below(rng, MOST_AIRCRAFT + 1)):
        aircraft = below(rng, network.rules[0].fleet)
        if count == 0 and flight != NONE:
            aircraft = schedule.flights[flight].aircraft
        if not (schedule.tails[aircraft].is_saved or network.aircraft[aircraft].is_surface):
            kept = below(rng, schedule.tails[aircraft].length + 1) if happens(rng, 0.5) else 0
            begin(network, schedule, drafts, aircraft, kept)
    if style.drafted == 0:
        return
    first = below(rng, style.drafted)
    for turn in range(style.drafted):
        _deal(network, schedule, drafts, (first + turn) % style.drafted)


@inline
def _deal(network: Network, schedule: Schedule, drafts: Drafts, draft: int) -> None:
    rng, head, style = drafts.rng, drafts.heads[draft], drafts.style[0]
    while not style.is_void and happens(rng, 0.88):
        may_position = style.may_create and happens(rng, 0.15)
        is_copied = style.may_create and happens(rng, 0.1)
        number = _next_flight(network, schedule, drafts, draft, may_position, is_copied)
        if number == NONE:
            break
        flight = schedule.flights[number]
        add_trip(network, schedule, drafts, draft, flight.origin, head.ready, EITHER)
        if is_copied:
            add_trip(network, schedule, drafts, draft, flight.destination, flight.usual, TO_CARRY)
        elif not flight.is_drafted:
            reinstate(network, schedule, drafts, draft, number, WHEN_READY)
            if flight.earliest < flight.usual and happens(rng, 0.3) and not style.is_void:
                drafts.wishes[draft, head.length - 1].time = flight.earliest
    if style.may_create and happens(rng, 0.3):
        other = drafts.heads[below(rng, style.drafted)].aircraft
        end = schedule.tails[other].end if happens(rng, 0.5) else below(rng, len(network.airports))
        add_trip(network, schedule, drafts, draft, end, head.ready, TO_POSITION)


@inline
def _next_flight(
    network: Network,
    schedule: Schedule,
    drafts: Drafts,
    draft: int,
    may_position: bool,
    is_copied: bool,
) -> int:
    """An unflown flight, most often an early one from where the draft ends; or NONE."""
    head, found, least = drafts.heads[draft], NONE, float(NEVER)
    first, end = 0, len(network.route_flights)
    if not may_position:
        first = network.routes[head.airport, 0].first_flight
        end = network.routes[head.airport, -1].end_flight
    schedule.totals[0].work += end - first
    for place in range(first, end):
        flight = schedule.flights[network.route_flights[place]]
        if flight.aircraft == NONE and not flight.is_drafted:
            misfit = abs(flight.usual - head.ready) + NOISE_MINUTES * uniform(drafts.rng)
            if misfit < least and (
                is_copied or duration_for(network, head.aircraft, flight) != NEVER
            ):
                found, least = flight.number, misfit
    return found
