"""Pins that plainly cannot be kept: for another pin, a disruption, the past or the schedule."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations
from typing import NamedTuple

from domains.air.problem.capacity import Quota
from domains.air.problem.entities import ARRIVALS, DEPARTURES, Aircraft, Curfew, Flight, Key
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
            yield from self._of_its_through_flight(pin)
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
        elif problem.is_off(key) and key in problem.extras:
            yield Demand(f"the issued plan, which has called off {name}", is_flown=False)
        elif problem.is_off(key):
            yield Demand(f"what has left or is cancelled of the through flight {name}", False)
        fixed = (True, time, time, flight.aircraft)
        if problem.is_surface(flight):
            whose = "partner" if problem.is_partners(key) else "shuttle"
            yield Demand(f"the {whose}'s timetable, in which {name} leaves {at}", *fixed)
        elif key in problem.exact_delays:
            yield Demand(f"the imposed delay: {name} leaves {at} with {flight.aircraft}", *fixed)
        yield from self._window(key, flight, name)

    def _window(self, key: Key, flight: Flight, name: str) -> Iterator[Demand]:
        """What limits the departure of a flight that has yet to leave."""
        problem, terms = self._problem, self._problem.terms(key)

        def at(time: int) -> str:
            return f"at {self._names.stamp(time, flight.origin)}"

        if key in problem.delays:
            time = flight.departure + problem.delays[key]
            yield Demand(
                f"the delay of {name}, which can leave {at(time)} at the earliest", None, time
            )
        if (slot := problem.slots.get(key)) and slot.earliest:
            yield Demand(
                f"the slot of {name}, which opens {at(slot.earliest)}", None, slot.earliest
            )
        time = flight.departure - terms.max_early
        if terms.max_early:
            yield Demand(
                f"the rule that {name} leaves at most {terms.max_early} min early", None, time
            )
        else:
            yield Demand(f"the plan that {name} leaves {at(time)}, and never earlier", None, time)
        time = problem.earliest_departure(key)
        yield Demand(f"the notice that {name} needs: it can leave {at(time)}", None, time)
        if (last := problem.latest_departure(key)) is not None:
            is_slot = terms.max_delay is None or last < flight.departure + terms.max_delay
            what = f"the {'slot' if is_slot else 'greatest delay'} of {name}"
            source = f"{what}, which must leave {at(last)} at the latest"
            yield Demand(source, None if time <= last else False, latest=last)
        if not problem.is_partners(key):
            end = f"the window's end at {self._names.stamp(problem.end)}, by which {name} must land"
            last = problem.end - flight.duration
            yield Demand(end, None if time <= last else False, latest=last)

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
        """Each has a cause, a period, and the minutes of it that the aircraft stands."""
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
                if flown := next((d for d in self._demands.get(rival, ()) if d.is_flown), None):
                    yield (
                        pin,
                        f"{flown.source}, since {label(key)} is not flown with {label(rival)}",
                    )
        for first, second, _ in problem.through if pin.aircraft else ():
            is_binding = second not in problem.past and first not in problem.diversions
            if is_binding and pin.key in (first, second):
                other = first if pin.key == second else second
                for demand in self._demands.get(other) or self._facts(other):
                    if demand.is_flown and demand.aircraft not in (None, pin.aircraft):
                        legs = f"{label(first)} and {label(second)}"
                        yield pin, f"{demand.source}, since one aircraft flies {legs}"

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
