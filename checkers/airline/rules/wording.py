"""Violations whose message begins with the flight or the passengers at fault."""

from collections.abc import Iterator

from checkers.airline.plan import Party, Plan
from checkers.airline.schedule import Flight, Schedule
from recovery.verdict import Violation

Violations = Iterator[Violation]


def named(flight_id: str) -> str:
    name, date, _ = flight_id.split("@", 2)
    return f"flight {name} of {date}"


def of_flight(rule: str, flight: Flight, fault: str) -> Violation:
    name = named(flight.id)
    who = (name, flight.aircraft) if flight.aircraft else (name,)
    return Violation(rule, f"F{name[1:]} {fault}.", who, flight.origin, flight.departure)


def of_party(rule: str, plan: Plan, party: Party, fault: str) -> Violation:
    message = f"Booking {party.booking} (line {party.line} of {plan.bookings_file}) {fault}."
    return Violation(rule, message, (f"booking {party.booking}",))


def of_crew(rule: str, crew: str, flight: Flight | None, fault: str) -> Violation:
    message, who = f"Crew {crew} {fault}.", f"crew {crew}"
    if flight is None:
        return Violation(rule, message, (who,))
    return Violation(rule, message, (who, named(flight.id)), flight.origin, flight.departure)


def leaves(schedule: Schedule, flight: Flight) -> str:
    return f"leaves at {schedule.moment(flight.departure, flight.origin)}"


def fate(schedule: Schedule, flight: Flight) -> str:
    return (
        f"{leaves(schedule, flight)} with {flight.aircraft}" if flight.aircraft else "is cancelled"
    )


def span(schedule: Schedule, start: int, end: int, airport: str | None = None) -> str:
    return f"from {schedule.moment(start, airport)} to {schedule.moment(end, airport)}"


def way(flight: Flight) -> str:
    return f"from {flight.origin} to {flight.destination}"


def hours(minutes: float) -> str:
    whole, rest = divmod(int(minutes), 60)
    return " ".join([f"{whole} h"] * bool(whole) + [f"{rest} min"] * bool(rest or not whole))
