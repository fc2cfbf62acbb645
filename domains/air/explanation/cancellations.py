"""Why a flight is not flown: what stands in its way in this plan, if anything does."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

from domains.air.explanation.reasons import Slots, downtimes, movements
from domains.air.explanation.timeline import Link, Timeline, minutes
from domains.air.problem.entities import Flight
from domains.air.problem.journeys import position_after
from recovery.plan.explanation import sentence

CHOSEN = "Nothing at its planned time prevents it: the plan chooses to cancel it."


class Cancellations:
    def __init__(self, timeline: Timeline) -> None:
        self._timeline, self._problem, self._slots = timeline, timeline.problem, Slots(timeline)
        rotations = defaultdict[str | None, list[Flight]](list)
        for flight in sorted(self._problem.flights.values(), key=lambda flight: flight.departure):
            rotations[flight.aircraft].append(flight)
        pairs = [pair for rotation in rotations.values() for pair in pairwise(rotation)]
        self._before = {later.key: earlier for earlier, later in pairs}
        self._after = {earlier.key: later for earlier, later in pairs}

    def why(self, flight: Flight) -> Link:
        """It goes back along the planned rotation while the aircraft fails to come."""
        timeline = self._timeline
        lines = [sentence(f"{timeline.name(flight.key)} is cancelled")]
        while not (obstacles := list(self._obstacles(flight))):
            before, absence = self._before.get(flight.key), self._absence(flight)
            if not absence:
                return Link(lines + (self._way_back(flight) or [CHOSEN]))
            if not before or before.key in timeline.plan.flown:
                return Link(lines + absence.lines, absence.onward)
            brought = (
                f"{flight.aircraft} was to come to {flight.origin} on {timeline.name(before.key)}"
            )
            lines.append(f"{brought}, which is cancelled.")
            flight = before
        return Link(lines + obstacles)

    def why_swapped(self, flight: Flight) -> Link:
        """What keeps the planned aircraft from a flight, if anything does."""
        return (
            Link(out)
            if (out := list(self._downtimes(flight)))
            else self._absence(flight) or Link([])
        )

    def _obstacles(self, flight: Flight) -> Iterator[str]:
        name = self._timeline.name(flight.key)
        if flight.key in self._problem.cancellations:
            yield f"The disruption cancels {name}."
            return
        if any(pin.key == flight.key and not pin.is_flown for pin in self._problem.pins):
            yield f"A pin cancels {name}."
            return
        if delay := self._problem.delays.get(flight.key):
            yield f"The disruption delays {name} by {minutes(delay)}."
        yield from self._downtimes(flight)
        for kind, airport, time in movements(flight):
            if full := self._slots.full(kind, airport, time // 60):
                yield sentence(f"{name} has no slot at its planned time: {full}")

    def _downtimes(self, flight: Flight) -> Iterator[str]:
        name = self._timeline.name(flight.key)
        for state, start, end in downtimes(self._problem, flight.aircraft or ""):
            if flight.departure < end and start < flight.arrival:
                period = self._timeline.period(start, end, flight.origin)
                yield f"{flight.aircraft}, which was to fly {name}, is {state} {period}."

    def _absence(self, flight: Flight) -> Link | None:
        """What its aircraft does instead, if it is not there and free."""
        timeline, aircraft = self._timeline, self._problem.aircraft[flight.aircraft or ""]
        rotation = timeline.plan.rotations[aircraft.id]
        begun = [other for other in rotation if other.departure <= flight.departure]
        due = timeline.clock(flight.departure, flight.origin)
        when = f"At {due}, {aircraft.id}, which was to fly {timeline.name(flight.key)},"
        ground = aircraft.transit if flight.previous else aircraft.turn_round
        if begun and begun[-1].arrival + ground > flight.departure:
            busy = begun[-1].key
            return Link([f"{when} is still busy with {timeline.name(busy)}."], busy)
        place = position_after(aircraft, begun)
        if place == flight.origin:
            return None
        inbound = self._before.get(flight.key)
        return Link([f"{when} is at {place}, not {flight.origin}."], inbound and inbound.key)

    def _way_back(self, flight: Flight) -> list[str]:
        """A round trip is cancelled whole, even if only the later flight is struck."""
        after = self._after.get(flight.key)
        if not after or after.key in self._timeline.plan.flown:
            return []
        onward = f"{flight.aircraft} was to go on with {self._timeline.name(after.key)}"
        obstacles = list(self._obstacles(after))
        return [f"{onward}, which is cancelled too.", *obstacles] if obstacles else []
