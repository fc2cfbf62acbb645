"""What a plan's passengers cost: those who are late, moved or lost."""

from checkers.airline.costs.charges import Charges
from checkers.airline.costs.rights import ChallengeRights, TableRights
from checkers.airline.plan import Plan, Trip
from checkers.airline.schedule import CABINS, KINDS
from checkers.airline.situation import Situation

Rights = ChallengeRights | TableRights


def charges(day: Situation, plan: Plan, *, is_operations: bool) -> Charges:
    rows = day.schedule.rights
    rights = TableRights(day, rows) if is_operations and rows is not None else ChallengeRights()
    for trip in plan.trips:
        if trip.party.legs != trip.booking.legs or trip.delay or not trip.is_delivered:
            for term, amount in _each(day, trip, rights, is_operations=is_operations):
                yield term, amount * trip.party.passengers


def _each(day: Situation, trip: Trip, rights: Rights, *, is_operations: bool) -> Charges:
    if not trip.is_delivered:
        yield from _loss(day, trip, rights)
        return
    prices, (cabin, kind) = day.schedule.prices, _cabin_and_kind(day, trip)
    is_rerouted = [f.id for f in trip.taken] != [f.id for f in trip.booked]
    yield "pax_delay", trip.delay * prices["delay", cabin, kind]
    yield from rights.if_late(trip.booked, trip.delay, is_rerouted=is_rerouted)
    for leg, flight in zip(trip.party.legs, trip.taken, strict=True):
        if leg not in trip.booking.legs and CABINS.index(leg[1]) > CABINS.index(cabin):
            yield "downgrade", prices["downgrade", cabin, leg[1], day.routes[flight.route].kind]
    if is_operations:
        for name in {f.id for f in trip.taken} - {f.id for f in trip.booked}:
            yield "rebooking", prices["rebooking",]
            yield "partner_tickets", day.schedule.terms(name).ticket or 0
        if _changes_family(day, trip):
            yield from _loss(day, trip, rights)


def _changes_family(day: Situation, trip: Trip) -> bool:
    """Whether the party is to take an extra flight of a family that it did not book.

    The family of a flight on which it was diverted counts as booked.
    """
    schedule, gone = day.schedule, {flight.id for flight in trip.taken if flight.id in day.past}
    extras = (f for f in trip.taken if not schedule.planned(f.id) and f.id not in gone)
    own = [f for f in trip.booked if f.id not in gone]
    own += [f for f in trip.taken if f.id in day.diverted]
    families = {schedule.aircraft_of(flight).family for flight in own}
    return any(schedule.aircraft_of(flight).family not in families for flight in extras)


def _loss(day: Situation, trip: Trip, rights: Rights) -> Charges:
    has_started = any(flight.id in day.past for flight in trip.taken)
    term = "cancel_inbound" if trip.booking.is_inbound or has_started else "cancel_outbound"
    yield "legal_cancel", trip.booking.fare + rights.if_lost(trip.booked)
    yield term, day.schedule.prices[term, *_cabin_and_kind(day, trip)]


def _cabin_and_kind(day: Situation, trip: Trip) -> tuple[str, str]:
    """A booking's best cabin, and its longest kind of route."""
    cabin = min((cabin for _, cabin in trip.booking.legs), key=CABINS.index)
    return cabin, max((day.routes[flight.route].kind for flight in trip.booked), key=KINDS.index)
