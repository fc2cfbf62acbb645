"""The problem whose planned flights and itineraries are those of an issued plan."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace

from checkers.roadef.plan import Plan, position_after
from checkers.roadef.problem import (
    PARTY_STRIDE,
    SURFACE_FAMILY,
    Flight,
    Issued,
    Itinerary,
    Key,
    Leg,
    Problem,
    Wanted,
)
from checkers.roadef.rules import flights, journeys, passengers
from checkers.roadef.solution import Solution
from recovery.verdict import Violation

FOREIGN = {
    *("flight_missing", "flight_duplicate", "flight_route", "flight_duration", "flight_link"),
    *("flight_early", "unknown_aircraft", "created_number", "created_duration"),
    *("passenger_count", "itinerary_unknown", "unknown_flight", "cancelled_flight_used"),
    *("itinerary_origin", "itinerary_continuity"),
}
"""The rules that no news can make a plan break, so that a plan that does was never issued."""


def misfits(published: Problem, issued: Solution) -> Iterator[Violation]:
    plan = Plan(published, issued)
    for rules in flights, passengers, journeys:
        yield from (found for found in rules.violations(plan) if found.rule in FOREIGN)


def with_created(published: Problem, issued: Solution, delays: Mapping[Key, int]) -> Problem:
    """A created flight counts as published when it was first issued, so many minutes earlier."""
    stand_in = min(published.aircraft.values(), key=lambda a: a.family == SURFACE_FAMILY).id
    created = {
        flight.key: flight._replace(
            departure=flight.departure - delays.get(flight.key, 0),
            arrival=flight.arrival - delays.get(flight.key, 0),
            aircraft=flight.aircraft or stand_in,
        )
        for flight in issued.flights
        if flight.key not in published.flights
    }
    return replace(
        published,
        flights={**published.flights, **created},
        numbers=published.numbers | {key.number for key in created},
        challenge_rules=frozenset(),
        copyable=frozenset(),
    )


def baseline(published: Problem, issued: Solution) -> Problem:
    """`published` has the created flights, and every disruption so far. The plan fits it."""
    planned = {
        flight.key: flight._replace(
            aircraft=flight.aircraft or published.flights[flight.key].aircraft
        )
        for flight in issued.flights
    }
    parties = dict(_parties(published, issued))
    cancelled = Counter[int]()
    for line in issued.lines:
        cancelled[line.id] += 0 if line.legs else line.passengers
    withdrawn = frozenset(flight.key for flight in issued.flights if not flight.aircraft)
    stranded = frozenset(n for n, party in parties.items() if _ends_short(published, party))
    return replace(
        published,
        flights=planned,
        itineraries=parties,
        positions=_positions(Plan(published, replace(issued, lines=()))),
        delays=_delays_left(published, planned),
        issued=Issued(published, withdrawn, +cancelled, stranded),
    )


def _delays_left(published: Problem, planned: Mapping[Key, Flight]) -> dict[Key, int]:
    """What the issued plan has not yet allowed for."""
    return {
        key: left
        for key, delay in published.delays.items()
        if (left := published.flights[key].departure + delay - planned[key].departure) > 0
    }


def _parties(published: Problem, issued: Solution) -> Iterator[tuple[int, Itinerary]]:
    """Those who were told to take the same legs have an itinerary of their own."""
    ways = defaultdict[int, Counter[tuple[Leg, ...]]](Counter)
    for line in issued.lines:
        if line.legs:
            ways[line.id][line.legs] += line.passengers
    for booking, counts in ways.items():
        for place, (legs, count) in enumerate(sorted(counts.items())):
            number, booked = booking + place * PARTY_STRIDE, published.itineraries[booking]
            yield number, Itinerary(number, booked.type, booked.price, count, legs)


def _ends_short(published: Problem, party: Itinerary) -> bool:
    booked = published.itineraries[party.id % PARTY_STRIDE]
    ends = {published.flights[trip.legs[-1].key].destination for trip in (party, booked)}
    return len(ends) > 1


def _positions(plan: Plan) -> dict[str, list[Wanted]]:
    """An aircraft is wanted where the plan leaves it, if that airport wants its family at all."""
    problem, positions = plan.problem, defaultdict(list)
    families = {aircraft.model: aircraft.family for aircraft in problem.aircraft.values()}
    for aircraft in problem.aircraft.values():
        airport = position_after(aircraft, plan.rotations[aircraft.id])
        entries = problem.positions.get(airport, ())
        if any(entry.aircraft and families[entry.model] == aircraft.family for entry in entries):
            positions[airport].append(Wanted(aircraft.model, aircraft.seats, 1))
    return dict(positions)
