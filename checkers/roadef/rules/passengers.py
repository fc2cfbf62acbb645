"""Every passenger is accounted for, on flights that fly, and has a seat."""

from collections import Counter

from checkers.roadef.plan import Plan
from checkers.roadef.problem import CABINS, UNLIMITED, Leg, Problem, booking_of
from checkers.roadef.rules.faults import Violations, of_flight, of_line, sentence
from checkers.roadef.solution import CANCELLED, Line
from checkers.roadef.wording import Wording, counted
from recovery.verdict import Violation


def violations(plan: Plan) -> Violations:
    say = plan.say
    yield from _all_listed(plan)
    for line in plan.solution.lines:
        yield from _same_booking(say, plan.problem, line)
        yield from _well_formed(say, line)
        yield from _on_flown_flights(plan, line)
    yield from _seated(plan)


def _all_listed(plan: Plan) -> Violations:
    say = plan.say
    booked, listed = Counter[int](), Counter[int]()
    for itinerary in plan.problem.itineraries.values():
        booked[booking_of(itinerary.id)] += itinerary.passengers
    for line in plan.solution.lines:
        listed[booking_of(line.id)] += line.passengers
    which = " whom the issued plan has not cancelled" * bool(plan.problem.issued)
    for booking, passengers in booked.items():
        if listed[booking] != passengers:
            name = f"{say.party} {say.booking(booking)}"
            message = sentence(
                f"{name} has {counted(passengers, 'passenger')}{which}, "
                f"but {say.plan_bookings_file} lists {listed[booking]}"
            )
            yield Violation("passenger_count", message, (name,))


def _same_booking(say: Wording, problem: Problem, line: Line) -> Violations:
    itinerary = problem.itineraries.get(line.id)
    if not itinerary and line.id in problem.published.itineraries:
        yield of_line(say, "issued_cancellation", line, "was cancelled by the issued plan")
        return
    if not itinerary:
        yield of_line(say, "itinerary_unknown", line, f"is not in {say.bookings_file}")
        return
    if line.type != itinerary.type:
        fault = f"is of type {line.type}, but was booked as {itinerary.type}"
        yield of_line(say, "itinerary_type", line, fault)
    if line.price != itinerary.price:
        fault = f"has the price {line.price}, but was booked at {itinerary.price}"
        yield of_line(say, "itinerary_price", line, fault)


def _well_formed(say: Wording, line: Line) -> Violations:
    if line.passengers < 1:
        fault = f"has {line.passengers} passengers, but a line needs at least 1"
        yield of_line(say, "passenger_count", line, fault)
    if not line.legs and not line.marked_cancelled:
        yield of_line(say, "itinerary_empty", line, f'has neither a leg nor the word "{CANCELLED}"')
    if line.goes_on_after_mark:
        fault = f'goes on after the word "{CANCELLED}", which must come last'
        yield of_line(say, "leg_after_cancelled", line, fault)


def _on_flown_flights(plan: Plan, line: Line) -> Violations:
    say = plan.say
    for key, _ in line.legs:
        if key in plan.flown:
            continue
        if key in plan.flights:
            yield of_line(
                say, "cancelled_flight_used", line, f"takes {say.flight(key)}, which is cancelled"
            )
        else:
            fault = f"takes {say.flight(key)}, which is not in {say.plan_flights_file}"
            yield of_line(say, "unknown_flight", line, fault)


def _seated(plan: Plan) -> Violations:
    say = plan.say
    on_board = Counter[Leg]()
    for line in plan.solution.lines:
        for leg in line.legs:
            on_board[leg] += line.passengers
    for (key, cabin), passengers in on_board.items():
        flight = plan.flown.get(key)
        if flight and (aircraft := plan.problem.aircraft.get(flight.aircraft or "")):
            seats = aircraft.seats[CABINS.index(cabin)]
            if seats != UNLIMITED and passengers > seats:
                fault = (
                    f"carries {counted(passengers, 'passenger')} in cabin {say.cabin(cabin)}, "
                    f"where {aircraft.id} has {counted(seats, 'seat')}"
                )
                yield of_flight(say, "seat_capacity", flight, fault)
