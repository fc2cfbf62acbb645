"""Chains of causes that go on through created, swapped and cancelled flights."""

from collections import Counter, defaultdict
from itertools import pairwise

from checkers.roadef.problem import Key
from checkers.roadef.wording import counted
from domains.air.explanation.cancellations import Cancellations
from domains.air.explanation.traffic import Departure, Link, Traffic
from recovery.plan.causes import chains
from recovery.plan.explanation import sentence


def stories(traffic: Traffic) -> dict[str, list[str]]:
    """Of the cancelled flights, then the late ones from the latest, then the created ones."""
    cancellations, additions = Cancellations(traffic), _Additions(traffic)
    late = sorted((d for d in traffic.departures.values() if d.delay > 0), key=lambda d: -d.delay)
    told = chains(late)
    links = {flight.key: cancellations.why(flight) for flight in traffic.cancelled}
    for own in late:
        rest = _beyond(own, cancellations)
        links[own.flight.key] = Link(told[own.who] + rest.lines, rest.onward)
    for key, own in traffic.departures.items():
        if key not in traffic.problem.flights:
            links[key] = additions.why(own)
    return {traffic.label(key): _joined(links, key) for key in links}


def _joined(links: dict[Key, Link], key: Key | None) -> list[str]:
    """Decisions can justify each other, so it ends where it would say a thing twice."""
    lines = dict[str, None]()
    while key and key in links:
        for line in links[key].lines:
            if line in lines:
                return list(lines)
            lines[line] = None
        key = links[key].onward
    return list(lines)


def _beyond(departure: Departure, cancellations: Cancellations) -> Link:
    """A delay may begin with a wait for a flight that is not late: after a swap, or a new one."""
    planned = departure.traffic.problem.flights
    while departure.reasons and isinstance(source := departure.reasons[0].source, Departure):
        if source.delay > 0:
            departure = source
            continue
        flight = departure.flight
        if planned[flight.key].aircraft != flight.aircraft == source.flight.aircraft:
            return cancellations.why_swapped(planned[flight.key])
        return Link([], source.flight.key)
    return Link([])


class _Additions:
    def __init__(self, traffic: Traffic) -> None:
        self._traffic, rotations = traffic, traffic.plan.rotations.values()
        self._next = {a.key: b for rotation in rotations for a, b in pairwise(rotation)}
        self._relieved = defaultdict[Key, Counter[Key]](Counter)
        """Each flight's passengers, by the flight that they booked and do not take."""
        for line, _, planned, taken, _ in traffic.plan.journeys:
            keys = [flight.key for flight in taken]
            if left := [flight.key for flight in planned if flight.key not in keys]:
                lost = next((key for key in left if key not in traffic.plan.flown), left[0])
                for key in keys:
                    self._relieved[key][lost] += line.passengers

    def why(self, own: Departure) -> Link:
        traffic, flight = self._traffic, own.flight
        added = f"{own.name} is added from {flight.origin} to {flight.destination} at {own.clock}"
        for key, count in self._relieved[flight.key].most_common(1):
            party = f"{counted(count, 'passenger')} of {traffic.name(key)}"
            return Link([sentence(f"{added}, and takes {party}")], key)
        onward = self._next.get(flight.key)
        end = f"for {traffic.name(onward.key)}" if onward else "to stay"
        return Link([sentence(f"{added}, and brings {flight.aircraft} there {end}")])
