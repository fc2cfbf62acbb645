"""Where the past leaves each party of passengers, as the groups of the network."""

from collections import Counter
from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np

from domains.air.model.network import GROUP, MAX_LEGS, NEVER, NONE, PIECE
from domains.air.model.numbering import Numbering
from domains.air.problem.entities import CABINS, Itinerary, Leg
from domains.air.problem.passenger_charges import (
    downgrade_charges,
    is_rerouted,
    priced_legs,
    rebooking_charge,
    terms_of,
)
from domains.air.problem.plan import Party
from domains.air.problem.prices import PassengerTerms
from recovery.kernels.jit import Records
from recovery.plan.costs import CostCurve


class Passengers:
    """A problem's parties, the legs that they have taken, and the groups that they form."""

    def __init__(self, numbering: Numbering) -> None:
        self._problem = numbering.problem
        self._zero = numbering.zero
        self._families = numbering.family_numbers
        self._flights, self._airports = numbering.flight_numbers, numbering.airport_numbers
        self._curves: dict[CostCurve, int] = {}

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

    def groups(self) -> tuple[Records, Records, float]:
        """The parties that have further to go, and their curves; and the cost of the past."""
        rows, settled_cost, problem = [], 0.0, self._problem
        for number, (party, boarded) in enumerate(zip(self.parties, self.boarded, strict=True)):
            itinerary = problem.itineraries[party.booking]
            terms = terms_of(problem, itinerary, started=bool(boarded))
            last, so_far = problem.flights[itinerary.legs[-1].key], self._so_far(itinerary, boarded)
            if (
                boarded
                and (landed := problem.past[boarded[-1].key]).destination == last.destination
            ):
                late = landed.arrival - last.arrival
                so_far += terms.delay_cost(late, is_rerouted=is_rerouted(itinerary, boarded))
            else:
                # Only those who arrive pay for their legs.
                rows.append(
                    self._group(number, itinerary, terms._replace(loss=terms.loss - so_far))
                )
            settled_cost += party.passengers * so_far
        groups = np.array(rows, GROUP)
        return (
            groups[np.argsort(groups["ready"], kind="stable")],
            _curve_table(list(self._curves)),
            settled_cost,
        )

    def _so_far(self, itinerary: Itinerary, boarded: tuple[Leg, ...]) -> float:
        """What one passenger's re-booked legs of the past cost."""
        if boarded == itinerary.legs[: len(boarded)]:
            return 0.0
        problem = self._problem
        downgrades = downgrade_charges(
            problem, itinerary, boarded, [problem.past[k] for k, _ in boarded]
        )
        return sum(downgrades) + rebooking_charge(problem, itinerary, boarded)

    def _group(self, number: int, itinerary: Itinerary, terms: PassengerTerms) -> tuple[Any, ...]:
        """The fields of GROUP, in order."""
        problem, party, boarded = self._problem, self.parties[number], self.boarded[number]
        last, taken = problem.flights[itinerary.legs[-1].key], {leg.key for leg in boarded}
        left = [leg for leg in itinerary.legs if leg.key not in taken]
        left = left if len(left) <= MAX_LEGS else []
        airport, *ready = self._whereabouts(party, itinerary, boarded, left)
        is_on_course = not (boarded and is_rerouted(itinerary, [*boarded, *left]))
        priced, told = priced_legs(problem, itinerary.legs), party.legs[len(boarded) :][:MAX_LEGS]
        diverted = [problem.past[key].aircraft or "" for key in taken if key in problem.diversions]
        return (
            number,
            party.passengers,
            self._airports[airport],
            self._airports[last.destination],
            self._turn_ahead(itinerary, boarded),
            *(max(time, problem.start) - self._zero for time in ready),
            last.arrival - self._zero,
            CABINS.index(terms.cabin),
            not (itinerary.is_inbound or boarded),
            self._families[problem.aircraft[diverted[0]].family] if diverted else NONE,
            terms.loss,
            self._curve(terms.as_booked if is_on_course else terms.rerouted),
            self._curve(terms.rerouted),
            len(left),
            padded([self._flights[leg.key] for leg in left]),
            padded([CABINS.index(leg.cabin) for leg in left]),
            padded([CABINS.index(leg.cabin) if leg in priced else NONE for leg in left]),
            padded([self._flights[leg.key] for leg in told]),
        )

    def _whereabouts(
        self, party: Party, itinerary: Itinerary, boarded: Sequence[Leg], left: Sequence[Leg]
    ) -> tuple[str, int, int]:
        """An airport; when they are ready there for any flight; and for the next one booked."""
        problem = self._problem
        if not boarded:
            first = problem.flights[itinerary.legs[0].key]
            told = 0 if party.legs else problem.notice_ends
            return first.origin, max(first.departure, told), told
        landed = problem.past[boarded[-1].key]
        ready = landed.arrival + problem.airports[landed.destination].connection_minutes
        if not left:
            return landed.destination, ready, ready
        connection = problem.connection_minutes(landed, problem.flights[left[0].key])
        return landed.destination, ready, landed.arrival + connection

    def _curve(self, curve: CostCurve) -> int:
        return self._curves.setdefault(curve, len(self._curves))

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


def _curve_table(curves: Sequence[CostCurve]) -> Records:
    starts = [sorted({0, *(piece.start for piece in curve.pieces)}) for curve in curves]
    pieces = np.zeros((len(curves), 1 + max(map(len, starts), default=0)), PIECE)
    pieces["start"] = NEVER
    for row, curve, own in zip(pieces, curves, starts, strict=True):
        for place, start in enumerate(own):
            rate = sum(piece.rate for piece in curve.pieces if piece.start <= start)
            row[place] = start, curve(start), rate
    return pieces
