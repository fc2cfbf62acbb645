"""Every passenger is accounted for, on flights that fly, and has a seat."""

from collections import Counter

from checkers.roadef.plan import Plan
from checkers.roadef.problem import CABINS, UNLIMITED, Leg, Problem
from checkers.roadef.rules.wording import Violations, of_flight, of_line, sentence
from checkers.roadef.solution import CANCELLED, Line
from checkers.roadef.wording import named
from recovery.text.words import counted
from recovery.verdict import Violation


def violations(plan: Plan) -> Violations:
    yield from _all_listed(plan)
    for line in plan.solution.lines:
        yield from _same_booking(plan.problem, line)
        yield from _well_formed(line)
        yield from _on_flown_flights(plan, line)
    yield from _seated(plan)


def _all_listed(plan: Plan) -> Violations:
    booked, listed = Counter[int](), Counter[int]()
    for itinerary in plan.problem.itineraries.values():
        booked[itinerary.id] += itinerary.passengers
    for line in plan.solution.lines:
        listed[line.id] += line.passengers
    for booking, passengers in booked.items():
        if listed[booking] != passengers:
            name = f"itinerary {booking}"
            message = sentence(
                f"{name} has {counted(passengers, 'passenger')}, "
                f"but sol_itineraries.csv lists {listed[booking]}"
            )
            yield Violation("passenger_count", message, (name,))


def _same_booking(problem: Problem, line: Line) -> Violations:
    itinerary = problem.itineraries.get(line.id)
    if not itinerary:
        yield of_line("itinerary_unknown", line, "is not in itineraries.csv")
        return
    if line.type != itinerary.type:
        fault = f"is of type {line.type}, but was booked as {itinerary.type}"
        yield of_line("itinerary_type", line, fault)
    if line.price != itinerary.price:
        fault = f"has the price {line.price}, but was booked at {itinerary.price}"
        yield of_line("itinerary_price", line, fault)


def _well_formed(line: Line) -> Violations:
    if line.passengers < 1:
        fault = f"has {line.passengers} passengers, but a line needs at least 1"
        yield of_line("passenger_count", line, fault)
    if not line.legs and not line.marked_cancelled:
        yield of_line("itinerary_empty", line, f'has neither a leg nor the word "{CANCELLED}"')
    if line.goes_on_after_mark:
        fault = f'goes on after the word "{CANCELLED}", which must come last'
        yield of_line("leg_after_cancelled", line, fault)


def _on_flown_flights(plan: Plan, line: Line) -> Violations:
    for key, _ in line.legs:
        if key in plan.flown:
            continue
        if key in plan.flights:
            yield of_line("cancelled_flight_used", line, f"takes {named(key)}, which is cancelled")
        else:
            fault = f"takes {named(key)}, which is not in sol_rotations.csv"
            yield of_line("unknown_flight", line, fault)


def _seated(plan: Plan) -> Violations:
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
                    f"carries {counted(passengers, 'passenger')} in cabin {cabin}, "
                    f"where {aircraft.id} has {counted(seats, 'seat')}"
                )
                yield of_flight("seat_capacity", flight, fault)
