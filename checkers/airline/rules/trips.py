"""The way that the passengers of one party travel."""

from collections.abc import Iterator
from itertools import pairwise

from checkers.airline.plan import Plan, Trip
from checkers.airline.rules.wording import Violations, leaves, named, of_party
from checkers.airline.situation import Situation

MAX_DELAY_HOURS, MAX_INTERCONTINENTAL_DELAY_HOURS = 18, 36

Faults = Iterator[tuple[str, str]]
"""A party's faults: each is a rule, and the end of a sentence about the party."""


def violations(day: Situation, plan: Plan) -> Violations:
    for trip in plan.trips:
        if trip.taken:
            yield from (
                of_party(rule, plan, trip.party, fault) for rule, fault in _faults(day, trip)
            )


def _faults(day: Situation, trip: Trip) -> Faults:
    first, booked = trip.taken[0], trip.booked[0]
    if first.origin != booked.origin:
        yield (
            "itinerary_origin",
            f"leaves from {first.origin}, but its passengers are at {booked.origin}",
        )
    yield from _connections(day, trip)
    if first.id in day.past:
        return
    if first.departure < booked.departure and first.id != booked.id:
        due = day.schedule.moment(booked.departure, booked.origin)
        yield "itinerary_early", f"{leaves(day.schedule, first)}, before its booked time, {due}"
    yield from _arrives(trip)
    if not trip.booking.is_inbound and trip.is_delivered and trip.delay > 60 * MAX_DELAY_HOURS:
        yield from _max_delay(day, trip)


def _connections(day: Situation, trip: Trip) -> Faults:
    for before, flight in pairwise(trip.taken):
        if flight.origin != before.destination:
            goes_on = f"goes on from {flight.origin} by {named(flight.id)}"
            yield "itinerary_continuity", f"lands at {before.destination}, but {goes_on}"
        if flight.departure < before.arrival + (minutes := day.connection_minutes(before, flight)):
            lands = f"lands at {day.schedule.moment(before.arrival, before.destination)}"
            needs = f"needs {minutes} min to connect"
            yield (
                "connection_time",
                f"{lands} and {needs}, but {named(flight.id)} {leaves(day.schedule, flight)}",
            )


def _arrives(trip: Trip) -> Faults:
    reason = "only passengers who have set out may be stranded"
    if not trip.is_delivered:
        ends = f"ends at {trip.taken[-1].destination}, not at {trip.booked[-1].destination}"
        yield "itinerary_destination", f"{ends}; {reason}"
    elif trip.party.is_lost:
        yield "itinerary_destination", f"has legs, but is marked as lost; {reason}"


def _max_delay(day: Situation, trip: Trip) -> Faults:
    kinds = {day.routes[flight.route].kind for flight in trip.taken if flight.route in day.routes}
    limit = MAX_INTERCONTINENTAL_DELAY_HOURS if "intercontinental" in kinds else MAX_DELAY_HOURS
    if trip.delay > 60 * limit:
        hours, minutes = divmod(trip.delay, 60)
        yield "max_delay", f"arrives {hours} h {minutes:02} min late, but the limit is {limit} h"
