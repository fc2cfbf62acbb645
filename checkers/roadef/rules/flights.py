"""What may become of a planned flight, and what a created one must be like."""

from collections import Counter

from checkers.roadef.plan import Plan, duration
from checkers.roadef.problem import DAY, Flight, Problem
from checkers.roadef.rules.faults import Violations, of_flight
from checkers.roadef.wording import Wording


def violations(plan: Plan) -> Violations:
    problem, say = plan.problem, plan.say
    yield from _listed_once(plan)
    yield from _created_numbers(plan)
    for flight in plan.flights.values():
        if planned := problem.flights.get(flight.key):
            yield from _same_flight(say, flight, planned)
            yield from _unchangeable(plan, flight, planned)
            yield from _same_family(say, problem, flight, planned)
        else:
            yield from _created_line(say, flight)
            yield from _created_trip(plan, flight)
    for flight in plan.flown.values():
        yield from _can_be_flown(say, problem, flight)


def _listed_once(plan: Plan) -> Violations:
    say = plan.say
    for key, planned in plan.problem.flights.items():
        if key not in plan.flights:
            fault = f"has no line in {say.plan_flights_file}; even a cancelled flight needs one"
            yield of_flight(say, "flight_missing", planned, fault)
    for key, lines in Counter(flight.key for flight in plan.solution.flights).items():
        if lines > 1:
            fault = f"has {lines} lines in {say.plan_flights_file}, and may have only one"
            yield of_flight(say, "flight_duplicate", plan.flights[key], fault)


def _same_flight(say: Wording, flight: Flight, planned: Flight) -> Violations:
    """These hold on a cancelled line too."""
    if (flight.origin, flight.destination) != (planned.origin, planned.destination):
        fault = f"goes {_way(flight)}, but was planned {_way(planned)}"
        yield of_flight(say, "flight_route", flight, fault)
    if duration(flight) != duration(planned):
        fault = f"takes {duration(flight)} min, but was planned to take {duration(planned)} min"
        yield of_flight(say, "flight_duration", flight, fault)
    if flight.departure < planned.departure:
        fault = f"leaves at {say.moment(flight.departure)}, before its planned time"
        yield of_flight(say, "flight_early", flight, f"{fault}, {say.moment(planned.departure)}")
    if flight.previous != planned.previous:
        fault = f"gives {flight.previous} as its previous leg, but was planned with"
        yield of_flight(say, "flight_link", flight, f"{fault} {planned.previous}")


def _unchangeable(plan: Plan, flight: Flight, planned: Flight) -> Violations:
    """A disruption comes first: it can hit a past flight or a shuttle trip too."""
    problem, say = plan.problem, plan.say
    if flight.key in problem.cancellations:
        if flight.aircraft:
            fault = f"is flown by {flight.aircraft}, but the disruption cancels it"
            yield of_flight(say, "imposed_cancellation", flight, fault)
        return
    if problem.is_off(flight.key):
        if flight.aircraft:
            fault = f"is flown by {flight.aircraft}, but the issued plan has cancelled it"
            yield of_flight(say, "issued_cancellation", flight, fault)
        return
    departure = planned.departure + problem.delays.get(flight.key, 0)
    if (flight.departure, flight.aircraft) == (departure, planned.aircraft):
        return
    if flight.key in problem.least_departures:
        if flight.aircraft and flight.departure < departure:
            fault = f"leaves at {say.moment(flight.departure)}, but is delayed until at least"
            yield of_flight(say, "least_delay", flight, f"{fault} {say.moment(departure)}")
        return
    reasons = {}
    if flight.key in problem.delays:
        reasons["imposed_delay"] = f"has an imposed delay of {problem.delays[flight.key]} min"
    elif planned.departure < problem.start:
        reasons["frozen_flight"] = "left before the recovery window"
    if plan.is_surface(planned):
        reasons["surface_fixed"] = "is a surface shuttle trip"
    for rule, reason in reasons.items():
        due = f"must leave at {say.moment(departure)} with {planned.aircraft}"
        yield of_flight(say, rule, flight, f"{reason}, so it {due}, but it {fate(say, flight)}")


def _same_family(say: Wording, problem: Problem, flight: Flight, planned: Flight) -> Violations:
    aircraft = problem.aircraft.get(flight.aircraft or "")
    family = problem.aircraft[planned.aircraft or ""].family
    if aircraft and aircraft.family != family:
        fault = f"needs an aircraft of family {family}, but {aircraft.id} is of {aircraft.family}"
        yield of_flight(say, "swap_family", flight, fault)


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
            yield of_flight(plan.say, "created_number", flight, fault)


def _created_line(say: Wording, flight: Flight) -> Violations:
    if flight.previous:
        fault = f"is created, so its previous leg must be 0, not {flight.previous}"
        yield of_flight(say, "created_link", flight, fault)
    if not flight.aircraft:
        yield of_flight(
            say, "created_cancelled", flight, "is both created and cancelled; leave it out"
        )
    if flight.departure // DAY != flight.key.day:
        fault = (
            f"is created, so it must bear the date of its departure, {say.moment(flight.departure)}"
        )
        yield of_flight(say, "created_date", flight, fault)


def _created_trip(plan: Plan, flight: Flight) -> Violations:
    problem, say = plan.problem, plan.say
    pair = flight.origin, flight.destination
    route = problem.routes.get(pair)
    if not route:
        fault = f"is created {_way(flight)}, but {say.routes_file} has no such route"
        yield of_flight(say, "created_duration", flight, fault)
    elif duration(flight) != route.minutes:
        fault = f"takes {duration(flight)} min, but a created flight {_way(flight)} takes"
        yield of_flight(say, "created_duration", flight, f"{fault} {route.minutes} min")
    if flight.departure < problem.start:
        fault = f"is created to leave at {say.moment(flight.departure)}, before the recovery window"
        yield of_flight(
            say, "created_before_window", flight, f"{fault} opens at {say.moment(problem.start)}"
        )
    if flight.departure < (opens := problem.route_openings.get(pair, 0)):
        fault = f"is created {_way(flight)}, where one is delayed or cancelled, so it must wait"
        yield of_flight(say, "created_too_soon", flight, f"{fault} until {say.moment(opens)}")
    if plan.is_surface(flight):
        fault = f"is created for {flight.aircraft}, but surface shuttles make no extra trips"
        yield of_flight(say, "surface_fixed", flight, fault)


def _can_be_flown(say: Wording, problem: Problem, flight: Flight) -> Violations:
    if flight.aircraft not in problem.aircraft:
        fault = f"is flown by {flight.aircraft}, which is not in {say.aircraft_file}"
        yield of_flight(say, "unknown_aircraft", flight, fault)
    if flight.arrival > problem.end:
        fault = f"arrives at {say.moment(flight.arrival)}, after the recovery window closes"
        yield of_flight(say, "window_end", flight, f"{fault} at {say.moment(problem.end)}")


def _way(flight: Flight) -> str:
    return f"from {flight.origin} to {flight.destination}"


def fate(say: Wording, flight: Flight) -> str:
    if not flight.aircraft:
        return "is cancelled"
    return f"leaves at {say.moment(flight.departure)} with {flight.aircraft}"
