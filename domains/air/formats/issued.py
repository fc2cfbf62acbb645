"""The flights that an issued plan has created. They keep their names for the rest of the day."""

from collections.abc import Mapping
from dataclasses import replace

from domains.air.problem.entities import Flight, Key
from domains.air.problem.plan import Plan
from domains.air.problem.problem import Problem


def with_issued(published: Problem, issued: Plan, delays: Mapping[str, int]) -> Problem:
    """`delays` are the minutes that each created flight has lost since it was first issued."""
    issued = replace(issued, flights=[_as_ordered(published, issued, f) for f in issued.flights])
    label, anyone = issued.names.directory.label, _any_aircraft(published)
    extras = {
        flight.key: flight.leaving_at(flight.departure - delays.get(label(flight.key), 0))._replace(
            aircraft=flight.aircraft or anyone
        )
        for flight in issued.flights
        if flight.key not in published.known_flights
    }
    return replace(published, names=issued.names, issued=issued, extras=extras)


def created_delays(problem: Problem, flights: Mapping[Key, Flight]) -> dict[str, int]:
    """What `with_issued` needs in the next round, for a plan with these flights."""
    return {
        problem.names.directory.label(key): delay
        for key, first in problem.extras.items()
        if key in flights and (delay := flights[key].departure - first.departure) > 0
    }


def _as_ordered(published: Problem, issued: Plan, flight: Flight) -> Flight:
    """A flight without what only its incidents have decided, since those may be lifted."""
    key = flight.key
    if published.is_partners(key):
        return published.flights[key]
    if key in issued.diverted and (planned := published.known_flights.get(key)):
        return planned.leaving_at(flight.departure)._replace(aircraft=flight.aircraft)
    return flight


def _any_aircraft(problem: Problem) -> str:
    """A stand-in for the aircraft of a flight that was called off, which no plan names."""
    return min(problem.aircraft.values(), key=lambda aircraft: aircraft.is_surface).id
