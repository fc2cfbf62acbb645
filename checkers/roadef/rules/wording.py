"""Violations whose message begins with the flight or the passengers at fault."""

from collections.abc import Iterator

from checkers.roadef.problem import Flight
from checkers.roadef.solution import Line
from checkers.roadef.wording import named
from recovery.verdict import Violation

Violations = Iterator[Violation]


def of_flight(rule: str, flight: Flight, fault: str) -> Violation:
    name = named(flight.key)
    who = (name, flight.aircraft) if flight.aircraft else (name,)
    return Violation(rule, sentence(f"{name} {fault}"), who, flight.origin, flight.departure)


def of_line(rule: str, line: Line, fault: str) -> Violation:
    name = f"itinerary {line.id}"
    message = sentence(f"{name} (line {line.place} of sol_itineraries.csv) {fault}")
    return Violation(rule, message, (name,))


def sentence(text: str) -> str:
    return f"{text[0].upper()}{text[1:]}."
