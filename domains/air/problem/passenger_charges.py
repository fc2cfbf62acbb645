"""What a passenger costs, weighted. The checker works this out on its own."""

from bisect import bisect_right
from collections.abc import Sequence
from functools import cache

from domains.air.problem.distances import great_circle_km, likely_km
from domains.air.problem.entities import CABINS, KINDS, Flight, Itinerary, Leg
from domains.air.problem.prices import OPERATIONS, PassengerTerms
from domains.air.problem.problem import Problem
from domains.air.problem.rights import (
    CARE,
    COMPENSATION,
    HOTEL,
    Right,
    compensation,
    delay_curve,
)
from recovery.plan.costs import CostCurve, Piece

CHALLENGE_BANDS = (120, 270)
"""The minutes of booked flying from which the challenge gives the next of its rights."""
CHALLENGE_RIGHTS = tuple(
    (Right(CARE, 15, meal_after + 1), Right(HOTEL, 60, 301)) for meal_after in (120, 180, 240)
)
CHALLENGE_COMPENSATIONS = (250, 400, 600)
"""The challenge's compensation in each band, paid only to passengers who do not arrive."""


def terms_of(problem: Problem, itinerary: Itinerary, *, started: bool) -> PassengerTerms:
    if given := problem.passenger_terms.get(itinerary.id):
        return given
    prices, flights = problem.prices, [problem.flights[leg.key] for leg in itinerary.legs]
    legal, comfort = prices.operations_weight, prices.passengers_weight
    cabin = min([leg.cabin for leg in itinerary.legs], key=CABINS.index)
    kind = max([problem.routes[f.origin, f.destination].kind for f in flights], key=KINDS.index)
    rights, owed = _rights(problem, flights)
    is_inbound = started or itinerary.is_inbound
    upset = (prices.cancel_inbound if is_inbound else prices.cancel_outbound)[cabin, kind]
    loss = legal * (itinerary.fare + owed) + comfort * upset
    return PassengerTerms(cabin, loss, *_curves(comfort * prices.delay[cabin, kind], rights, legal))


def trip_km(problem: Problem, flights: Sequence[Flight]) -> float:
    """A trip's distance to its destination, or on a round trip to its farthest stop.

    Where an airport's position is unknown, it follows from the flying time.
    """
    origin, *stops = [flights[0].origin, *(flight.destination for flight in flights)]
    is_round_trip = stops[-1] == origin
    here = problem.airports[origin].position
    ends = [problem.airports[stop].position for stop in (stops if is_round_trip else stops[-1:])]
    if here and all(ends):
        return max(great_circle_km(here, end) for end in ends if end)
    return sum(likely_km(flight.duration) for flight in flights) / (1 + is_round_trip)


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
    """The price of re-booking one passenger on these legs, with partners' tickets."""
    if problem.objective != OPERATIONS:
        return 0.0
    booked, prices = {leg.key for leg in itinerary.legs}, problem.prices
    new = [problem.terms(leg.key).ticket or 0 for leg in legs if leg.key not in booked]
    return prices.operations_weight * (prices.rebooking * len(new) + sum(new))


def compensation_due(
    problem: Problem, itinerary: Itinerary, delay: int | None, *, is_rerouted: bool
) -> float:
    """One passenger's compensation, unweighted. `delay` is None for one who does not arrive."""
    if itinerary.id in problem.passenger_terms:
        return 0.0
    rights, if_lost = _rights(problem, [problem.flights[leg.key] for leg in itinerary.legs])
    if delay is None:
        return float(if_lost)
    return compensation(
        right
        for right in rights
        if right.delay_minutes <= delay and right.is_rerouted in (None, is_rerouted)
    )


def is_rerouted(itinerary: Itinerary, legs: Sequence[Leg]) -> bool:
    """Whether the legs are on other flights than those booked."""
    return [leg.key for leg in legs] != [leg.key for leg in itinerary.legs]


def _rights(problem: Problem, flights: Sequence[Flight]) -> tuple[tuple[Right, ...], float]:
    """The rows that apply to a booked trip, and the compensation if it is lost."""
    if problem.prices.rights is None or problem.objective != OPERATIONS:
        band = bisect_right(CHALLENGE_BANDS, sum([flight.duration for flight in flights]))
        return CHALLENGE_RIGHTS[band], CHALLENGE_COMPENSATIONS[band]
    if not problem.prices.rights:
        return (), 0.0
    ends = flights[0].origin, *(flight.destination for flight in flights)
    kilometres = trip_km(problem, flights)
    in_eu = {problem.airports[code].is_in_eu for code in ends}
    is_exempt = any(flight.key in problem.exempt for flight in flights)
    rights = tuple(
        right
        for right in problem.prices.rights
        if right.covers(kilometres, in_eu) and not (is_exempt and right.name == COMPENSATION)
    )
    return rights, compensation(rights)


@cache
def _curves(rate: float, rights: tuple[Right, ...], weight: float) -> tuple[CostCurve, CostCurve]:
    upset = CostCurve((Piece(0, rate),))
    as_booked, rerouted = (delay_curve(rights, is_rerouted=case) for case in (False, True))
    return upset + as_booked * weight, upset + rerouted * weight
