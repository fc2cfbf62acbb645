"""The cost of a valid plan, in the ten terms of the challenge."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import chain
from math import ceil, fsum
from typing import NamedTuple

from checkers.roadef.plan import Journey, Plan, duration, position_after
from checkers.roadef.problem import CABINS, KINDS, Flight, Leg, Problem

Charges = Iterator[tuple[str, float]]
"""Amounts before weighting, each with its term."""


class Band(NamedTuple):
    """What the law grants a passenger, by the length of the trip."""

    compensation: int
    meal_after: int


SHORT, MEDIUM, LONG = Band(250, 120), Band(400, 180), Band(600, 240)
MEDIUM_FROM, LONG_FROM = 120, 270
"""The minutes of planned flying from which a trip is medium or long."""
MEAL, HOTEL, HOTEL_AFTER = 15, 60, 300


class Booking(NamedTuple):
    """What the planned itinerary entitles its passengers to."""

    cabin: str
    kind: str
    band: Band


def breakdown(plan: Plan) -> dict[str, float]:
    """Weighted and signed, so that the terms add up to the cost."""
    prices = plan.problem.prices
    weights = {
        "pax_delay": prices.beta,
        "cancel_outbound": prices.beta,
        "cancel_inbound": prices.beta,
        "downgrade": prices.beta,
        "legal_cancel": prices.alpha,
        "legal_delay": prices.alpha,
        "operating_decrease": prices.alpha,
        "operating_increase": prices.alpha,
        "operating_swap": prices.alpha,
        "position": prices.gamma,
    }
    amounts = defaultdict(list)
    for term, amount in chain(_operations(plan), _passengers(plan), _positions(plan)):
        amounts[term].append(weights[term] * amount)
    return {term: round(fsum(amounts[term]), 6) or 0.0 for term in weights}


def _operations(plan: Plan) -> Charges:
    def operating_cost(flight: Flight) -> float:
        hourly_cost = plan.problem.aircraft[flight.aircraft or ""].hourly_cost
        return hourly_cost * ceil(duration(flight) / 60)

    for key, flight in plan.flights.items():
        planned = plan.problem.flights.get(key)
        if not planned:
            yield "operating_increase", operating_cost(flight) if flight.aircraft else 0
        elif not flight.aircraft:
            yield "operating_decrease", -operating_cost(planned)
        elif flight.aircraft != planned.aircraft:
            yield "operating_swap", operating_cost(flight) - operating_cost(planned)


def _passengers(plan: Plan) -> Charges:
    """A cancelled line pays the inbound rate if the last line with legs was stranded."""
    problem, follows_stranded = plan.problem, False
    for journey in plan.journeys:
        if journey.is_delivered:
            charges = _delivered(problem, journey)
        else:
            is_inbound = journey.itinerary.type == "R" or bool(journey.taken) or follows_stranded
            charges = _lost(problem, journey, is_inbound=is_inbound)
        for term, amount in charges:
            yield term, amount * journey.line.passengers
        if journey.taken:
            follows_stranded = not journey.is_delivered


def _lost(problem: Problem, journey: Journey, *, is_inbound: bool) -> Charges:
    cabin, kind, band = _booking(problem, journey)
    yield "legal_cancel", journey.itinerary.price + band.compensation
    if is_inbound:
        yield "cancel_inbound", problem.prices.cancel_inbound[cabin, kind]
    else:
        yield "cancel_outbound", problem.prices.cancel_outbound[cabin, kind]


def _delivered(problem: Problem, journey: Journey) -> Charges:
    delay = journey.delay
    if not delay and journey.line.legs == journey.itinerary.legs:
        return
    cabin, kind, band = _booking(problem, journey)
    yield "pax_delay", delay * problem.prices.delay[cabin, kind]
    yield "legal_delay", MEAL * (delay > band.meal_after) + HOTEL * (delay > HOTEL_AFTER)
    flights = {flight.key: flight for flight in journey.taken}
    as_booked = _looked_at(journey.itinerary.legs)
    for leg in _looked_at(journey.line.legs):
        if leg not in as_booked and CABINS.index(leg.cabin) > CABINS.index(cabin):
            case = cabin, leg.cabin, _kind(problem, flights[leg.key])
            yield "downgrade", problem.prices.downgrade[case]


def _looked_at(legs: Sequence[Leg]) -> Sequence[Leg]:
    """For downgrades, the official program sees only the first leg with each flight number."""
    by_number: dict[int, Leg] = {}
    for leg in legs:
        by_number.setdefault(leg.key.number, leg)
    return list(by_number.values())


def _booking(problem: Problem, journey: Journey) -> Booking:
    minutes = sum(map(duration, journey.planned))
    return Booking(
        cabin=min((leg.cabin for leg in journey.itinerary.legs), key=CABINS.index),
        kind=max((_kind(problem, flight) for flight in journey.planned), key=KINDS.index),
        band=SHORT if minutes < MEDIUM_FROM else MEDIUM if minutes < LONG_FROM else LONG,
    )


def _kind(problem: Problem, flight: Flight) -> str:
    return problem.routes[flight.origin, flight.destination].kind


Description = tuple[object, ...]
"""An aircraft's family, model and seats, or only the first of these."""


def _positions(plan: Plan) -> Charges:
    problem = plan.problem
    families = {aircraft.model: aircraft.family for aircraft in problem.aircraft.values()}
    parked: dict[str, Counter[Description]] = defaultdict(Counter)
    for aircraft in problem.aircraft.values():
        airport = position_after(aircraft, plan.rotations[aircraft.id])
        parked[airport][aircraft.family, aircraft.model, aircraft.seats] += 1
    for airport, entries in problem.positions.items():
        wanted = Counter[Description]()
        for entry in entries:
            wanted[families[entry.model], entry.model, entry.seats] += entry.aircraft
        yield "position", _mismatch(problem, wanted, parked[airport])


def _mismatch(
    problem: Problem, wanted: Counter[Description], present: Counter[Description]
) -> float:
    """Matches in three passes, each asking less of an aircraft than the one before."""
    prices, penalty = problem.prices, 0.0
    for price in (0, prices.wrong_configuration, prices.wrong_model):
        matched = wanted & present
        penalty += price * matched.total()
        wanted, present = _vaguer(wanted - matched), _vaguer(present - matched)
    return penalty + prices.wrong_family * wanted.total()


def _vaguer(aircraft: Counter[Description]) -> Counter[Description]:
    return Counter(description[:-1] for description in aircraft.elements())
