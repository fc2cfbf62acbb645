"""The contest's passengers as bookings.

The contest prices passengers flight by flight, and the engine trip by trip. For a trip of one leg
the two agree. For one of two legs, the terms here come as near as they can.
"""

from collections import Counter
from functools import cache
from itertools import pairwise
from typing import NamedTuple

from checkers.xiamen.contest import HOUR, Contest, Flight, Transfer
from checkers.xiamen.cost import LATE_PASSENGER, NOT_CARRIED, REBOOKED_PASSENGER
from domains.air.problem.entities import Itinerary, Key, Leg
from domains.air.problem.prices import PassengerTerms
from recovery.plan.costs import CostCurve, Piece

CABIN = "E"
TOO_LATE = 1_000
"""The price of a re-booking beyond the contest's limit: far more than a loss."""


class Booking(NamedTuple):
    """The passengers on one flight alone, on both legs of a through pair, or on a `transfer`."""

    flights: tuple[Flight, ...]
    passengers: int
    transfer: Transfer | None = None

    @property
    def name(self) -> str:
        return (">" if self.transfer else "+").join(flight.id for flight in self.flights)

    @property
    def is_through(self) -> bool:
        return len(self.flights) > 1 and not self.transfer


def bookings_of(contest: Contest) -> list[Booking]:
    """Outside the window, those for whom a flight has no seat are left out: no plan helps them."""
    flights, changing, bookings = contest.flights, Counter[str](), []
    for transfer in contest.transfers:
        changing.update(dict.fromkeys(transfer[:2], transfer.passengers))
    for flight in flights.values():
        room = (
            flight.passengers if flight.is_in_window else flight.seats - flight.through_passengers
        )
        bookings.append(Booking((flight,), min(flight.passengers, room) - changing[flight.id]))
    for first, second in contest.second_legs.items():
        bookings.append(Booking((flights[first], second), second.through_passengers))
    for own in contest.transfers:
        bookings.append(Booking((flights[own.inbound], flights[own.outbound]), own.passengers, own))
    return [booking for booking in bookings if booking.passengers > 0]


def key_of(flight: Flight) -> Key:
    return Key(int(flight.id), flight.day)


def itinerary_of(number: int, booking: Booking) -> Itinerary:
    """A booking's itinerary. It is inbound, so that no greatest delay holds for it."""
    legs = tuple(Leg(key_of(flight), CABIN) for flight in booking.flights)
    return Itinerary(number, True, 0.0, booking.passengers, legs)


def terms_of(contest: Contest, booking: Booking) -> PassengerTerms:
    first, last = booking.flights[0], booking.flights[-1]
    if booking.is_through:
        # They pay for the delay of each leg, and on a direct flight for that of its departure.
        route = first.type, first.origin, last.destination
        both_legs = first.arrival - first.departure + last.arrival - last.departure
        saved = last.arrival - first.departure - contest.flying_minutes.get(route, both_legs)
        return PassengerTerms(CABIN, NOT_CARRIED, _late(1 + first.is_in_window), _late(1, saved))
    # A transfer that fails is charged on its outbound, and again if its inbound is not flown.
    is_charged_twice = booking.transfer and first.is_in_window and last.is_in_window
    return PassengerTerms(
        CABIN, NOT_CARRIED * (1.5 if is_charged_twice else 1), _late(1), _rebooked()
    )


@cache
def _late(legs: int, saved: int = 0) -> CostCurve:
    """The cost by the delay on arrival of a trip that is `saved` minutes shorter than booked."""
    steps = pairwise(LATE_PASSENGER)
    return CostCurve(
        tuple(
            Piece(max(1, hours * HOUR + 1 - saved), 0, legs * (higher - price))
            for (hours, price), (_, higher) in steps
        )
    )


@cache
def _rebooked() -> CostCurve:
    pieces, start, rate = [], 0, 0.0
    for hours, divisor in REBOOKED_PASSENGER:
        rise = 1 / (divisor * HOUR) - rate
        pieces.append(Piece(start, rise, rise * start))
        start, rate = hours * HOUR, rate + rise
    return CostCurve((*pieces, Piece(start + 1, 0, TOO_LATE)))
