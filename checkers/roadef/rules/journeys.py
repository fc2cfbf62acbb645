"""The way that the passengers of one line travel."""

from itertools import pairwise

from checkers.roadef.plan import CONNECTION_MINUTES, Journey, Plan
from checkers.roadef.problem import Flight, Leg, Problem
from checkers.roadef.rules.wording import Violations, of_line
from checkers.roadef.solution import CANCELLED
from checkers.roadef.wording import moment, named

MAX_DELAY_HOURS, MAX_INTERCONTINENTAL_DELAY_HOURS = 18, 36


def violations(plan: Plan) -> Violations:
    for journey in plan.journeys:
        yield from _past(plan.problem, journey)
        if not journey.taken:
            continue
        yield from _first_leg(journey)
        yield from _connections(journey)
        if not journey.fixed:
            yield from _last_leg(journey)
            yield from _max_delay(plan.problem, journey)


def _past(problem: Problem, journey: Journey) -> Violations:
    line, fixed = journey.line, journey.fixed
    if line.legs[: len(fixed)] != fixed:
        boarded = " and ".join(_seat(leg) for leg in fixed)
        fault = f"must begin with what was boarded before the recovery window: {boarded}"
        yield of_line("frozen_itinerary", line, fault)
        return
    for leg, flight in zip(line.legs, journey.taken, strict=True):
        if flight.departure < problem.start and leg not in journey.itinerary.legs:
            fault = f"is moved to {_seat(leg)}, which left before the"
            yield of_line("past_boarding", line, f"{fault} recovery window")


def _seat(leg: Leg) -> str:
    return f"{named(leg.key)} in cabin {leg.cabin}"


def _first_leg(journey: Journey) -> Violations:
    first, planned = journey.taken[0], journey.planned[0]
    if first.origin != planned.origin:
        fault = f"leaves from {first.origin}, but its passengers are at {planned.origin}"
        yield of_line("itinerary_origin", journey.line, fault)
    if first.departure < planned.departure:
        fault = f"leaves at {moment(first.departure)}, before its booked time"
        yield of_line("itinerary_early", journey.line, f"{fault}, {moment(planned.departure)}")


def _connections(journey: Journey) -> Violations:
    for before, flight in pairwise(journey.taken):
        if flight.origin != before.destination:
            fault = f"lands at {before.destination}, but goes on from {flight.origin}"
            yield of_line("itinerary_continuity", journey.line, f"{fault} by {named(flight.key)}")
        if flight.departure < before.arrival + CONNECTION_MINUTES:
            fault = (
                f"lands at {moment(before.arrival)} and needs {CONNECTION_MINUTES} min to "
                f"connect, but {named(flight.key)} leaves at {moment(flight.departure)}"
            )
            yield of_line("connection_time", journey.line, fault)


def _last_leg(journey: Journey) -> Violations:
    if not journey.is_delivered:
        fault = f"ends at {journey.taken[-1].destination}, not at {journey.planned[-1].destination}"
    elif journey.line.marked_cancelled:
        fault = f'has both legs and the word "{CANCELLED}"'
    else:
        return
    reason = "only passengers who set out before the recovery window may be stranded"
    yield of_line("itinerary_destination", journey.line, f"{fault}; {reason}")


def _max_delay(problem: Problem, journey: Journey) -> Violations:
    if journey.itinerary.type != "A" or journey.delay <= MAX_DELAY_HOURS * 60:
        return
    delay = journey.delay
    is_long_haul = any(_is_intercontinental(problem, flight) for flight in journey.taken)
    limit = MAX_INTERCONTINENTAL_DELAY_HOURS if is_long_haul else MAX_DELAY_HOURS
    if delay > limit * 60:
        hours, minutes = divmod(delay, 60)
        fault = f"arrives {hours} h {minutes:02} min late, but the limit is {limit} h"
        yield of_line("max_delay", journey.line, fault)


def _is_intercontinental(problem: Problem, flight: Flight) -> bool:
    route = problem.routes.get((flight.origin, flight.destination))
    return route is not None and route.kind == "I"
