"""Chains of causes that go on through created, swapped and cancelled flights."""

from collections import Counter, defaultdict
from itertools import pairwise

from domains.air.explanation.cancellations import Cancellations
from domains.air.explanation.timeline import Departure, Link, Timeline
from domains.air.problem.entities import Key
from domains.air.problem.names import counted
from recovery.plan.causes import chains
from recovery.plan.explanation import sentence


def stories(timeline: Timeline) -> dict[str, list[str]]:
    """Of the cancelled flights, then the late ones from the latest, then the created ones."""
    cancellations, additions = Cancellations(timeline), _Additions(timeline)
    late = sorted((d for d in timeline.departures.values() if d.delay > 0), key=lambda d: -d.delay)
    told = chains(late)
    links = {flight.key: cancellations.why(flight) for flight in timeline.cancelled}
    for own in late:
        rest = _beyond(own, cancellations)
        links[own.flight.key] = Link(told[own.who] + rest.lines, rest.onward)
    for key, own in timeline.departures.items():
        if key not in timeline.problem.flights:
            links[key] = additions.why(own)
    return {timeline.label(key): _joined(links, key) for key in links}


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
    planned = departure.timeline.problem.known_flights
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
    def __init__(self, timeline: Timeline) -> None:
        self._timeline, rotations = timeline, timeline.plan.rotations.values()
        self._next = {a.key: b for rotation in rotations for a, b in pairwise(rotation)}
        self._relieved = defaultdict[Key, Counter[Key]](Counter)
        """Each flight's passengers, by the flight that they booked and do not take."""
        for party, _, planned, taken in timeline.plan.journeys:
            keys = [flight.key for flight in taken]
            if left := [flight.key for flight in planned if flight.key not in keys]:
                lost = next((key for key in left if key not in timeline.plan.flown), left[0])
                for key in keys:
                    self._relieved[key][lost] += party.passengers

    def why(self, own: Departure) -> Link:
        timeline, flight = self._timeline, own.flight
        added = f"{own.name} is added from {flight.origin} to {flight.destination} at {own.clock}"
        for key, count in self._relieved[flight.key].most_common(1):
            party = f"{counted(count, 'passenger')} of {timeline.name(key)}"
            return Link([sentence(f"{added}, and takes {party}")], key)
        onward = self._next.get(flight.key)
        end = f"for {timeline.name(onward.key)}" if onward else "to stay"
        return Link([sentence(f"{added}, and brings {flight.aircraft} there {end}")])
