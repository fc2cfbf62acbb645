"""Each flight of the network: when it may leave, what it is tied to, and its prices."""

from typing import Any

from domains.air.model import network as model
from domains.air.model.network import MAX_RIVALS, NEVER, NONE, table
from domains.air.model.numbering import Numbering
from domains.air.problem.charges import flight_charges, flight_price
from domains.air.problem.entities import Flight, Key
from domains.air.problem.prices import OPERATIONS
from domains.air.problem.problem import Problem
from recovery.kernels.jit import Records


def flight_table(numbering: Numbering) -> Records:
    flights = table(model.FLIGHT, [_row(numbering, flight) for flight in numbering.flights])
    for name in "leg_before", "leg_after", "rivals", "short_turn_after":
        flights[name] = NONE
    problem, numbers = numbering.problem, numbering.flight_numbers
    for first, second, _ in problem.through:
        if first not in problem.diversions and second not in problem.past:
            flights["leg_after"][numbers[first]] = numbers[second]
            flights["leg_before"][numbers[second]] = numbers[first]
    for key, rivals in problem.rivals.items():
        flights["rivals"][numbers[key]] = [*map(numbers.get, rivals), *[NONE] * MAX_RIVALS][
            :MAX_RIVALS
        ]
    for (before, key), minutes in problem.short_turns.items():
        flights["short_turn_after"][numbers[key]] = numbers[before]
        flights["short_turn"][numbers[key]] = minutes
    return flights


def grounded_cost(numbering: Numbering) -> float:
    """What the flights cost if none is flown that could be cancelled."""
    problem, cost = numbering.problem, 0.0
    skipped = {
        leg for key in problem.directs if key in problem.past for leg in problem.skips[key][:2]
    }
    for flight in numbering.flights:
        is_settled = _status(problem, flight) in (model.PAST, model.SHUTTLE)
        charges = flight_charges(
            problem,
            flight if is_settled else flight._replace(aircraft=None),
            is_ferry=flight.key in problem.ferries,
            is_skipped=flight.key in skipped,
        )
        cost += sum(charges.values())
    return cost


def _row(numbering: Numbering, flight: Flight) -> dict[str, Any]:
    problem, key, zero = numbering.problem, flight.key, numbering.zero
    issued, status = problem.issued_flights.get(key), _status(problem, flight)
    earliest, latest = flight.departure, None
    if status == model.OPEN:
        earliest = problem.earliest_departure(key) if problem.terms(key).max_early else earliest
        latest = problem.latest_departure(key)
    return {
        "origin": numbering.airport_numbers[flight.origin],
        "destination": numbering.airport_numbers[flight.destination],
        "departure": flight.departure - zero,
        "due": problem.known_flights[key].departure - zero,
        "earliest": earliest - zero,
        "latest": NEVER if latest is None else max(NONE, latest - zero),
        "duration": flight.duration,
        "day": key.day - numbering.first_day,
        "aircraft": numbering.aircraft_numbers[flight.aircraft or ""],
        "status": status,
        "is_transit": flight.previous != 0,
        "is_extra": key in problem.extras,
        "is_ferry": key in problem.ferries or problem.terms(key).is_assumed,
        "is_direct": key in problem.directs,
        "issued_departure": issued.departure - zero if issued else NONE,
        "issued_aircraft": numbering.aircraft_numbers.get((issued and issued.aircraft) or "", NONE),
        **_prices(problem, key),
    }


def _status(problem: Problem, flight: Flight) -> int:
    if flight.key in problem.past:
        return model.PAST
    if problem.is_off(flight.key):
        return model.BARRED
    if problem.is_surface(flight):
        return model.SHUTTLE
    return model.IMPOSED if flight.key in problem.exact_delays else model.OPEN


def _prices(problem: Problem, key: Key) -> dict[str, float]:
    if problem.objective != OPERATIONS or key in problem.extras:
        return {}
    terms, saving = problem.terms(key), flight_price(problem, key, "cancellation")
    has_floor = problem.prices.prices_empty_flights and not problem.is_surface(
        problem.known_flights[key]
    )
    empty_cost = saving * has_floor
    if key in problem.directs:
        saving, empty_cost = sum(_skip_saving(problem, leg) for leg in problem.skips[key][:2]), 0
    prices = {
        "saving": saving,
        "delay_rate": flight_price(problem, key, "flight_delay"),
        "early_rate": flight_price(problem, key, "early_departure"),
        "swap": flight_price(problem, key, "swap"),
        "priority": terms.priority,
        "empty_cost": empty_cost,
        "ticket": terms.ticket or 0,
    }
    return {name: problem.prices.operations_weight * price for name, price in prices.items()}


def _skip_saving(problem: Problem, leg: Key) -> float:
    skip = problem.terms(leg).priority * problem.prices.skipped_stop
    return flight_price(problem, leg, "cancellation") - skip
