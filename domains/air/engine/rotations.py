"""Giving flights to aircraft and taking them away, with the slots and costs that go with it."""

from typing import Any

from domains.air.engine.schedule import Schedule
from domains.air.model.network import ARRIVALS, DEPARTURES, NONE, OPEN, Network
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
    return int(max(landed + network.aircraft[aircraft].turn_round, network.window[0].start))


@inline
def place_of(schedule: Schedule, flight: int) -> int:
    aircraft, place = schedule.flights[flight].aircraft, 0
    while schedule.rotations[aircraft, place] != flight:
        place += 1
    return place


@inline
def is_extra(network: Network, flight: Any) -> bool:
    """Whether this plan or an issued one creates the flight."""
    return bool(flight.planned_aircraft == NONE or network.flights[flight.number].is_extra)


@inline
def is_as_planned(network: Network, flight: Any) -> bool:
    """Whether a planned flight counts as unchanged. The challenge does not mind a delay."""
    is_on_time = flight.departure == flight.earliest or not network.prices[0].is_operations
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
    for place in range(tail.length):
        ground(network, schedule, schedule.rotations[aircraft, place])
    if not tail.is_saved:
        tail.is_saved, tail.old_length, tail.old_end = True, tail.length, tail.end
        for place in range(tail.length):
            schedule.old_rotations[aircraft, place] = schedule.rotations[aircraft, place]
        schedule.saved_aircraft[totals.saved_aircraft] = aircraft
        totals.saved_aircraft += 1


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


@inline
def _count(network: Network, schedule: Schedule, flight: Any, sign: int) -> None:
    """Adds a flown flight to the totals and the slots, or with a sign of -1 takes it out."""
    totals, prices = schedule.totals[0], network.prices[0]
    totals.cost += sign * _flying_cost(network, flight)
    totals.drastic_changes += sign if flight.planned_aircraft == NONE else -sign
    if flight.planned_aircraft == NONE:
        totals.changes += sign
    elif is_as_planned(network, flight):
        totals.changes -= sign
    if prices.stand_in > 0:
        route = schedule.routes[flight.origin, flight.destination]
        stand_ins = route.created * (route.cancelled > 0)
        if is_extra(network, flight):
            route.created += sign
        else:
            route.cancelled -= sign
        totals.cost += prices.stand_in * (route.created * (route.cancelled > 0) - stand_ins)
    if flight.status == OPEN:
        arrival = flight.departure + flight.duration
        schedule.slots[flight.origin, flight.departure // 60, DEPARTURES] -= sign
        schedule.slots[flight.destination, arrival // 60, ARRIVALS] -= sign


@inline
def _flying_cost(network: Network, flight: Any) -> float:
    """What it costs to fly a flight, compared with not flying it."""
    prices, hours = network.prices[0], (flight.duration + 59) // 60
    hourly_cost = network.aircraft[flight.aircraft].hourly_cost
    if flight.planned_aircraft == NONE:
        return float(hours * hourly_cost + prices.extra_flight + prices.reissued_flight)
    known = network.flights[flight.number]
    is_news = flight.aircraft != known.issued_aircraft or flight.departure != known.issued_departure
    if known.is_extra:
        return float(hours * hourly_cost + prices.extra_flight + prices.reissued_flight * is_news)
    if prices.is_operations:
        hourly_cost = max(0.0, hourly_cost - network.aircraft[known.aircraft].hourly_cost)
    delay = flight.departure - known.departure + known.imposed_delay
    is_swapped = flight.aircraft != known.aircraft
    flown = hours * hourly_cost + prices.flight_delay * delay + prices.swap * is_swapped
    flown += prices.reissued_flight * (is_news and (is_swapped or delay > 0))
    if known.issued_aircraft != NONE:
        refund = 0.0 if prices.is_operations else network.aircraft[known.aircraft].hourly_cost
        flown -= prices.reissued_flight + hours * refund
    return float(flown - prices.cancellation)
