"""What a flight costs, weighted. The checker works this out on its own."""

from collections.abc import Iterator
from math import ceil

from domains.air.problem.entities import Flight, Key
from domains.air.problem.prices import LONG_DELAY, OPERATIONS
from domains.air.problem.problem import Problem

Charges = Iterator[tuple[str, float]]


def flight_price(problem: Problem, key: Key, name: str) -> float:
    """The price of a change to a published or direct flight, with its priority but no weight."""
    terms, published = problem.terms(key), problem.known_flights[key]
    price = problem.prices.of(name, problem.aircraft[published.aircraft or ""].model)
    return terms.priority * (terms.swap if name == "swap" and terms.swap is not None else price)


def flight_charges(
    problem: Problem,
    flight: Flight,
    *,
    is_ferry: bool = False,
    is_skipped: bool = False,
    is_empty: bool = False,
) -> dict[str, float]:
    """By term, for one flight of a plan. Stand-ins depend on other flights, and are left out.

    A leg `is_skipped` if a direct flight replaces it.
    """
    charges = dict(_against_published(problem, flight, is_ferry=is_ferry, is_skipped=is_skipped))
    if is_empty and is_long_delayed(problem, flight) and "flight_delay" in charges:
        cancellation = flight_price(problem, flight.key, "cancellation")
        charges["empty_flight"] = max(0.0, cancellation - charges["flight_delay"])
    if problem.issued and flight.key not in problem.past and not problem.is_partners(flight.key):
        others = problem.issued_flights.get(flight.key), problem.flights.get(flight.key)
        if _order(flight) not in map(_order, others):
            # A new cancellation forfeits its refund, or each round would cancel for profit.
            refund = 0 if flight.aircraft else -charges.get("operating", 0)
            charges["instability"] = problem.prices.reissued_flight + refund
    return {term: problem.prices.operations_weight * amount for term, amount in charges.items()}


def is_long_delayed(problem: Problem, flight: Flight) -> bool:
    """Whether a published flight that is still ahead is too late to fly empty for free."""
    published = problem.flights.get(flight.key)
    is_open = flight.key not in problem.past and not problem.is_surface(flight)
    if not (problem.prices.prices_empty_flights and published and flight.aircraft and is_open):
        return False
    return flight.departure - published.departure >= LONG_DELAY


def _against_published(
    problem: Problem, flight: Flight, *, is_ferry: bool, is_skipped: bool
) -> Charges:
    key, planned = flight.key, problem.flights.get(flight.key)
    if flight == planned or (planned is None and not flight.aircraft):
        return
    if problem.objective != OPERATIONS:
        yield "operating", _operating_cost(problem, flight) - _operating_cost(problem, planned)
    elif is_skipped:
        yield "skipped_stop", problem.terms(key).priority * problem.prices.skipped_stop
    elif not flight.aircraft:
        yield "cancellation", flight_price(problem, key, "cancellation")
    elif planned or key in problem.directs:
        yield from _changes(problem, flight, problem.known_flights[key])
    else:
        term = "ferry" if is_ferry else "extra_flight"
        price = problem.prices.of(term, problem.aircraft[flight.aircraft].model)
        yield term, price + _operating_cost(problem, flight)


def _changes(problem: Problem, flight: Flight, planned: Flight) -> Charges:
    key, delay = flight.key, flight.departure - planned.departure
    yield "flight_delay", flight_price(problem, key, "flight_delay") * max(0, delay)
    if delay < 0:
        yield "early_departure", flight_price(problem, key, "early_departure") * -delay
    if flight.aircraft != planned.aircraft:
        added = _operating_cost(problem, flight) - _operating_cost(problem, planned)
        yield "swap", flight_price(problem, key, "swap") + max(0, added)
        old, new = (problem.aircraft[own.aircraft or ""] for own in (planned, flight))
        yield "type_swap", problem.terms(key).priority * (problem.type_swap(old, new) or 0)


def _order(flight: Flight | None) -> tuple[int, str] | None:
    """What a crew is told of a flight; None if it is not flown."""
    return (flight.departure, flight.aircraft) if flight and flight.aircraft else None


def _operating_cost(problem: Problem, flight: Flight | None) -> float:
    """A published or direct flight is priced by the time that the problem gives it."""
    if flight is None or flight.aircraft is None:
        return 0.0
    planned = problem.flights.get(flight.key) or problem.directs.get(flight.key, flight)
    return problem.aircraft[flight.aircraft].hourly_cost * ceil(planned.duration / 60)
