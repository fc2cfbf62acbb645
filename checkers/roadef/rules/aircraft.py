"""What an aircraft can fly. Its rotation is its flown flights, by departure."""

from itertools import pairwise

from checkers.roadef.plan import Plan, duration, position_after
from checkers.roadef.problem import DAY, Aircraft, Flight, Maintenance, Outage
from checkers.roadef.rules.wording import Violations, of_flight
from checkers.roadef.wording import moment, named
from recovery.verdict import Violation


def violations(plan: Plan) -> Violations:
    for name, rotation in plan.rotations.items():
        aircraft = plan.problem.aircraft[name]
        if rotation:
            yield from _first_flight(aircraft, rotation[0])
        for before, flight in pairwise(rotation):
            yield from _follows(aircraft, before, flight)
        yield from _in_range(aircraft, rotation)
        if due := aircraft.maintenance:
            yield from _maintenance_place(aircraft, due, rotation)
            yield from _maintenance_time(due, rotation)
            yield from _maintenance_minutes(aircraft, due, rotation)
        for outage in plan.problem.outages.get(name, ()):
            yield from _outage(outage, rotation)


def _first_flight(aircraft: Aircraft, flight: Flight) -> Violations:
    if flight.origin != aircraft.origin:
        fault = f"leaves from {flight.origin}, but {aircraft.id} starts at {aircraft.origin}"
        yield of_flight("initial_position", flight, fault)
    if flight.previous:
        before = flight.previous
        fault = f"continues flight {before}, so it may not be the first flight of"
        yield of_flight("multi_leg", flight, f"{fault} {aircraft.id}")


def _follows(aircraft: Aircraft, before: Flight, flight: Flight) -> Violations:
    if flight.origin != before.destination:
        fault = f"leaves from {flight.origin}, but {aircraft.id} is at {before.destination}"
        yield of_flight("continuity", flight, f"{fault} after {named(before.key)}")
    rule, needed = (
        ("transit", aircraft.transit) if flight.previous else ("turn_round", aircraft.turn_round)
    )
    if flight.departure < before.arrival + needed:
        fault = (
            f"leaves at {moment(flight.departure)}, but {aircraft.id} lands from "
            f"{named(before.key)} at {moment(before.arrival)} "
            f"and needs {needed} min on the ground"
        )
        yield of_flight(rule, flight, fault)


def _in_range(aircraft: Aircraft, rotation: list[Flight]) -> Violations:
    for flight in rotation:
        if duration(flight) > aircraft.range:
            fault = f"takes {duration(flight)} min, but the range of {aircraft.id} is"
            yield of_flight("range", flight, f"{fault} {aircraft.range} min")


def _maintenance_place(aircraft: Aircraft, due: Maintenance, rotation: list[Flight]) -> Violations:
    place = position_after(aircraft, [f for f in rotation if f.departure < due.start])
    if place != due.airport:
        fault = f"is at {place} when its maintenance at {due.airport} starts, {moment(due.start)}"
        yield _of_maintenance("maintenance_place", aircraft, due, fault)


def _maintenance_time(due: Maintenance, rotation: list[Flight]) -> Violations:
    for flight in rotation:
        if _overlaps(flight, due):
            fault = f"flies {_span(flight.departure, flight.arrival)}, but {flight.aircraft}"
            fault += f" is in maintenance {_span(due.start, due.end)}"
            yield of_flight("maintenance_time", flight, fault)
        elif flight.departure >= due.end and flight.key.day < due.start // DAY:
            fault = (
                f"leaves after the maintenance of {flight.aircraft} "
                f"{_span(due.start, due.end)}, "
                "which the challenge forbids for a flight of an earlier date"
            )
            yield of_flight("maintenance_date", flight, fault)


def _maintenance_minutes(
    aircraft: Aircraft, due: Maintenance, rotation: list[Flight]
) -> Violations:
    counted, when = [f for f in rotation if f.departure < due.start], "before its maintenance"
    if not counted and len(rotation) > 1:
        counted = rotation[:1]
        when = f"on {named(rotation[0].key)}, which the challenge counts as {when}"
    minutes = sum(map(duration, counted))
    if minutes > due.minutes:
        fault = f"flies {minutes} min {when}, but has only {due.minutes} min left"
        yield _of_maintenance("maintenance_minutes", aircraft, due, fault)


def _outage(outage: Outage, rotation: list[Flight]) -> Violations:
    for flight in rotation:
        if _overlaps(flight, outage):
            remark = ""
        elif _is_barred_by_date(flight, outage):
            remark = ", and the challenge extends that to flights of this date"
        else:
            continue
        fault = f"flies {_span(flight.departure, flight.arrival)}, but {flight.aircraft} is out of"
        yield of_flight("aircraft_outage", flight, f"{fault} service {_span(*outage)}{remark}")


def _is_barred_by_date(flight: Flight, outage: Outage) -> bool:
    on_first_day = flight.key.day == outage.start // DAY and flight.arrival > outage.start
    on_last_day = flight.key.day == outage.end // DAY and flight.departure < outage.end
    return on_first_day or on_last_day


def _overlaps(flight: Flight, period: Maintenance | Outage) -> bool:
    return flight.departure < period.end and flight.arrival > period.start


def _span(start: int, end: int) -> str:
    return f"from {moment(start)} to {moment(end)}"


def _of_maintenance(rule: str, aircraft: Aircraft, due: Maintenance, fault: str) -> Violation:
    message = f"Aircraft {aircraft.id} {fault}."
    return Violation(rule, message, (aircraft.id,), due.airport, due.start)
