"""The pins that keep a plan's decisions. A created flight can be pinned only once it is issued."""

from collections.abc import Iterable

from domains.air.explanation.timeline import Timeline
from domains.air.problem.entities import Flight, Key
from recovery.plan.explanation import Pin, together


def of_flight(timeline: Timeline, key: Key, decision: str) -> Pin | None:
    """`decision` follows the flight's name, as ",cancelled" does."""
    is_known = key in timeline.problem.known_flights
    return Pin("pin", timeline.label(key) + decision) if is_known else None


def of_flights(timeline: Timeline, flights: Iterable[Flight], decision: str) -> Pin | None:
    return together(of_flight(timeline, flight.key, decision) for flight in flights)


def departure(timeline: Timeline, flight: Flight) -> Pin | None:
    """The time has its date, so that no day and no zone is left to be guessed."""
    time = timeline.names.stamp(flight.departure, flight.origin)
    return of_flight(timeline, flight.key, f"={time}")
