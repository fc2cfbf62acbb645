"""Where the past leaves the passengers of each itinerary, and what their trouble costs."""

from bisect import bisect_right
from collections.abc import Mapping, Sequence
from functools import cache, cached_property
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from checkers.roadef.problem import CABINS, KINDS, ChallengeRule, Itinerary, Key, Leg, Problem
from domains.air.model.network import CONNECTION_MINUTES, GROUP, MAX_LEGS, NONE
from recovery.kernels.jit import Records
from recovery.plan.costs import CostCurve, Piece

BAND_STARTS = (120, 270)
"""In minutes of planned flying."""
COMPENSATIONS = (250, 400, 600)
MEAL_AFTER, MEAL_COST = (120, 180, 240), 15
HOTEL_AFTER, HOTEL_COST = 300, 60


class Terms(NamedTuple):
    """What one passenger of an itinerary costs."""

    cabin: str
    loss: float
    delay: CostCurve


class Passengers:
    def __init__(
        self, problem: Problem, zero: int, flights: Mapping[Key, int], airports: Mapping[str, int]
    ) -> None:
        self._problem, self._zero, self._flights, self._airports = problem, zero, flights, airports
        self.itineraries = list(problem.itineraries.values())
        """A group's `itinerary` is a place in this list."""

    @cached_property
    def fixed_parts(self) -> list[tuple[Leg, ...]]:
        """For each itinerary, the legs that its passengers have boarded."""
        return [self._fixed_part(itinerary) for itinerary in self.itineraries]

    def groups(self) -> tuple[Records, float]:
        """Those who have further to go, and the cost of the others."""
        rows, arrived_cost, flights = [], 0.0, self._problem.flights
        for number, itinerary in enumerate(self.itineraries):
            fixed, last = self.fixed_parts[number], flights[itinerary.legs[-1].key]
            terms = self.terms(itinerary, started=bool(fixed))
            if fixed and flights[fixed[-1].key].destination == last.destination:
                late = self._arrival(fixed[-1].key) - last.arrival
                arrived_cost += itinerary.passengers * terms.delay(late)
            else:
                rows.append(self._group(number, itinerary, fixed, terms))
        groups = np.array(rows, GROUP)
        return groups[np.argsort(groups["ready"], kind="stable")], arrived_cost

    def terms(self, itinerary: Itinerary, *, started: bool) -> Terms:
        problem, prices = self._problem, self._problem.prices
        flights = [problem.flights[leg.key] for leg in itinerary.legs]
        cabin = min([leg.cabin for leg in itinerary.legs], key=CABINS.index)
        kind = max([problem.routes[f.origin, f.destination].kind for f in flights], key=KINDS.index)
        band = bisect_right(BAND_STARTS, sum([f.arrival - f.departure for f in flights]))
        is_inbound = started or itinerary.type == "R"
        grief = (prices.cancel_inbound if is_inbound else prices.cancel_outbound)[cabin, kind]
        loss = prices.alpha * (itinerary.price + COMPENSATIONS[band]) + prices.beta * grief
        delay = _delay_curve(prices.beta * prices.delay[cabin, kind], band, prices.alpha)
        return Terms(cabin, loss, delay)

    def _fixed_part(self, itinerary: Itinerary) -> tuple[Leg, ...]:
        problem, ready = self._problem, 0
        for count, (key, _) in enumerate(itinerary.legs):
            departure = problem.flights[key].departure + problem.delays.get(key, 0)
            if key in problem.cancellations or not ready <= departure < problem.start:
                return itinerary.legs[:count]
            ready = self._arrival(key) + CONNECTION_MINUTES
        return itinerary.legs

    def _arrival(self, key: Key) -> int:
        return self._problem.flights[key].arrival + self._problem.delays.get(key, 0)

    def _group(
        self, number: int, itinerary: Itinerary, fixed: Sequence[Leg], terms: Terms
    ) -> tuple[Any, ...]:
        """The fields of GROUP, in order."""
        flights, left = self._problem.flights, itinerary.legs[len(fixed) :]
        first, last = flights[left[0].key], flights[left[-1].key]
        ready = self._arrival(fixed[-1].key) + CONNECTION_MINUTES if fixed else first.departure
        left = left if len(left) <= MAX_LEGS else ()
        padding = [NONE] * (MAX_LEGS - len(left))
        cabins = [CABINS.index(leg.cabin) for leg in left] + padding
        rate, meal, hotel = terms.delay.pieces
        return (
            number,
            itinerary.passengers,
            self._airports[flights[fixed[-1].key].destination if fixed else first.origin],
            self._airports[last.destination],
            self._turn_ahead(itinerary, len(fixed)),
            max(ready, self._problem.start) - self._zero,
            last.arrival - self._zero,
            CABINS.index(terms.cabin),
            itinerary.type == "A" and not fixed,
            terms.loss,
            rate.rate,
            (meal.start, hotel.start),
            (meal.step, hotel.step),
            len(left),
            [self._flights[leg.key] for leg in left] + padding,
            cabins,
            self._exempt_cabins(itinerary, left, cabins),
        )

    def _turn_ahead(self, itinerary: Itinerary, boarded: int) -> int:
        """Where a round trip stays longest. The challenge's rules would let any loop do for it."""
        flights, legs = self._problem.flights, itinerary.legs
        if len(legs) < 2 or flights[legs[0].key].origin != flights[legs[-1].key].destination:
            return NONE
        trip = [flights[leg.key] for leg in legs]
        stays = [onward.departure - flight.arrival for flight, onward in pairwise(trip)]
        turn = stays.index(max(stays))
        return self._airports[trip[turn].destination] if turn >= boarded else NONE

    def _exempt_cabins(
        self, itinerary: Itinerary, left: Sequence[Leg], cabins: list[int]
    ) -> list[int]:
        """The booked cabins, except on a leg that repeats the number of an earlier one."""
        firsts = {leg.key.number: leg for leg in reversed(itinerary.legs)}
        repeats = len(firsts) < len(itinerary.legs)
        if not repeats or ChallengeRule.REPEATED_NUMBER not in self._problem.challenge_rules:
            return cabins
        exempt = cabins.copy()
        for place, leg in enumerate(left):
            if firsts[leg.key.number] != leg:
                exempt[place] = NONE
        return exempt


@cache
def _delay_curve(rate: float, band: int, legal_weight: float) -> CostCurve:
    meal = Piece(MEAL_AFTER[band] + 1, 0, legal_weight * MEAL_COST)
    return CostCurve((Piece(0, rate), meal, Piece(HOTEL_AFTER + 1, 0, legal_weight * HOTEL_COST)))
