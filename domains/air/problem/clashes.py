"""Pins that plainly cannot be kept: for another pin, a disruption, the past or the schedule."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations
from typing import NamedTuple

from domains.air.problem.entities import CONNECTION_MINUTES, Key
from domains.air.problem.facts import Pin
from domains.air.problem.problem import Problem

Clashes = Iterator[tuple[Pin, str]]
"""Each with what stands in the pin's way."""
NO_END = 10**12


class Demand(NamedTuple):
    """What a pin or a fact asks of a flight. The times and the aircraft hold if it is flown."""

    source: str
    is_flown: bool | None = None
    earliest: int = 0
    latest: int = NO_END
    aircraft: str | None = None

    def clashes_with(self, other: "Demand") -> bool:
        if False in (self.is_flown, other.is_flown):
            return True in (self.is_flown, other.is_flown)
        has_no_time = max(self.earliest, other.earliest) > min(self.latest, other.latest)
        return has_no_time or len({self.aircraft, other.aircraft} - {None}) > 1


def clashes(problem: Problem) -> dict[Pin, str]:
    """For each pin that cannot be kept, the first thing that stands in its way."""
    found: dict[Pin, str] = {}
    for pin, obstacle in _Pins(problem).clashes():
        found.setdefault(pin, obstacle)
    return found


class _Pins:
    def __init__(self, problem: Problem) -> None:
        self._problem, self._names = problem, problem.names
        self._demands = defaultdict[Key, list[Demand]](list)

    def clashes(self) -> Clashes:
        pins = self._problem.pins
        for pin in pins:
            yield from self._on_its_flights(pin)
            yield from self._of_its_aircraft(pin)
            yield from self._at_its_airports(pin)
        for pin in pins:
            yield from self._of_its_connection(pin)
        for one, other in combinations([p for p in pins if p.aircraft and p.departure], 2):
            yield from self._on_one_aircraft(one, other)

    def _on_its_flights(self, pin: Pin) -> Clashes:
        earliest, latest = pin.departure or 0, pin.departure or NO_END
        asked = {pin.key: Demand(pin.text, pin.is_flown, earliest, latest, pin.aircraft)}
        if pin.feeder:
            asked[pin.feeder] = Demand(pin.text, is_flown=True)
        for key, demand in asked.items():
            demands = self._demands[key] = self._demands[key] or list(self._facts(key))
            yield from ((pin, other.source) for other in demands if other.clashes_with(demand))
            demands.append(demand)

    def _facts(self, key: Key) -> Iterator[Demand]:
        problem, flight = self._problem, self._problem.known_flights[key]
        name, gone = self._names.directory.label(key), problem.past.get(key)
        time = gone.departure if gone else problem.delayed_departure(key)
        at = f"at {self._names.stamp(time, flight.origin)}"
        if gone:
            yield Demand(
                f"the past: {name} left {at} with {gone.aircraft}", True, time, time, gone.aircraft
            )
            return
        if key in problem.cancellations:
            yield Demand(f"the disruption that cancels {name}", is_flown=False)
        elif problem.is_off(key):
            yield Demand(f"the issued plan, which has called off {name}", is_flown=False)
        fixed = (True, time, time, flight.aircraft)
        if problem.is_surface(flight):
            yield Demand(f"the shuttle's timetable, in which {name} leaves {at}", *fixed)
        elif key in problem.exact_delays:
            yield Demand(f"the imposed delay: {name} leaves {at} with {flight.aircraft}", *fixed)
        elif key in problem.delays:
            yield Demand(f"the delay of {name}, which can leave {at} at the earliest", None, time)
        yield Demand(f"the plan that {name} leaves {at}, and never earlier", None, time)
        time = problem.earliest_departure(key)
        soonest = self._names.stamp(time, flight.origin)
        yield Demand(f"the notice that {name} needs: it can leave at {soonest}", None, time)
        end = f"the window's end at {self._names.stamp(problem.end)}, by which {name} must land"
        last = problem.end - flight.duration
        yield Demand(end, None if time <= last else False, latest=last)

    def _of_its_aircraft(self, pin: Pin) -> Clashes:
        if not pin.aircraft or pin.key in self._problem.past:
            return
        problem, flight = self._problem, self._problem.known_flights[pin.key]
        aircraft, planned = problem.aircraft[pin.aircraft], problem.aircraft[flight.aircraft or ""]
        if aircraft.family != planned.family:
            yield (
                pin,
                f"the flight's family, {planned.family}: {aircraft.id} is of {aircraft.family}",
            )
        if aircraft.range < flight.duration:
            yield pin, f"the range of {aircraft.id}, {aircraft.range} min"
        periods = [("outage", *outage) for outage in problem.outages.get(aircraft.id, ())]
        if due := aircraft.maintenance:
            periods.append(("maintenance", due.start, due.end))
        earliest, latest = self._times(pin.key)
        for what, start, end in periods:
            if start < earliest.earliest + flight.duration and latest.latest < end:
                span = f"from {self._names.stamp(start)} to {self._names.stamp(end)}"
                yield pin, f"the {what} of {aircraft.id} {span}"

    def _at_its_airports(self, pin: Pin) -> Clashes:
        problem, flight = self._problem, self._problem.known_flights[pin.key]
        if not pin.departure or problem.is_surface(flight) or pin.key in problem.past:
            return
        ends = (
            (flight.origin, pin.departure),
            (flight.destination, pin.departure + flight.duration),
        )
        for side, (airport, time) in zip(("departures", "arrivals"), ends, strict=True):
            if not getattr(problem.limits(airport, time // 60), side):
                hour = self._names.stamp(time // 60 * 60, airport)
                yield pin, f"the limits of {airport}, which has no {side} in the hour from {hour}"

    def _of_its_connection(self, pin: Pin) -> Clashes:
        if pin.feeder:
            leaves, waits = self._times(pin.feeder)[0], self._times(pin.key)[1]
            lands = leaves.earliest + self._problem.known_flights[pin.feeder].duration
            if lands + CONNECTION_MINUTES > waits.latest:
                yield pin, f"{waits.source}, given {leaves.source}"

    def _on_one_aircraft(self, one: Pin, other: Pin) -> Clashes:
        if one.aircraft == other.aircraft and one.key != other.key:
            times = sorted((pin.departure or 0, pin.key) for pin in (one, other))
            (leaves, first), (leaves_again, _) = times
            if leaves_again < leaves + self._problem.known_flights[first].duration:
                yield other, f"{one.text}, since {one.aircraft} cannot fly both at once"

    def _times(self, key: Key) -> tuple[Demand, Demand]:
        """Those that decide how early and how late a flight can leave."""
        demands = self._demands[key]
        return max(demands, key=lambda d: d.earliest), min(demands, key=lambda d: d.latest)
