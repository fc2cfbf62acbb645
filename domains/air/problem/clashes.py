"""Pins that plainly cannot be kept: for another pin, a disruption, the past or the schedule."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations

from domains.air.problem.capacity import Quota
from domains.air.problem.crew_clashes import crew_clashes
from domains.air.problem.entities import ARRIVALS, DEPARTURES, Aircraft, Curfew, Key
from domains.air.problem.facts import Pin
from domains.air.problem.limits import NO_END
from domains.air.problem.problem import Problem
from domains.air.problem.requirements import Requirement, requirements_on

Clashes = Iterator[tuple[Pin, str]]
"""Pins that cannot be kept, each with what stands in its way."""


def clashes(problem: Problem) -> dict[Pin, str]:
    """For each pin that cannot be kept, the first thing that stands in its way."""
    found: dict[Pin, str] = {}
    for pin, obstacle in _Pins(problem).clashes():
        found.setdefault(pin, obstacle)
    return found


class _Pins:
    """Sets each pin against the requirements on its flights, aircraft and airports."""

    def __init__(self, problem: Problem) -> None:
        self._problem, self._names = problem, problem.names
        self._requirements = defaultdict[Key, list[Requirement]](list)

    def clashes(self) -> Clashes:
        pins = self._problem.pins
        for pin in pins:
            yield from self._on_its_flights(pin)
            yield from self._of_its_aircraft(pin)
            yield from self._at_its_airports(pin)
        for pin in pins:
            yield from self._of_its_connection(pin)
            yield from self._of_its_through_flight(pin)
        for one, other in combinations([p for p in pins if p.aircraft and p.departure], 2):
            yield from self._on_one_aircraft(one, other)
        yield from crew_clashes(self._problem, self._requirements)

    def _on_its_flights(self, pin: Pin) -> Clashes:
        earliest, latest = pin.departure or 0, pin.departure or NO_END
        asked = {pin.key: Requirement(pin.text, pin.is_flown, earliest, latest, pin.aircraft)}
        if pin.feeder:
            asked[pin.feeder] = Requirement(pin.text, is_flown=True)
        for key, requirement in asked.items():
            known = self._requirements[key] or list(requirements_on(self._problem, key))
            yield from ((pin, other.source) for other in known if other.clashes_with(requirement))
            self._requirements[key] = [*known, requirement]

    def _of_its_aircraft(self, pin: Pin) -> Clashes:
        if not pin.aircraft or pin.key in self._problem.past:
            return
        problem, flight = self._problem, self._problem.known_flights[pin.key]
        aircraft, planned = problem.aircraft[pin.aircraft], problem.aircraft[flight.aircraft or ""]
        if problem.type_swap(planned, aircraft) is None:
            family = f"the flight's family, {planned.family}"
            yield pin, f"{family}: {aircraft.id} is of {aircraft.family}"
        if aircraft.is_barred(flight.origin, flight.destination):
            yield pin, f"the ban on {aircraft.id} from {flight.origin} to {flight.destination}"
        if pin.key in problem.directs:
            minutes = problem.flying_minutes(aircraft.model, flight.origin, flight.destination)
            flight = flight._replace(arrival=flight.departure + (minutes or flight.duration))
        if aircraft.range < flight.duration:
            yield pin, f"the range of {aircraft.id}, {aircraft.range} min"
        earliest, latest = self._times(pin.key)
        for what, start, end, minutes in self._groundings(aircraft):
            fits_before = earliest.earliest + flight.duration <= end - minutes
            if not fits_before and latest.latest < start + minutes:
                span = f"from {self._names.stamp(start)} to {self._names.stamp(end)}"
                yield pin, f"the {what} of {aircraft.id} {span}"

    def _groundings(self, aircraft: Aircraft) -> Iterator[tuple[str, int, int, int]]:
        """An aircraft's times out of service: the cause, the period, and the minutes needed."""
        for start, end in self._problem.outages.get(aircraft.id, ()):
            yield "outage", start, end, end - start
        if hangar := self._problem.hangars.get(aircraft.id):
            yield from (("maintenance", start, end, end - start) for start, end in hangar.periods)
            yield from (("maintenance", m.start, m.end, m.duration) for m in hangar.due.values())

    def _at_its_airports(self, pin: Pin) -> Clashes:
        problem, flight = self._problem, self._problem.known_flights[pin.key]
        if not pin.departure or problem.is_surface(flight) or pin.key in problem.past:
            return
        ends = [(DEPARTURES, flight.origin, pin.departure)]
        if pin.key not in problem.directs:  # whose duration depends on its aircraft
            ends.append((ARRIVALS, flight.destination, pin.departure + flight.duration))
        for side, airport, time in ends:
            for quota in problem.quotas[airport]:
                if not quota.limit and quota.counts(side, time):
                    yield pin, self._closure(airport, side, quota)

    def _closure(self, airport: str, side: str, quota: Quota) -> str:
        what = "curfew" if isinstance(quota.source, Curfew) else "limits"
        start, end = (self._names.stamp(time, airport) for time in (quota.start, quota.end))
        return f"the {what} of {airport}, which has no {side} from {start} to {end}"

    def _of_its_connection(self, pin: Pin) -> Clashes:
        if pin.feeder:
            leaves, waits = self._times(pin.feeder)[0], self._times(pin.key)[1]
            feeder, onward = (self._problem.known_flights[key] for key in (pin.feeder, pin.key))
            feeder = self._problem.past.get(pin.feeder, feeder)
            minutes = feeder.duration + self._problem.connection_minutes(feeder, onward)
            if feeder.destination != onward.origin:
                yield (
                    pin,
                    f"the diversion of {self._names.label(feeder.key)} to {feeder.destination}",
                )
            elif leaves.earliest + minutes > waits.latest:
                yield pin, f"{waits.source}, given {leaves.source}"

    def _of_its_through_flight(self, pin: Pin) -> Clashes:
        problem, label = self._problem, self._names.label
        for key in filter(None, (pin.key, pin.feeder) if pin.is_flown else ()):
            for rival in problem.rivals.get(key, ()):
                asked = self._requirements.get(rival, ())
                if flown := next((own for own in asked if own.is_flown), None):
                    yield (
                        pin,
                        f"{flown.source}, since {label(key)} is not flown with {label(rival)}",
                    )
        for first, second, _ in problem.through if pin.aircraft else ():
            is_binding = second not in problem.past and first not in problem.diversions
            if is_binding and pin.key in (first, second):
                other = first if pin.key == second else second
                for requirement in self._requirements.get(other) or requirements_on(problem, other):
                    if requirement.is_flown and requirement.aircraft not in (None, pin.aircraft):
                        legs = f"{label(first)} and {label(second)}"
                        yield pin, f"{requirement.source}, since one aircraft flies {legs}"

    def _on_one_aircraft(self, one: Pin, other: Pin) -> Clashes:
        if one.aircraft == other.aircraft and one.key != other.key:
            times = sorted((pin.departure or 0, pin.key) for pin in (one, other))
            (leaves, first), (leaves_again, _) = times
            if leaves_again < leaves + self._problem.known_flights[first].duration:
                yield other, f"{one.text}, since {one.aircraft} cannot fly both at once"

    def _times(self, key: Key) -> tuple[Requirement, Requirement]:
        """The two requirements that decide how early and how late a flight can leave."""
        asked = self._requirements[key]
        return max(asked, key=lambda own: own.earliest), min(asked, key=lambda own: own.latest)
