"""Violations that concern one train."""

from checkers.timetable.plan import Leg, Part, Visit
from recovery.text.clock import format_clock
from recovery.verdict import Violation


def at_event(rule: str, visit: Visit, verb: str, time: int, fault: str) -> Violation:
    message = f"Train {visit.train.name} {verb} {visit.where} at {format_clock(time)}, {fault}."
    return Violation(rule, message, (visit.train.name,), visit.where, time)


def at_start(rule: str, part: Part, fault: str) -> Violation:
    return at_event(rule, part.visits[0], "starts from", part.visits[0].departure, fault)


def at_end(rule: str, part: Part, fault: str) -> Violation:
    return at_event(rule, part.visits[-1], "ends at", part.visits[-1].arrival, fault)


def at_visit(rule: str, visit: Visit, fault: str) -> Violation:
    arrival, departure = format_clock(visit.arrival), format_clock(visit.departure)
    when = f"at {arrival}" if arrival == departure else f"from {arrival} to {departure}"
    message = f"Train {visit.train.name} is at {visit.where} {when}, {fault}."
    return Violation(rule, message, (visit.train.name,), visit.where, visit.arrival)


def on_leg(rule: str, leg: Leg, fault: str) -> Violation:
    start, end = leg.start, leg.end
    message = (
        f"Train {leg.train.name} runs from {start.where} at {format_clock(start.departure)} "
        f"to {end.where} at {format_clock(end.arrival)}, {fault}."
    )
    return Violation(rule, message, (leg.train.name,), leg.run.section.name, start.departure)
