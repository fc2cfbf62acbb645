"""Incidents and pins as root causes, in the words that orders use for them."""

from collections import defaultdict
from collections.abc import Hashable, Iterator

from domains.air.explanation.orders import AircraftDay, AirportHour, CrewDay
from domains.air.explanation.timeline import Timeline, minutes, station, tail
from domains.air.problem.entities import Key
from domains.air.problem.facts import (
    Absence,
    Cancellation,
    CapacityCut,
    Deferral,
    Delay,
    Diversion,
    Fact,
    Outage,
    Pin,
    Slot,
)
from recovery.plan.roots import Root


def delayed(timeline: Timeline, key: Key, delay: int) -> Root:
    return Root(f"{timeline.name(key)} is reported {minutes(delay)} late")


def cancelled(timeline: Timeline, key: Key) -> Root:
    return Root(f"{timeline.name(key)} is reported as cancelled")


def diverted(timeline: Timeline, key: Key) -> Root:
    airport = timeline.problem.diversions[key].airport
    return Root(f"{timeline.name(key)} is diverted to {station(airport)}")


def slotted(timeline: Timeline, key: Key) -> Root:
    _, origin, *_ = timeline.problem.known_flights[key]
    slot = timeline.problem.slots[key]
    ends = ("from", slot.earliest), ("until", slot.latest)
    window = " ".join(f"{word} {timeline.clock(time, origin)}" for word, time in ends if time)
    return Root(f"{timeline.name(key)} has a slot {window}")


def grounded(timeline: Timeline, aircraft: str, end: int, airport: str) -> Root:
    return Root(f"{tail(aircraft)} is out of service {timeline.until(end, airport)}")


def absent(timeline: Timeline, absence: Absence, airport: str) -> str:
    """What follows a crew's name, as in "is sick", or "is late until 10:45"."""
    if absence.end >= timeline.problem.end:
        return f"is {absence.reason}"
    return f"is {absence.reason} until {timeline.clock(absence.end, airport)}"


def cut(timeline: Timeline, incident: CapacityCut) -> Root:
    is_closed = incident.movements == 0 or incident.departures == incident.arrivals == 0
    state = "is closed" if is_closed else "has less capacity"
    until = timeline.until(incident.end, incident.airport)
    return Root(f"{station(incident.airport)} {state} {until}")


def roots_by_subject(timeline: Timeline) -> dict[Hashable, list[Root]]:
    """For each flight, aircraft, crew and hour at an airport, the incidents and pins about it."""
    roots = defaultdict[Hashable, list[Root]](list)
    for fact in timeline.problem.facts:
        for subject, root in _said_by(timeline, fact):
            roots[subject].append(root)
    return roots


def _said_by(timeline: Timeline, fact: Fact) -> Iterator[tuple[Hashable, Root]]:
    problem, crews = timeline.problem, timeline.crews
    match fact:
        case Delay(key, delay):
            yield key, delayed(timeline, key, delay)
        case Cancellation(key):
            yield key, cancelled(timeline, key)
        case Slot(key) if key in problem.slots:
            yield key, slotted(timeline, key)
        case Diversion(key):
            yield key, diverted(timeline, key)
        case Pin(_, key, feeder=feeder):
            for own in filter(None, (key, feeder)):
                yield own, Root(f"a pin decides about {timeline.name(own)}")
        case Outage(aircraft, _, end):
            origin = problem.aircraft[aircraft].origin
            yield AircraftDay(aircraft), grounded(timeline, aircraft, end, origin)
        case Deferral(aircraft):
            yield AircraftDay(aircraft), Root(f"the maintenance of {tail(aircraft)} is put off")
        case Absence(name) if crews:
            crew = crews.crews[name]
            yield CrewDay(name), Root(f"{crew.name} {absent(timeline, fact, crew.crew.base)}")
        case CapacityCut(airport, start, end):
            hours = range(max(start, problem.opening) // 60, min(end, problem.end) // 60 + 1)
            root = cut(timeline, fact)
            yield from ((AirportHour(airport, hour), root) for hour in hours)
