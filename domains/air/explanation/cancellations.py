"""Why a flight is not flown: what stands in its way in this plan, if anything does."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

from checkers.roadef.plan import position_after
from checkers.roadef.problem import Flight
from domains.air.explanation.reasons import Slots, downtimes, movements
from domains.air.explanation.traffic import Traffic, minutes
from recovery.plan.explanation import sentence

CHOSEN = "Nothing at its planned time prevents it: the plan chooses to cancel it."


class Cancellations:
    def __init__(self, traffic: Traffic) -> None:
        self._traffic, self._problem, self._slots = traffic, traffic.problem, Slots(traffic)
        rotations = defaultdict[str | None, list[Flight]](list)
        for flight in sorted(self._problem.flights.values(), key=lambda flight: flight.departure):
            rotations[flight.aircraft].append(flight)
        pairs = [pair for rotation in rotations.values() for pair in pairwise(rotation)]
        self._before = {later.key: earlier for earlier, later in pairs}
        self._after = {earlier.key: later for earlier, later in pairs}

    def why(self, flight: Flight) -> list[str]:
        """It goes back along the planned rotation while the aircraft fails to come."""
        traffic = self._traffic
        lines = [sentence(f"{traffic.name(flight.key)} is cancelled")]
        while not (obstacles := list(self._obstacles(flight))):
            before = self._before.get(flight.key)
            if not before or before.key in traffic.plan.flown or not self._absence(flight):
                return [*lines, *(self._absence(flight) or self._way_back(flight) or [CHOSEN])]
            brought = (
                f"{flight.aircraft} was to come to {flight.origin} on {traffic.name(before.key)}"
            )
            lines.append(f"{brought}, which is cancelled.")
            flight = before
        return lines + obstacles

    def _obstacles(self, flight: Flight) -> Iterator[str]:
        traffic, name = self._traffic, self._traffic.name(flight.key)
        if flight.key in self._problem.cancellations:
            yield f"The disruption cancels {name}."
            return
        if any(pin.key == flight.key and not pin.is_flown for pin in self._problem.pins):
            yield f"A pin cancels {name}."
            return
        if delay := self._problem.delays.get(flight.key):
            yield f"The disruption delays {name} by {minutes(delay)}."
        for state, start, end in downtimes(self._problem, flight.aircraft or ""):
            if flight.departure < end and start < flight.arrival:
                period = traffic.period(start, end, flight.origin)
                yield f"{flight.aircraft}, which was to fly {name}, is {state} {period}."
        for kind, airport, time in movements(flight):
            if full := self._slots.full(kind, airport, time // 60):
                yield sentence(f"{name} has no slot at its planned time: {full}")

    def _absence(self, flight: Flight) -> list[str]:
        """What its aircraft does instead, if it is not there and free."""
        traffic, aircraft = self._traffic, self._problem.aircraft[flight.aircraft or ""]
        rotation = traffic.plan.rotations[aircraft.id]
        begun = [other for other in rotation if other.departure <= flight.departure]
        when = f"At {traffic.clock(flight.departure, flight.origin)}, its aircraft {aircraft.id}"
        ground = aircraft.transit if flight.previous else aircraft.turn_round
        if begun and begun[-1].arrival + ground > flight.departure:
            return [f"{when} is still busy with {traffic.name(begun[-1].key)}."]
        place = position_after(aircraft, begun)
        return [f"{when} is at {place}, not {flight.origin}."] * (place != flight.origin)

    def _way_back(self, flight: Flight) -> list[str]:
        """A round trip is cancelled whole, even if only the later flight is struck."""
        after = self._after.get(flight.key)
        if not after or after.key in self._traffic.plan.flown:
            return []
        onward = f"{flight.aircraft} was to go on with {self._traffic.name(after.key)}"
        obstacles = list(self._obstacles(after))
        return [f"{onward}, which is cancelled too.", *obstacles] if obstacles else []
