"""Where the past leaves each party of passengers, as the groups of the network."""

from collections import Counter
from collections.abc import Mapping, Sequence
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np

from domains.air.model.network import GROUP, MAX_LEGS, NONE
from domains.air.problem.charges import (
    Terms,
    downgrade_charges,
    priced_legs,
    rebooking_charge,
    terms_of,
)
from domains.air.problem.entities import CABINS, CONNECTION_MINUTES, Itinerary, Key, Leg
from domains.air.problem.plan import Party
from domains.air.problem.problem import Problem
from recovery.kernels.jit import Records


class Passengers:
    def __init__(
        self, problem: Problem, zero: int, flights: Mapping[Key, int], airports: Mapping[str, int]
    ) -> None:
        self._problem, self._zero, self._flights, self._airports = problem, zero, flights, airports

    @cached_property
    def parties(self) -> list[Party]:
        """The passengers as they were told to travel. A group's `party` is a place in this list."""
        problem = self._problem
        if problem.issued is None:
            return [Party(own.id, own.passengers, own.legs) for own in problem.itineraries.values()]
        counts = Counter[tuple[int, tuple[Leg, ...]]]()
        for party in problem.issued.parties:
            counts[party.booking, party.legs] += party.passengers
        return [Party(booking, count, legs) for (booking, legs), count in sorted(counts.items())]

    @cached_property
    def boarded(self) -> list[tuple[Leg, ...]]:
        """For each party, the legs that it has taken."""
        return [self._problem.boarded(party.legs) for party in self.parties]

    def groups(self) -> tuple[Records, float]:
        """The parties that have further to go; and what the legs already taken have cost."""
        rows, settled_cost, problem = [], 0.0, self._problem
        for number, (party, boarded) in enumerate(zip(self.parties, self.boarded, strict=True)):
            itinerary = problem.itineraries[party.booking]
            terms = terms_of(problem, itinerary, started=bool(boarded))
            last, so_far = problem.flights[itinerary.legs[-1].key], self._so_far(itinerary, boarded)
            if (
                boarded
                and (landed := problem.past[boarded[-1].key]).destination == last.destination
            ):
                so_far += terms.delay(landed.arrival - last.arrival)
            else:
                # Only those who arrive pay for their legs.
                rows.append(
                    self._group(number, itinerary, terms._replace(loss=terms.loss - so_far))
                )
            settled_cost += party.passengers * so_far
        groups = np.array(rows, GROUP)
        return groups[np.argsort(groups["ready"], kind="stable")], settled_cost

    def _so_far(self, itinerary: Itinerary, boarded: tuple[Leg, ...]) -> float:
        """What one passenger's re-booked legs of the past cost."""
        if boarded == itinerary.legs[: len(boarded)]:
            return 0.0
        problem = self._problem
        downgrades = downgrade_charges(
            problem, itinerary, boarded, [problem.past[k] for k, _ in boarded]
        )
        return sum(downgrades) + rebooking_charge(problem, itinerary, boarded)

    def _group(self, number: int, itinerary: Itinerary, terms: Terms) -> tuple[Any, ...]:
        """The fields of GROUP, in order."""
        problem, party, boarded = self._problem, self.parties[number], self.boarded[number]
        first, last = (problem.flights[itinerary.legs[end].key] for end in (0, -1))
        airport, ready = first.origin, first.departure
        if boarded:
            landed = problem.past[boarded[-1].key]
            airport, ready = landed.destination, landed.arrival + CONNECTION_MINUTES
        elif not party.legs:
            ready = max(ready, problem.notice_ends)
        taken = {leg.key for leg in boarded}
        left = [leg for leg in itinerary.legs if leg.key not in taken]
        left = left if len(left) <= MAX_LEGS else []
        priced, told = priced_legs(problem, itinerary.legs), party.legs[len(boarded) :][:MAX_LEGS]
        rate, meal, hotel = terms.delay.pieces
        return (
            number,
            party.passengers,
            self._airports[airport],
            self._airports[last.destination],
            self._turn_ahead(itinerary, boarded),
            max(ready, problem.start) - self._zero,
            last.arrival - self._zero,
            CABINS.index(terms.cabin),
            not (itinerary.is_inbound or boarded),
            terms.loss,
            rate.rate,
            (meal.start, hotel.start),
            (meal.step, hotel.step),
            len(left),
            padded([self._flights[leg.key] for leg in left]),
            padded([CABINS.index(leg.cabin) for leg in left]),
            padded([CABINS.index(leg.cabin) if leg in priced else NONE for leg in left]),
            padded([self._flights[leg.key] for leg in told]),
        )

    def _turn_ahead(self, itinerary: Itinerary, boarded: Sequence[Leg]) -> int:
        """Where a round trip stays longest, if it has yet to get there. No other loop will do."""
        flights, legs = self._problem.flights, itinerary.legs
        if len(legs) < 2 or flights[legs[0].key].origin != flights[legs[-1].key].destination:
            return NONE
        trip = [flights[leg.key] for leg in legs]
        stays = [onward.departure - flight.arrival for flight, onward in pairwise(trip)]
        via = trip[stays.index(max(stays))].destination
        has_turned = any(self._problem.past[leg.key].destination == via for leg in boarded)
        return NONE if has_turned else self._airports[via]


def padded(numbers: list[int]) -> list[int]:
    """One number for each leg, as a field of kind LEGS."""
    return numbers + [NONE] * (MAX_LEGS - len(numbers))
