"""What a plan's flights cost, against the published ones.

A direct flight pays for its delay and swap against its first leg. Changes to a partner's flight
cost nothing, and a created flight that has left is no stand-in. Under `challenge`, a cancellation
that was not issued forfeits its refund, so that news is no occasion to cancel for profit.

A cancellation's default price is that of two hours' delay. From then on an empty flight is cheaper
to cancel, and flies only if its aircraft is needed at the other end.
"""

from math import ceil

from checkers.airline.costs.charges import Charges
from checkers.airline.plan import Plan
from checkers.airline.schedule import Flight, Schedule
from checkers.airline.situation import Situation

LONG_DELAY = 120
"""From so many minutes on, a flight without passengers costs at least its cancellation."""


def operating_costs(schedule: Schedule, plan: Plan) -> Charges:
    """The flights' charges under the challenge's objective, which refunds a cancelled flight."""
    for flight in plan.flights.values():
        term = "operating_swap" if flight.aircraft else "operating_decrease"
        is_published = flight.id in schedule.flights
        yield term if is_published else "operating_increase", added_cost(schedule, flight)


def added_cost(schedule: Schedule, flight: Flight) -> float:
    """What a flight's operating cost is above the published one."""
    published = schedule.flights.get(flight.id)
    return _operating_cost(schedule, flight) - _operating_cost(schedule, published)


def changes(day: Situation, plan: Plan) -> Charges:
    """A cancellation or a cheaper aircraft saves nothing, so no change is made for profit."""
    schedule = day.schedule
    skipped_by = {
        leg: direct
        for direct, legs in schedule.skips.items()
        if direct in plan.flown
        for leg in legs
    }
    thinned = set()
    for name, published in schedule.flights.items():
        if name not in plan.flown:
            term = "skipped_stop" if name in skipped_by else "cancellation"
            yield term, _price(schedule, term, published)
            if name not in day.cancelled and skipped_by.get(name) not in day.past:
                thinned.add(published.route)
    taken = {name for party in plan.parties for name, _ in party.legs}
    for name, flight in plan.flown.items():
        if (planned := schedule.planned(name)) is None:
            term = "ferry" if name in plan.ferries else "extra_flight"
            yield term, _price(schedule, term, flight) + _operating_cost(schedule, flight)
            if flight.route in thinned and name not in day.past:
                yield "stand_in", schedule.prices["stand_in",]
        elif flight != planned:
            yield from _retimed(schedule, flight, planned)
            yield from _swapped(schedule, flight, planned)
            if name in schedule.flights and name not in taken and name not in day.past:
                yield from _flown_empty(schedule, flight, planned)


def _retimed(schedule: Schedule, flight: Flight, planned: Flight) -> Charges:
    term = "flight_delay" if flight.departure > planned.departure else "early_departure"
    yield term, _price(schedule, term, planned) * abs(flight.departure - planned.departure)


def _swapped(schedule: Schedule, flight: Flight, planned: Flight) -> Charges:
    if flight.aircraft != planned.aircraft:
        dearer = _operating_cost(schedule, flight) - _operating_cost(schedule, planned)
        yield "swap", _price(schedule, "swap", planned) + max(0, dearer)
        models = schedule.aircraft_of(planned).model, schedule.aircraft_of(flight).model
        price = schedule.prices.get(("type_swap", *models), 0)
        yield "type_swap", schedule.terms(flight.id).priority * price


def _flown_empty(schedule: Schedule, flight: Flight, planned: Flight) -> Charges:
    delay = flight.departure - planned.departure
    if delay >= LONG_DELAY and not schedule.is_surface(flight):
        paid = _price(schedule, "flight_delay", planned) * delay
        yield "empty_flight", max(0, _price(schedule, "cancellation", planned) - paid)


def _price(schedule: Schedule, name: str, flight: Flight) -> float:
    """The price for the flight's model, or else the usual one; times the flight's priority."""
    price = schedule.prices.get((name, schedule.aircraft_of(flight).model), schedule.prices[name,])
    return schedule.terms(flight.id).priority * price


def _operating_cost(schedule: Schedule, flight: Flight | None) -> float:
    """A flight's operating cost, for each hour that is begun as it was planned."""
    if flight is None or flight.aircraft is None:
        return 0
    minutes = (schedule.planned(flight.id) or flight).minutes
    return schedule.aircraft_of(flight).hourly_cost * ceil(minutes / 60)
