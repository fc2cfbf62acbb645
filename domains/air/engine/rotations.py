"""Giving flights to aircraft and taking them away, with the slots and costs that go with it."""

from typing import Any

from domains.air.engine.schedule import Schedule
from domains.air.engine.slots import use_slots
from domains.air.engine.stands import park
from domains.air.model.network import NONE, OPEN, Network
from recovery.kernels.jit import inline, kernel


@inline
def airport_before(network: Network, schedule: Schedule, aircraft: int, place: int) -> int:
    """Where an aircraft waits for the flight at this place of its rotation, or after its last."""
    if place == 0:
        return int(network.aircraft[aircraft].airport)
    return int(schedule.flights[schedule.rotations[aircraft, place - 1]].destination)


@inline
def ready_before(network: Network, schedule: Schedule, aircraft: int, place: int) -> int:
    landed = network.aircraft[aircraft].landed
    if place > 0:
        flight = schedule.flights[schedule.rotations[aircraft, place - 1]]
        landed = flight.departure + flight.duration
    return int(max(landed + network.aircraft[aircraft].turn_round, network.rules[0].start))


@inline
def place_of(schedule: Schedule, flight: int) -> int:
    aircraft, place = schedule.flights[flight].aircraft, 0
    while schedule.rotations[aircraft, place] != flight:
        place += 1
    return place


@inline
def is_joined(schedule: Schedule, aircraft: int, place: int) -> bool:
    """Whether the flight at a place of a rotation is a through flight with the one before."""
    if not 0 < place < schedule.tails[aircraft].length:
        return False
    flight = schedule.flights[schedule.rotations[aircraft, place]]
    return bool(flight.leg_before == schedule.rotations[aircraft, place - 1])


@inline
def is_extra(network: Network, flight: Any) -> bool:
    """Whether this plan or an issued one creates the flight."""
    return bool(flight.planned_aircraft == NONE or network.flights[flight.number].is_extra)


@inline
def is_as_planned(network: Network, flight: Any) -> bool:
    """Whether a planned flight counts as unchanged. The challenge does not mind a delay."""
    is_on_time = flight.departure == flight.usual or not network.prices[0].is_operations
    return bool(flight.aircraft == flight.planned_aircraft and is_on_time)


@inline
def save_flight(schedule: Schedule, number: int) -> None:
    """Call this before any change to a flight."""
    if not schedule.flights[number].is_saved:
        totals = schedule.totals[0]
        schedule.old_flights[totals.saved_flights] = schedule.flights[number]
        totals.saved_flights += 1
        schedule.flights[number].is_saved = True


@inline
def launch(network: Network, schedule: Schedule, number: int, aircraft: int, time: int) -> None:
    save_flight(schedule, number)
    flight = schedule.flights[number]
    flight.aircraft, flight.departure = aircraft, time
    _count(network, schedule, flight, 1)


@inline
def ground(network: Network, schedule: Schedule, number: int) -> None:
    save_flight(schedule, number)
    _count(network, schedule, schedule.flights[number], -1)
    schedule.flights[number].aircraft = NONE


@kernel
def ground_rotation(network: Network, schedule: Schedule, aircraft: int) -> None:
    """The rotation can still be read, until another is flown."""
    tail, totals = schedule.tails[aircraft], schedule.totals[0]
    if not tail.is_saved:
        tail.is_saved, tail.was_parked = True, tail.is_parked
        tail.old_length, tail.old_end = tail.length, tail.end
        for place in range(tail.length):
            schedule.old_rotations[aircraft, place] = schedule.rotations[aircraft, place]
        schedule.saved_aircraft[totals.saved_aircraft] = aircraft
        totals.saved_aircraft += 1
    if tail.is_parked:
        park(network, schedule, aircraft, -1)
    for place in range(tail.length):
        ground(network, schedule, schedule.rotations[aircraft, place])


@inline
def set_end(network: Network, schedule: Schedule, aircraft: int, airport: int) -> None:
    tail, lacking = schedule.tails[aircraft], schedule.lacking
    if tail.end != airport:
        for group in network.aircraft[aircraft].classes:
            lacking[tail.end, group] += 1
            change = int(lacking[tail.end, group] > 0) - int(lacking[airport, group] > 0)
            lacking[airport, group] -= 1
            schedule.totals[0].cost += change * network.shortfall_costs[group]
        tail.end = airport


@kernel
def restore_rotations(network: Network, schedule: Schedule) -> None:
    totals = schedule.totals[0]
    for aircraft in schedule.saved_aircraft[: totals.saved_aircraft]:
        if schedule.tails[aircraft].is_parked:
            park(network, schedule, aircraft, -1)
    for old in schedule.old_flights[: totals.saved_flights]:
        if schedule.flights[old.number].aircraft != NONE:
            _count(network, schedule, schedule.flights[old.number], -1)
        schedule.flights[old.number] = old
        if old.aircraft != NONE:
            _count(network, schedule, old, 1)
    for aircraft in schedule.saved_aircraft[: totals.saved_aircraft]:
        tail = schedule.tails[aircraft]
        tail.length = tail.old_length
        for place in range(tail.length):
            schedule.rotations[aircraft, place] = schedule.old_rotations[aircraft, place]
        set_end(network, schedule, aircraft, tail.old_end)
        if tail.was_parked:
            park(network, schedule, aircraft, 1)


@inline
def _count(network: Network, schedule: Schedule, flight: Any, sign: int) -> None:
    """Adds a flown flight to the totals and the slots, or with a sign of -1 takes it out."""
    totals, prices = schedule.totals[0], network.prices[0]
    totals.cost += sign * _flying_cost(network, flight)
    is_added = flight.planned_aircraft == NONE or flight.is_direct
    totals.drastic_changes += sign if is_added else -sign
    totals.changes += sign if is_added else -sign * is_as_planned(network, flight)
    if prices.stand_in > 0 and not flight.is_direct:
        route = schedule.routes[flight.origin, flight.destination]
        stand_ins = route.created * (route.cancelled > 0)
        if is_extra(network, flight):
            route.created += sign
        else:
            route.cancelled -= sign
        totals.cost += prices.stand_in * (route.created * (route.cancelled > 0) - stand_ins)
    if flight.status == OPEN:
        use_slots(network, schedule, flight, sign)


@inline
def _flying_cost(network: Network, flight: Any) -> float:
    """What it costs to fly a flight, compared with not flying it."""
    prices, plane = network.prices[0], network.aircraft[flight.aircraft]
    if is_extra(network, flight):
        cost = (flight.duration + 59) // 60 * plane.hourly_cost
        cost += plane.ferry if flight.is_ferry else plane.extra_flight
        is_new = flight.planned_aircraft == NONE or _is_news(network.flights[flight.number], flight)
        return float(cost + prices.reissued_flight * is_new)
    known = network.flights[flight.number]
    hours, planned = (known.duration + 59) // 60, network.aircraft[known.aircraft]
    cost = hours * max(0.0, plane.hourly_cost - planned.hourly_cost * prices.is_operations)
    delay, is_swapped = flight.departure - known.due, flight.aircraft != known.aircraft
    cost += known.delay_rate * delay if delay >= 0 else known.early_rate * -delay
    if is_swapped:
        cost += known.swap + known.priority * network.type_swaps[planned.model, plane.model]
    is_unpublished = is_swapped or delay != 0 or known.is_direct
    cost += prices.reissued_flight * (is_unpublished and _is_news(known, flight))
    if known.issued_aircraft != NONE and not known.is_direct:
        cost -= prices.reissued_flight + hours * planned.hourly_cost * (not prices.is_operations)
    return float(cost - known.saving)


@inline
def _is_news(known: Any, flight: Any) -> bool:
    return bool(
        flight.aircraft != known.issued_aircraft or flight.departure != known.issued_departure
    )
