"""What may become of a planned flight, and what a created one must be like."""

from collections import Counter

from checkers.roadef.plan import Plan, duration
from checkers.roadef.problem import DAY, Flight, Problem
from checkers.roadef.rules.wording import Violations, of_flight
from checkers.roadef.wording import moment


def violations(plan: Plan) -> Violations:
    problem = plan.problem
    yield from _listed_once(plan)
    yield from _created_numbers(plan)
    for flight in plan.flights.values():
        if planned := problem.flights.get(flight.key):
            yield from _same_flight(flight, planned)
            yield from _unchangeable(plan, flight, planned)
            yield from _same_family(problem, flight, planned)
        else:
            yield from _created_line(flight)
            yield from _created_trip(plan, flight)
    for flight in plan.flown.values():
        yield from _can_be_flown(problem, flight)


def _listed_once(plan: Plan) -> Violations:
    for key, planned in plan.problem.flights.items():
        if key not in plan.flights:
            fault = "has no line in sol_rotations.csv; even a cancelled flight needs one"
            yield of_flight("flight_missing", planned, fault)
    for key, lines in Counter(flight.key for flight in plan.solution.flights).items():
        if lines > 1:
            fault = f"has {lines} lines in sol_rotations.csv, and may have only one"
            yield of_flight("flight_duplicate", plan.flights[key], fault)


def _same_flight(flight: Flight, planned: Flight) -> Violations:
    """The rules that hold on a cancelled line too."""
    if (flight.origin, flight.destination) != (planned.origin, planned.destination):
        fault = f"goes {_way(flight)}, but was planned {_way(planned)}"
        yield of_flight("flight_route", flight, fault)
    if duration(flight) != duration(planned):
        fault = f"takes {duration(flight)} min, but was planned to take {duration(planned)} min"
        yield of_flight("flight_duration", flight, fault)
    if flight.departure < planned.departure:
        fault = f"leaves at {moment(flight.departure)}, before its planned time"
        yield of_flight("flight_early", flight, f"{fault}, {moment(planned.departure)}")
    if flight.previous != planned.previous:
        fault = f"gives {flight.previous} as its previous leg, but was planned with"
        yield of_flight("flight_link", flight, f"{fault} {planned.previous}")


def _unchangeable(plan: Plan, flight: Flight, planned: Flight) -> Violations:
    """A disruption comes first: it can hit a past flight or a shuttle trip too."""
    problem = plan.problem
    if flight.key in problem.cancellations:
        if flight.aircraft:
            fault = f"is flown by {flight.aircraft}, but the disruption cancels it"
            yield of_flight("imposed_cancellation", flight, fault)
        return
    departure = planned.departure + problem.delays.get(flight.key, 0)
    if (flight.departure, flight.aircraft) == (departure, planned.aircraft):
        return
    reasons = {}
    if flight.key in problem.delays:
        reasons["imposed_delay"] = f"has an imposed delay of {problem.delays[flight.key]} min"
    elif planned.departure < problem.start:
        reasons["frozen_flight"] = "left before the recovery window"
    if plan.is_surface(planned):
        reasons["surface_fixed"] = "is a surface shuttle trip"
    for rule, reason in reasons.items():
        due = f"must leave at {moment(departure)} with {planned.aircraft}"
        yield of_flight(rule, flight, f"{reason}, so it {due}, but it {_fate(flight)}")


def _same_family(problem: Problem, flight: Flight, planned: Flight) -> Violations:
    aircraft = problem.aircraft.get(flight.aircraft or "")
    family = problem.aircraft[planned.aircraft or ""].family
    if aircraft and aircraft.family != family:
        fault = f"needs an aircraft of family {family}, but {aircraft.id} is of {aircraft.family}"
        yield of_flight("swap_family", flight, fault)


def _created_numbers(plan: Plan) -> Violations:
    uses = Counter(flight.key.number for flight in plan.solution.flights)
    for key, flight in plan.flights.items():
        if key in plan.problem.flights:
            continue
        if key.number < 1 or key.number in plan.problem.numbers or uses[key.number] > 1:
            fault = (
                "is not in rotations.csv, so it is a created flight, and needs a positive "
                "number that neither flights.csv nor another line has"
            )
            yield of_flight("created_number", flight, fault)


def _created_line(flight: Flight) -> Violations:
    if flight.previous:
        fault = f"is created, so its previous leg must be 0, not {flight.previous}"
        yield of_flight("created_link", flight, fault)
    if not flight.aircraft:
        yield of_flight("created_cancelled", flight, "is both created and cancelled; leave it out")
    if flight.departure // DAY != flight.key.day:
        fault = f"is created, so it must bear the date of its departure, {moment(flight.departure)}"
        yield of_flight("created_date", flight, fault)


def _created_trip(plan: Plan, flight: Flight) -> Violations:
    problem = plan.problem
    pair = flight.origin, flight.destination
    route = problem.routes.get(pair)
    if not route:
        fault = f"is created {_way(flight)}, but dist.csv has no such route"
        yield of_flight("created_duration", flight, fault)
    elif duration(flight) != route.minutes:
        fault = f"takes {duration(flight)} min, but a created flight {_way(flight)} takes"
        yield of_flight("created_duration", flight, f"{fault} {route.minutes} min")
    if flight.departure < problem.start:
        fault = f"is created to leave at {moment(flight.departure)}, before the recovery window"
        yield of_flight(
            "created_before_window", flight, f"{fault} opens at {moment(problem.start)}"
        )
    if plan.is_surface(flight):
        fault = f"is created for {flight.aircraft}, but surface shuttles make no extra trips"
        yield of_flight("surface_fixed", flight, fault)


def _can_be_flown(problem: Problem, flight: Flight) -> Violations:
    if flight.aircraft not in problem.aircraft:
        fault = f"is flown by {flight.aircraft}, which is not in aircraft.csv"
        yield of_flight("unknown_aircraft", flight, fault)
    if flight.arrival > problem.end:
        fault = f"arrives at {moment(flight.arrival)}, after the recovery window closes"
        yield of_flight("window_end", flight, f"{fault} at {moment(problem.end)}")


def _way(flight: Flight) -> str:
    return f"from {flight.origin} to {flight.destination}"


def _fate(flight: Flight) -> str:
    if not flight.aircraft:
        return "is cancelled"
    return f"leaves at {moment(flight.departure)} with {flight.aircraft}"
