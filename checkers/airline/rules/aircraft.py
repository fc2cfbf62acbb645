"""What an aircraft can fly. A flight that has left breaks none of these rules: it has happened."""

from collections.abc import Sequence

from checkers.airline.plan import Plan
from checkers.airline.rules.wording import Violations, leaves, named, of_flight, span
from checkers.airline.schedule import Aircraft, Flight, Maintenance, minutes_of
from checkers.airline.situation import Situation
from recovery.verdict import Violation


def violations(day: Situation, plan: Plan) -> Violations:
    for name, rotation in plan.rotations.items():
        aircraft = day.schedule.aircraft[name]
        for before, flight in zip([None, *rotation], rotation, strict=False):
            if flight.id not in day.past:
                yield from _follows(day, aircraft, before, flight)
                yield from _within_range(aircraft, flight)
        if aircraft.maintenance:
            yield from _keeps_maintenance(day, aircraft, aircraft.maintenance, rotation)
    for outage in day.facts["ground"]:
        period = minutes_of(outage["start"]), minutes_of(outage["end"])
        rotation = plan.rotations[outage["aircraft"]]
        yield from _grounded(day, rotation, period, "aircraft_outage", "out of service")


def _follows(
    day: Situation, aircraft: Aircraft, before: Flight | None, flight: Flight
) -> Violations:
    schedule = day.schedule
    if before is None:
        if flight.origin != aircraft.airport:
            fault = f"leaves from {flight.origin}, but {aircraft.id} starts at {aircraft.airport}"
            yield of_flight("initial_position", flight, fault)
        return
    if flight.origin != before.destination:
        fault = f"leaves from {flight.origin}, but {aircraft.id} is at {before.destination}"
        yield of_flight("continuity", flight, f"{fault} after {named(before.id)}")
    if flight.departure < before.arrival + (needed := schedule.ground_minutes(flight)):
        fault = (
            f"{leaves(schedule, flight)}, but {aircraft.id} lands from {named(before.id)} at "
            f"{schedule.moment(before.arrival, flight.origin)} and needs {needed} min on the ground"
        )
        yield of_flight(
            "transit" if flight.id in schedule.later_legs else "turn_round", flight, fault
        )


def _within_range(aircraft: Aircraft, flight: Flight) -> Violations:
    if flight.minutes > aircraft.range:
        fault = (
            f"takes {flight.minutes} min, but the range of {aircraft.id} is {aircraft.range} min"
        )
        yield of_flight("range", flight, fault)


def _keeps_maintenance(
    day: Situation, aircraft: Aircraft, due: Maintenance, rotation: Sequence[Flight]
) -> Violations:
    def violation(rule: str, fault: str) -> Violation:
        return Violation(
            rule, f"Aircraft {aircraft.id} {fault}.", (aircraft.id,), due.airport, due.start
        )

    before = [flight for flight in rotation if flight.departure < due.start]
    is_too_late = due.start <= day.start or any(
        f.id in day.past and f.arrival > due.start for f in before
    )
    place = before[-1].destination if before else aircraft.airport
    if place != due.airport and not is_too_late:
        starts = f"its maintenance at {due.airport} starts, {day.schedule.moment(due.start)}"
        yield violation("maintenance_place", f"is at {place} when {starts}")
    minutes = sum(flight.minutes for flight in before)
    if minutes > due.minutes and before[-1].id not in day.past:
        fault = f"flies {minutes} min before its maintenance, but has only {due.minutes} min left"
        yield violation("maintenance_minutes", fault)
    yield from _grounded(day, rotation, (due.start, due.end), "maintenance_time", "in maintenance")


def _grounded(
    day: Situation, rotation: Sequence[Flight], period: tuple[int, int], rule: str, state: str
) -> Violations:
    for flight in rotation:
        if (
            flight.departure < period[1]
            and flight.arrival > period[0]
            and flight.id not in day.past
        ):
            flies = f"flies {span(day.schedule, flight.departure, flight.arrival)}"
            yield of_flight(
                rule,
                flight,
                f"{flies}, but {flight.aircraft} is {state} {span(day.schedule, *period)}",
            )
