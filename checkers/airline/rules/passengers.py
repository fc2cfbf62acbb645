"""Every passenger is accounted for, on flights that fly, with a seat and with the past kept."""

from collections import Counter, defaultdict

from checkers.airline.plan import Plan
from checkers.airline.rules.wording import Violations, named, of_flight, of_party
from checkers.airline.schedule import CABINS, Leg
from checkers.airline.situation import Situation
from recovery.text.words import counted
from recovery.verdict import Violation


def violations(day: Situation, plan: Plan) -> Violations:
    yield from _all_listed(day, plan)
    yield from _on_flown_flights(plan)
    yield from _on_flights_for_sale(day, plan)
    yield from _past_kept(day, plan)
    yield from _seated(day, plan)


def _all_listed(day: Situation, plan: Plan) -> Violations:
    listed = Counter[str]()
    for party in plan.parties:
        listed[party.booking] += party.passengers
        if party.booking not in day.schedule.bookings:
            yield of_party("itinerary_unknown", plan, party, "is not in the schedule")
        elif party.passengers < 1:
            fault = f"has {party.passengers} passengers, but a line needs at least 1"
            yield of_party("passenger_count", plan, party, fault)
    for name, booking in day.schedule.bookings.items():
        if listed[name] != booking.passengers:
            has = f"Booking {name} has {counted(booking.passengers, 'passenger')}"
            message = f"{has}, but {plan.bookings_file} lists {listed[name]}."
            yield Violation("passenger_count", message, (f"booking {name}",))


def _on_flown_flights(plan: Plan) -> Violations:
    for party in plan.parties:
        for name, _ in party.legs:
            if name not in plan.flights:
                fault = f"takes {named(name)}, which is not in {plan.flights_file}"
                yield of_party("unknown_flight", plan, party, fault)
            elif name not in plan.flown:
                fault = f"takes {named(name)}, which is cancelled"
                yield of_party("cancelled_flight_used", plan, party, fault)


def _on_flights_for_sale(day: Situation, plan: Plan) -> Violations:
    closed = {name: "is a ferry" for name in plan.ferries if not day.schedule.planned(name)}
    closed |= {
        name: "is only assumed, to bridge a gap in the schedule"
        for name, terms in day.schedule.flight_terms.items()
        if terms.is_assumed
    }
    for party in plan.parties if closed else ():
        for name, _ in party.legs:
            if name in closed:
                fault = f"takes {named(name)}, which {closed[name]}, and so has no passengers"
                yield of_party("no_passengers", plan, party, fault)


def _past_kept(day: Situation, plan: Plan) -> Violations:
    """So many of a booking's passengers are on flights that have left as have boarded them."""
    claimed = defaultdict[str, Counter[tuple[Leg, ...]]](Counter)
    for party in plan.parties:
        if gone := tuple([leg for leg in party.legs if leg[0] in day.past]):
            claimed[party.booking][gone] += party.passengers
    for booking in dict.fromkeys([*day.boarded, *claimed]):
        boarded, who = day.boarded.get(booking, Counter()), (f"booking {booking}",)
        if lacking := boarded - claimed[booking]:
            rule, fault = "frozen_itinerary", "must begin with what they have boarded"
        elif lacking := claimed[booking] - boarded:
            rule, fault = "past_boarding", "are moved to what has left without them"
        else:
            continue
        legs, count = lacking.most_common(1)[0]
        seats = " and ".join(f"{named(name)} in cabin {cabin}" for name, cabin in legs)
        yield Violation(
            rule, f"Of booking {booking}, {counted(count, 'passenger')} {fault}: {seats}.", who
        )


def _seated(day: Situation, plan: Plan) -> Violations:
    on_board = Counter[Leg]()
    for party in plan.parties:
        for leg in party.legs:
            on_board[leg] += party.passengers
    for (name, cabin), passengers in on_board.items():
        flight = plan.flown.get(name)
        aircraft = (
            flight and name not in day.past and day.schedule.aircraft.get(flight.aircraft or "")
        )
        if flight and aircraft and passengers > (seats := aircraft.seats[CABINS.index(cabin)]):
            fault = (
                f"carries {counted(passengers, 'passenger')} in cabin {cabin}, where {aircraft.id}"
            )
            yield of_flight("seat_capacity", flight, f"{fault} has {counted(seats, 'seat')}")
