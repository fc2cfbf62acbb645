"""What a flight or a passenger costs, weighted. The checker works this out on its own."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from functools import cache
from math import ceil
from typing import NamedTuple

from domains.air.problem.entities import CABINS, KINDS, Flight, Itinerary, Leg
from domains.air.problem.prices import OPERATIONS
from domains.air.problem.problem import Problem
from recovery.plan.costs import CostCurve, Piece

BAND_STARTS = (120, 270)
"""In minutes of booked flying. The band decides a passenger's compensation and meals."""
COMPENSATIONS = (250, 400, 600)
MEAL_AFTER, MEAL_COST = (120, 180, 240), 15
HOTEL_AFTER, HOTEL_COST = 300, 60


class Terms(NamedTuple):
    """What one passenger of an itinerary costs."""

    cabin: str
    loss: float
    delay: CostCurve


def terms_of(problem: Problem, itinerary: Itinerary, *, started: bool) -> Terms:
    prices, flights = problem.prices, [problem.flights[leg.key] for leg in itinerary.legs]
    legal, comfort = prices.operations_weight, prices.passengers_weight
    cabin = min([leg.cabin for leg in itinerary.legs], key=CABINS.index)
    kind = max([problem.routes[f.origin, f.destination].kind for f in flights], key=KINDS.index)
    band = bisect_right(BAND_STARTS, sum([f.arrival - f.departure for f in flights]))
    is_inbound = started or itinerary.is_inbound
    upset = (prices.cancel_inbound if is_inbound else prices.cancel_outbound)[cabin, kind]
    loss = legal * (itinerary.fare + COMPENSATIONS[band]) + comfort * upset
    return Terms(cabin, loss, _delay_curve(comfort * prices.delay[cabin, kind], band, legal))


def downgrade_charges(
    problem: Problem, itinerary: Itinerary, legs: Sequence[Leg], flights: Sequence[Flight]
) -> list[float]:
    """For one passenger: the price of each new leg in a worse cabin than the best one booked."""
    prices, booked = problem.prices, priced_legs(problem, itinerary.legs)
    best = min([leg.cabin for leg in itinerary.legs], key=CABINS.index)
    kinds = {f.key: problem.routes[f.origin, f.destination].kind for f in flights}
    return [
        prices.passengers_weight * prices.downgrade[best, leg.cabin, kinds[leg.key]]
        for leg in priced_legs(problem, legs)
        if leg not in booked and CABINS.index(leg.cabin) > CABINS.index(best)
    ]


def priced_legs(problem: Problem, legs: Sequence[Leg]) -> Sequence[Leg]:
    """The legs of a trip that are looked at for a downgrade."""
    if problem.prices.downgrades_by_number:
        return list({leg.key.number: leg for leg in reversed(legs)}.values())
    return legs


def rebooking_charge(problem: Problem, itinerary: Itinerary, legs: Sequence[Leg]) -> float:
    """For one passenger on these legs."""
    booked, prices = {leg.key for leg in itinerary.legs}, problem.prices
    new = sum(leg.key not in booked for leg in legs) if problem.objective == OPERATIONS else 0
    return prices.operations_weight * prices.rebooking * new


def flight_charges(problem: Problem, flight: Flight) -> dict[str, float]:
    """By term, for one flight of a plan. Stand-ins depend on other flights, and are left out."""
    charges = dict(_against_published(problem, flight))
    if problem.issued and flight.key not in problem.past:
        others = problem.issued_flights.get(flight.key), problem.flights.get(flight.key)
        if _order(flight) not in map(_order, others):
            # A new cancellation forfeits its refund, or each round would cancel for profit.
            refund = 0 if flight.aircraft else -charges.get("operating", 0)
            charges["instability"] = problem.prices.reissued_flight + refund
    return {term: problem.prices.operations_weight * amount for term, amount in charges.items()}


def _against_published(problem: Problem, flight: Flight) -> Iterator[tuple[str, float]]:
    prices, planned = problem.prices, problem.flights.get(flight.key)
    if flight == planned:
        return
    added = _operating_cost(problem, flight) - _operating_cost(problem, planned)
    if problem.objective != OPERATIONS:
        yield "operating", added
    elif planned is None:
        yield "extra_flight", (prices.extra_flight + added) * bool(flight.aircraft)
    elif not flight.aircraft:
        yield "cancellation", prices.cancellation
    else:
        yield "flight_delay", prices.flight_delay * max(0, flight.departure - planned.departure)
        yield "swap", (prices.swap + max(0, added)) * (flight.aircraft != planned.aircraft)


def _order(flight: Flight | None) -> tuple[int, str] | None:
    """What a crew is told of a flight; None if it is not flown."""
    return (flight.departure, flight.aircraft) if flight and flight.aircraft else None


def _operating_cost(problem: Problem, flight: Flight | None) -> float:
    if flight is None or flight.aircraft is None:
        return 0.0
    minutes = problem.flights.get(flight.key, flight).duration
    return problem.aircraft[flight.aircraft].hourly_cost * ceil(minutes / 60)


@cache
def _delay_curve(rate: float, band: int, legal_weight: float) -> CostCurve:
    meal = Piece(MEAL_AFTER[band] + 1, 0, legal_weight * MEAL_COST)
    return CostCurve((Piece(0, rate), meal, Piece(HOTEL_AFTER + 1, 0, legal_weight * HOTEL_COST)))
