"""What an extra flight or a ferry must be like, when a plan first creates it."""

from checkers.airline.plan import Plan
from checkers.airline.rules.wording import Violations, leaves, of_flight, way
from checkers.airline.schedule import Flight
from checkers.airline.situation import Situation

_KINDS = {True: "a ferry", False: "an extra flight"}


def violations(day: Situation, plan: Plan) -> Violations:
    for name, flight in plan.flights.items():
        is_ferry = name in plan.ferries
        if name not in day.known:
            yield from _allowed(day, flight, is_ferry=is_ferry)
            yield from _on_a_route(day, flight)
            yield from _not_too_soon(day, flight)
        elif not day.schedule.planned(name) and flight.aircraft and day.told(name):
            yield from _keeps_its_kind(day, flight, is_ferry=is_ferry)


def _keeps_its_kind(day: Situation, flight: Flight, *, is_ferry: bool) -> Violations:
    if day.issued and is_ferry != (flight.id in day.issued.ferries):
        fault = f"is {_KINDS[is_ferry]}, but was issued as {_KINDS[not is_ferry]}"
        yield of_flight("created_kind", flight, fault)


def _allowed(day: Situation, flight: Flight, *, is_ferry: bool) -> Violations:
    schedule = day.schedule
    if not flight.aircraft:
        yield of_flight("created_cancelled", flight, "is both created and cancelled; leave it out")
    elif not (schedule.allows_ferries if is_ferry else schedule.allows_extra_flights):
        setting = "ferries" if is_ferry else "extra_flights"
        fault = f'is {_KINDS[is_ferry]}, but the setting "{setting}" allows none'
        yield of_flight("created_kind", flight, fault)


def _on_a_route(day: Situation, flight: Flight) -> Violations:
    if (minutes := day.flying_minutes(flight)) is None:
        has = "no flying time for it there" if flight.route in day.routes else "no such route"
        fault = f"is created {way(flight)}, but the schedule has {has}"
        yield of_flight("unknown_route", flight, fault)
    elif flight.minutes != minutes:
        fault = (
            f"takes {flight.minutes} min, but a created flight {way(flight)} takes {minutes} min"
        )
        yield of_flight("created_duration", flight, fault)


def _not_too_soon(day: Situation, flight: Flight) -> Violations:
    schedule = day.schedule
    if flight.departure < day.start:
        present = schedule.moment(day.start, flight.origin)
        fault = f"is created and {leaves(schedule, flight)}, before the present, {present}"
        yield of_flight("before_now", flight, fault)
    elif flight.departure < (opens := day.route_openings.get(flight.route, 0)):
        fault = f"is created {way(flight)}, where one is delayed or cancelled, so it must wait"
        until = schedule.moment(opens, flight.origin)
        yield of_flight("created_too_soon", flight, f"{fault} until {until}")
