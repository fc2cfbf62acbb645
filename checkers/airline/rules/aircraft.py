"""What an aircraft can fly. A flight that has left breaks none of these rules: it has happened."""

from collections.abc import Iterable

from checkers.airline.plan import Plan
from checkers.airline.rules.wording import Violations, leaves, named, of_flight, span
from checkers.airline.schedule import Aircraft, Flight, Schedule
from checkers.airline.situation import Situation
from checkers.airline.times import minutes_of


def violations(day: Situation, plan: Plan) -> Violations:
    schedule = day.schedule
    for name, rotation in plan.rotations.items():
        aircraft = schedule.aircraft[name]
        for before, flight in zip([None, *rotation], rotation, strict=False):
            if flight.id not in day.past:
                yield from _follows(schedule, aircraft, before, flight)
                yield from _within_range(aircraft, flight)
                yield from _not_barred(schedule, flight)
    for outage in day.facts["ground"]:
        period = minutes_of(outage["start"]), minutes_of(outage["end"])
        ahead = (f for f in plan.rotations[outage["aircraft"]] if f.id not in day.past)
        yield from grounded(schedule, ahead, period, "aircraft_outage", "out of service")


def grounded(
    schedule: Schedule, flights: Iterable[Flight], period: tuple[int, int], rule: str, state: str
) -> Violations:
    """A violation for each flight that is in the air while its aircraft may not be."""
    for flight in flights:
        if flight.departure < period[1] and flight.arrival > period[0]:
            flies = f"flies {span(schedule, flight.departure, flight.arrival)}"
            fault = f"{flies}, but {flight.aircraft} is {state} {span(schedule, *period)}"
            yield of_flight(rule, flight, fault)


def _follows(
    schedule: Schedule, aircraft: Aircraft, before: Flight | None, flight: Flight
) -> Violations:
    if before is None:
        if flight.origin != aircraft.airport:
            fault = f"leaves from {flight.origin}, but {aircraft.id} starts at {aircraft.airport}"
            yield of_flight("initial_position", flight, fault)
        return
    if flight.origin != before.destination:
        fault = f"leaves from {flight.origin}, but {aircraft.id} is at {before.destination}"
        yield of_flight("continuity", flight, f"{fault} after {named(before.id)}")
    needed = schedule.ground_minutes(flight, before)
    if flight.departure < before.arrival + needed:
        fault = (
            f"{leaves(schedule, flight)}, but {aircraft.id} lands from {named(before.id)} at "
            f"{schedule.moment(before.arrival, flight.origin)} and needs {needed} min on the ground"
        )
        rule = "transit" if schedule.terms(flight.id).is_later_leg else "turn_round"
        yield of_flight(rule, flight, fault)


def _within_range(aircraft: Aircraft, flight: Flight) -> Violations:
    if flight.minutes > aircraft.range:
        fault = (
            f"takes {flight.minutes} min, but the range of {aircraft.id} is {aircraft.range} min"
        )
        yield of_flight("range", flight, fault)


def _not_barred(schedule: Schedule, flight: Flight) -> Violations:
    for origin, destination in flight.route, (flight.origin, None), (None, flight.destination):
        if (flight.aircraft, origin, destination) in schedule.bans:
            way = f" from {origin}" * bool(origin) + f" to {destination}" * bool(destination)
            fault = f"is flown by {flight.aircraft}, which is barred from flying{way}"
            yield of_flight("ban", flight, fault)
            return
