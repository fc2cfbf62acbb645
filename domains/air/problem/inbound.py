"""Flights in the air that are bound for a closed airport. No plan can change them."""

from collections.abc import Iterator

from domains.air.problem.entities import Flight
from domains.air.problem.facts import CapacityCut
from domains.air.problem.problem import Problem


def bound_for_closures(problem: Problem) -> Iterator[tuple[Flight, CapacityCut]]:
    """Each such flight by its time of landing, with the longest closure that it would land in."""
    closures = [cut for cut in problem.facts_of(CapacityCut) if cut.bars_arrivals]
    airborne = (own for own in problem.past.values() if closures and own.arrival >= problem.start)
    for flight in sorted(airborne, key=lambda flight: flight.arrival):
        met = [
            cut
            for cut in closures
            if cut.airport == flight.destination and cut.start <= flight.arrival < cut.end
        ]
        if met and not (problem.is_surface(flight) or problem.is_partners(flight.key)):
            yield flight, max(met, key=lambda cut: cut.end)
