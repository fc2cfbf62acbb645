"""An issued plan as part of the problem. The flights that it has created keep their names."""

from dataclasses import replace

from domains.air.formats.airline.plans.crews import CREW_FILE
from domains.air.formats.situation.record import RECORD_FILE, FirstIssued, read_record
from domains.air.problem.entities import Flight, Key
from domains.air.problem.plan import Plan
from domains.air.problem.problem import Problem
from recovery.plugins import PlanData


def with_told_crews(issued: PlanData) -> PlanData:
    """The files of an issued plan. One that says nothing of crews has those of the plan before."""
    before = {} if CREW_FILE in issued else read_record(issued.get(RECORD_FILE)).situation.issued
    return {**issued, CREW_FILE: before[CREW_FILE]} if before and CREW_FILE in before else issued


def with_issued(published: Problem, issued: Plan, first: FirstIssued) -> Problem:
    """The schedule with the plan's orders, which `first` completes."""
    label, anyone = issued.names.directory.label, _any_aircraft(published)
    flights = [_as_ordered(published, issued, flight, first) for flight in issued.flights]
    extras = {
        flight.key: flight.leaving_at(
            flight.departure - first.delays.get(label(flight.key), 0)
        )._replace(aircraft=flight.aircraft or anyone)
        for flight in flights
        if flight.key not in published.known_flights
    }
    issued = replace(issued, flights=flights)
    return replace(published, names=issued.names, issued=issued, extras=extras)


def first_issued(problem: Problem, plan: Plan) -> FirstIssued:
    """What `with_issued` needs besides this plan's rows."""
    label, delays, destinations = problem.names.directory.label, {}, {}
    for flight in (own for own in plan.flights if own.key in problem.extras):
        first = problem.extras[flight.key]
        if flight.departure > first.departure:
            delays[label(flight.key)] = flight.departure - first.departure
        if flight.key in plan.diverted or flight.destination != first.destination:
            destinations[label(flight.key)] = first.destination
    return FirstIssued(delays, destinations)


def stray_flight(day: Problem) -> Key | None:
    """A flight that the issued plan lands elsewhere, though it does not call it diverted."""
    flights = (own for own in day.issued_flights.values() if own.key in day.known_flights)
    return next(
        (f.key for f in flights if f.destination != day.known_flights[f.key].destination), None
    )


def stray_crew(day: Problem) -> str | None:
    """A crew of the issued plan that the schedule does not have."""
    crews = day.crewing.crews if day.crewing else {}
    return next((name for name in day.told_rosters if name not in crews), None)


def _as_ordered(published: Problem, issued: Plan, flight: Flight, first: FirstIssued) -> Flight:
    """A flight without what only its incidents have decided, since those may be lifted."""
    key, planned = flight.key, published.known_flights.get(flight.key)
    if planned and published.is_partners(key):
        return planned
    if key not in issued.diverted:
        return flight
    recorded = first.destinations.get(issued.names.directory.label(key), flight.destination)
    destination, minutes = (
        (planned.destination, planned.duration) if planned else (recorded, flight.duration)
    )
    if key not in published.flights and (aircraft := published.aircraft.get(flight.aircraft or "")):
        minutes = published.flying_minutes(aircraft.model, flight.origin, destination) or minutes
    return flight._replace(destination=destination, arrival=flight.departure + minutes)


def _any_aircraft(problem: Problem) -> str:
    """A stand-in for the aircraft of a flight that was called off, which no plan names."""
    return min(problem.aircraft.values(), key=lambda aircraft: aircraft.is_surface).id
