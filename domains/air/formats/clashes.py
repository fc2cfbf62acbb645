"""Pins that plainly cannot be kept: for another pin, a disruption, the past or the schedule."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations
from typing import NamedTuple

from checkers.roadef.airline import Schedule
from checkers.roadef.plan import CONNECTION_MINUTES, duration
from checkers.roadef.problem import SURFACE_FAMILY, Key, Pin
from recovery.text.errors import InputError
from recovery.text.faults import Faults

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


def require_no_clash(schedule: Schedule) -> None:
    faults, named = Faults(), set[Pin]()
    for pin, obstacle in _Pins(schedule).clashes():
        if pin not in named:
            named.add(pin)
            faults.add(InputError(pin.text, f"it clashes with {obstacle}. Drop or change the pin."))
    faults.raise_any()


class _Pins:
    def __init__(self, schedule: Schedule) -> None:
        self._problem, self._say = schedule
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
        problem, flight = self._problem, self._problem.flights[key]
        name, time = self._say.label(key), flight.departure + problem.delays.get(key, 0)
        at = f"at {self._say.moment(time, flight.origin)}"
        if key in problem.cancellations:
            yield Demand(f"the disruption that cancels {name}", is_flown=False)
        fixed = (True, time, time, flight.aircraft)
        if time < problem.start and key in problem.withdrawn:
            yield Demand(f"the past: {name} was due {at}, and cancelled", is_flown=False)
        elif time < problem.start:
            yield Demand(f"the past: {name} left {at} with {flight.aircraft}", *fixed)
        elif problem.aircraft[flight.aircraft or ""].family == SURFACE_FAMILY:
            yield Demand(f"the shuttle's timetable, in which {name} leaves {at}", *fixed)
        elif key in problem.least_departures:
            yield Demand(f"the delay of {name}, which can leave {at} at the earliest", None, time)
        elif key in problem.delays:
            yield Demand(f"the imposed delay: {name} leaves {at} with {flight.aircraft}", *fixed)
        yield Demand(f"the plan that {name} leaves {at}, and never earlier", None, time)
        end = f"the window's end at {self._say.moment(problem.end)}, by which {name} must land"
        last = problem.end - duration(flight)
        yield Demand(end, None if time <= last else False, latest=last)

    def _of_its_aircraft(self, pin: Pin) -> Clashes:
        if not pin.aircraft:
            return
        problem, flight = self._problem, self._problem.flights[pin.key]
        aircraft, planned = problem.aircraft[pin.aircraft], problem.aircraft[flight.aircraft or ""]
        if aircraft.family != planned.family:
            yield (
                pin,
                f"the flight's family, {planned.family}: {aircraft.id} is of {aircraft.family}",
            )
        if aircraft.range < duration(flight):
            yield pin, f"the range of {aircraft.id}, {aircraft.range} min"
        periods = [("outage", *outage) for outage in problem.outages.get(aircraft.id, ())]
        if due := aircraft.maintenance:
            periods.append(("maintenance", due.start, due.end))
        earliest, latest = self._times(pin.key)
        for what, start, end in periods:
            if start < earliest.earliest + duration(flight) and latest.latest < end:
                span = f"from {self._say.moment(start)} to {self._say.moment(end)}"
                yield pin, f"the {what} of {aircraft.id} {span}"

    def _at_its_airports(self, pin: Pin) -> Clashes:
        problem, flight = self._problem, self._problem.flights[pin.key]
        if not pin.departure or problem.aircraft[flight.aircraft or ""].family == SURFACE_FAMILY:
            return
        ends = (
            (flight.origin, pin.departure),
            (flight.destination, pin.departure + duration(flight)),
        )
        for side, (airport, time) in zip(("departures", "arrivals"), ends, strict=True):
            if not getattr(problem.limits(airport, time // 60), side):
                hour = self._say.moment(time // 60 * 60, airport)
                yield pin, f"the limits of {airport}, which has no {side} in the hour from {hour}"

    def _of_its_connection(self, pin: Pin) -> Clashes:
        if pin.feeder:
            leaves, waits = self._times(pin.feeder)[0], self._times(pin.key)[1]
            lands = leaves.earliest + duration(self._problem.flights[pin.feeder])
            if lands + CONNECTION_MINUTES > waits.latest:
                yield pin, f"{waits.source}, given {leaves.source}"

    def _on_one_aircraft(self, one: Pin, other: Pin) -> Clashes:
        if one.aircraft == other.aircraft and one.key != other.key:
            times = sorted((pin.departure or 0, pin.key) for pin in (one, other))
            (leaves, first), (leaves_again, _) = times
            if leaves_again < leaves + duration(self._problem.flights[first]):
                yield other, f"{one.text}, since {one.aircraft} cannot fly both at once"

    def _times(self, key: Key) -> tuple[Demand, Demand]:
        """Those that decide how early and how late a flight can leave."""
        demands = self._demands[key]
        return max(demands, key=lambda d: d.earliest), min(demands, key=lambda d: d.latest)
