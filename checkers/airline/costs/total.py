"""A valid plan's cost: lateness against the schedule, instability against the issued plan."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import chain
from math import fsum

from checkers.airline.costs import crews, flights, passengers
from checkers.airline.costs.charges import (
    COMFORT_TERMS,
    CREW_TERMS,
    LEGAL_TERMS,
    OWN_TERMS,
    Charges,
)
from checkers.airline.crews.tours import Tour
from checkers.airline.plan import Plan
from checkers.airline.schedule import Flight, Schedule
from checkers.airline.situation import Situation


def breakdown(
    day: Situation, plan: Plan, objective: str, tours: Sequence[Tour] = ()
) -> dict[str, float]:
    """Weighted and signed, so that the terms add up to the cost."""
    prices, is_operations = day.schedule.prices, objective == "operations"
    own = *OWN_TERMS[objective], *CREW_TERMS * bool(tours)
    terms = *LEGAL_TERMS, *own, *["instability"] * bool(day.issued)
    weights = {
        **dict.fromkeys(COMFORT_TERMS, prices["passengers_weight",]),
        **dict.fromkeys(terms, prices["operations_weight",]),
        "position": prices["positions_weight",],
    }
    charges = chain(
        flights.changes(day, plan)
        if is_operations
        else flights.operating_costs(day.schedule, plan),
        passengers.charges(day, plan, is_operations=is_operations),
        chain.from_iterable(crews.charges(day, tour) for tour in tours),
        _instability(day, plan, is_operations=is_operations),
        _positions(day.schedule, plan),
    )
    amounts = defaultdict(list)
    for term, amount in charges:
        amounts[term].append(weights[term] * amount)
    return {term: round(fsum(amounts[term]), 6) or 0.0 for term in weights}


def _instability(day: Situation, plan: Plan, *, is_operations: bool) -> Charges:
    """What is neither as issued nor as published. To go back to the schedule is free."""
    if day.issued is None:
        return
    schedule = day.schedule
    for name, flight in plan.flights.items():
        others = day.issued.flights.get(name), schedule.flights.get(name)
        is_open = name not in day.past and schedule.terms(name).ticket is None
        if is_open and _order(flight) not in map(_order, others):
            yield "instability", schedule.prices["reissued_flight",]
            if not (is_operations or flight.aircraft):
                yield (
                    "instability",
                    -flights.added_cost(schedule, flight),
                )  # the refund is forfeited
    yield (
        "instability",
        schedule.prices["reissued_seat",] * (_unbooked(plan) - _unbooked(day.issued)).total(),
    )


def _order(flight: Flight | None) -> tuple[int, str] | None:
    return (flight.departure, flight.aircraft) if flight and flight.aircraft else None


def _unbooked(plan: Plan) -> Counter[tuple[str, str]]:
    """How many passengers of each booking are on each flight that they did not book."""
    seats = Counter[tuple[str, str]]()
    for trip in plan.trips:
        for name in {flight.id for flight in trip.taken} - {flight.id for flight in trip.booked}:
            seats[trip.party.booking, name] += trip.party.passengers
    return seats


def _positions(schedule: Schedule, plan: Plan) -> Charges:
    """Wanted aircraft are matched with those present: exactly, then by model, then by family."""
    families = {aircraft.model: aircraft.family for aircraft in schedule.aircraft.values()}
    wanted = Counter[tuple[object, ...]](
        {
            (at, families[model], model, seats): n
            for (at, model, seats), n in schedule.wanted.items()
        }
    )
    present = Counter[tuple[object, ...]](
        (flown[-1].destination if flown else own.airport, own.family, own.model, own.seats)
        for own, flown in zip(schedule.aircraft.values(), plan.rotations.values(), strict=True)
    )
    for price in 0, schedule.prices["wrong_seats",], schedule.prices["wrong_model",]:
        matched = wanted & present
        yield "position", price * matched.total()
        wanted, present = (
            Counter(kind[:-1] for kind in (own - matched).elements()) for own in (wanted, present)
        )
    yield "position", schedule.prices["wrong_family",] * wanted.total()
