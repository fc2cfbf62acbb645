"""A valid plan's cost: lateness against the schedule, instability against the issued plan."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import chain
from math import ceil, fsum

from checkers.airline.plan import Plan, Trip
from checkers.airline.schedule import CABINS, KINDS, Flight, Schedule
from checkers.airline.situation import Situation

Charges = Iterator[tuple[str, float]]
"""Amounts before weighting, each with its term."""

COMFORT_TERMS = ("pax_delay", "cancel_outbound", "cancel_inbound", "downgrade")
OWN_TERMS = {
    "challenge": ("operating_decrease", "operating_increase", "operating_swap"),
    "operations": ("flight_delay", "cancellation", "swap", "extra_flight", "stand_in", "rebooking"),
}
RIGHTS = ((120, 250, 120), (270, 400, 180), (10**9, 600, 240))
"""For a trip of under so many minutes in the air: its compensation, and the delay for a meal."""
MEAL, HOTEL, HOTEL_AFTER = 15, 60, 300


def breakdown(day: Situation, plan: Plan, objective: str) -> dict[str, float]:
    """Weighted and signed, so that the terms add up to the cost."""
    prices, is_operations = day.schedule.prices, objective == "operations"
    terms = (
        "legal_cancel",
        "legal_delay",
        *OWN_TERMS[objective],
        *["instability"] * bool(day.issued),
    )
    weights = {
        **dict.fromkeys(COMFORT_TERMS, prices["passengers_weight",]),
        **dict.fromkeys(terms, prices["operations_weight",]),
        "position": prices["positions_weight",],
    }
    flights = _changes(day, plan) if is_operations else _operating_costs(day.schedule, plan)
    passengers = (
        (term, amount * trip.party.passengers)
        for trip in plan.trips
        for term, amount in _passenger(day, trip, is_operations=is_operations)
    )
    instability = _instability(day, plan, is_operations=is_operations)
    amounts = defaultdict(list)
    for term, amount in chain(flights, passengers, instability, _positions(day.schedule, plan)):
        amounts[term].append(weights[term] * amount)
    return {term: round(fsum(amounts[term]), 6) or 0.0 for term in weights}


def _operating_costs(schedule: Schedule, plan: Plan) -> Charges:
    for flight in plan.flights.values():
        term = "operating_swap" if flight.aircraft else "operating_decrease"
        yield (
            term if flight.id in schedule.flights else "operating_increase",
            _added(schedule, flight),
        )


def _changes(day: Situation, plan: Plan) -> Charges:
    """A cancellation or a cheaper aircraft saves nothing, so no change is made for profit."""
    schedule, prices = day.schedule, day.schedule.prices
    unflown = (f for name, f in schedule.flights.items() if name not in plan.flown)
    thinned = {flight.route for flight in unflown if flight.id not in day.cancelled}
    for flight in plan.flights.values():
        if (published := schedule.flights.get(flight.id)) is None:
            if flight.aircraft:
                yield "extra_flight", prices["extra_flight",] + _added(schedule, flight)
                yield (
                    "stand_in",
                    prices["stand_in",] * (flight.route in thinned and flight.id not in day.past),
                )
        elif not flight.aircraft:
            yield "cancellation", prices["cancellation",]
        else:
            yield (
                "flight_delay",
                prices["flight_delay",] * max(0, flight.departure - published.departure),
            )
            if flight.aircraft != published.aircraft:
                yield "swap", prices["swap",] + max(0, _added(schedule, flight))


def _added(schedule: Schedule, flight: Flight) -> float:
    """What a flight's operating cost is above the published one."""
    published = schedule.flights.get(flight.id)
    new, old = (
        schedule.aircraft[own.aircraft].hourly_cost if own and own.aircraft else 0
        for own in (flight, published)
    )
    return (new - old) * ceil((published or flight).minutes / 60)


def _passenger(day: Situation, trip: Trip, *, is_operations: bool) -> Charges:
    if trip.party.legs == trip.booking.legs and not trip.delay:
        return
    if not trip.is_delivered:
        yield from _loss(day, trip)
        return
    schedule, (cabin, kind, _, meal_after) = day.schedule, _entitlement(day.schedule, trip)
    yield "pax_delay", trip.delay * schedule.prices["delay", cabin, kind]
    yield "legal_delay", MEAL * (trip.delay > meal_after) + HOTEL * (trip.delay > HOTEL_AFTER)
    for leg, flight in zip(trip.party.legs, trip.taken, strict=True):
        if leg not in trip.booking.legs and CABINS.index(leg[1]) > CABINS.index(cabin):
            yield (
                "downgrade",
                schedule.prices["downgrade", cabin, leg[1], schedule.routes[flight.route][1]],
            )
    if is_operations:
        booked = {flight.id for flight in trip.booked}
        yield (
            "rebooking",
            schedule.prices["rebooking",] * sum(f.id not in booked for f in trip.taken),
        )
        if _changes_family(day, trip):
            yield from _loss(day, trip)


def _changes_family(day: Situation, trip: Trip) -> bool:
    """Whether the party is to take an extra flight of a family that it did not book."""
    schedule, gone = day.schedule, {flight.id for flight in trip.taken if flight.id in day.past}
    extras = (f for f in trip.taken if f.id not in schedule.flights and f.id not in gone)
    families = {schedule.aircraft[f.aircraft or ""].family for f in trip.booked if f.id not in gone}
    return any(schedule.aircraft[flight.aircraft or ""].family not in families for flight in extras)


def _loss(day: Situation, trip: Trip) -> Charges:
    cabin, kind, compensation, _ = _entitlement(day.schedule, trip)
    has_started = any(flight.id in day.past for flight in trip.taken)
    term = "cancel_inbound" if trip.booking.is_inbound or has_started else "cancel_outbound"
    yield "legal_cancel", trip.booking.fare + compensation
    yield term, day.schedule.prices[term, cabin, kind]


def _entitlement(schedule: Schedule, trip: Trip) -> tuple[str, str, int, int]:
    """By the booking: its best cabin, its longest kind of route, and its two rights."""
    minutes = sum(flight.minutes for flight in trip.booked)
    cabin = min((cabin for _, cabin in trip.booking.legs), key=CABINS.index)
    kind = max((schedule.routes[flight.route][1] for flight in trip.booked), key=KINDS.index)
    return cabin, kind, *next(rights[1:] for rights in RIGHTS if minutes < rights[0])


def _instability(day: Situation, plan: Plan, *, is_operations: bool) -> Charges:
    """What is neither as issued nor as published. To go back to the schedule is free."""
    if day.issued is None:
        return
    schedule = day.schedule
    for name, flight in plan.flights.items():
        others = day.issued.flights.get(name), schedule.flights.get(name)
        if name not in day.past and _order(flight) not in map(_order, others):
            yield "instability", schedule.prices["reissued_flight",]
            if not (is_operations or flight.aircraft):
                yield "instability", -_added(schedule, flight)  # the refund is forfeited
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
        (flights[-1].destination if flights else own.airport, own.family, own.model, own.seats)
        for own, flights in zip(schedule.aircraft.values(), plan.rotations.values(), strict=True)
    )
    for price in 0, schedule.prices["wrong_seats",], schedule.prices["wrong_model",]:
        matched = wanted & present
        yield "position", price * matched.total()
        wanted, present = (
            Counter(kind[:-1] for kind in (own - matched).elements()) for own in (wanted, present)
        )
    yield "position", schedule.prices["wrong_family",] * wanted.total()
