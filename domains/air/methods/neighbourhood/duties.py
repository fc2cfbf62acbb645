"""What aircraft may do, as the arcs of a time-space network for each fleet.

A fleet is a set of free aircraft that are all alike, and its arcs are single flights. An aircraft
that has rules of its own, or is not free, is a fleet by itself, and its arcs are whole rotations.
"""

from collections import defaultdict
from collections.abc import Collection, Sequence
from typing import NamedTuple

from domains.air.methods.neighbourhood.versions import Versions
from domains.air.model.costs import rotations
from domains.air.model.network import NEVER, NONE, PINNED, Network
from domains.air.model.plan import Plan

HANGAR = NONE
"""The airport from which whole rotations begin. No aircraft may stay there."""
TRAITS = ("classes", "range", "hourly_cost", "turn_round", "transit")


class Node(NamedTuple):
    fleet: int
    """Its first aircraft."""
    airport: int
    time: int


class Duty(NamedTuple):
    begin: Node
    """Its time is the latest landing that leaves enough time on the ground."""
    end: Node
    versions: tuple[int, ...]


class Duties:
    def __init__(
        self, network: Network, plans: Sequence[Plan], versions: Versions, free: Collection[int]
    ) -> None:
        self._network, self._versions = network, versions
        self.starts = _starts(network, free)
        """By aircraft."""
        is_taken: dict[Duty, bool] = {}
        for number, (plan, numbers) in enumerate(zip(plans, versions.of_plans, strict=True)):
            for aircraft, rotation in enumerate(rotations(network, plan)):
                if number == 0 or aircraft in free:
                    for duty in self._duties(aircraft, numbers[rotation].tolist()):
                        is_taken.setdefault(duty, number == 0)
        self.all = list(is_taken)
        self.is_taken = list(is_taken.values())
        """In the incumbent."""

    def assign(self, duties: Sequence[Duty]) -> dict[int, int]:
        """An aircraft for each version of the duties: the one that it had, if that is at hand."""
        waiting = defaultdict[tuple[int, int], dict[int, int]](dict)
        assigned: dict[int, int] = {}
        for aircraft, node in enumerate(self.starts):
            waiting[node.fleet, node.airport][aircraft] = node.time
        for begin, end, versions in sorted(duties, key=lambda duty: duty.begin.time):
            here = waiting[begin.fleet, begin.airport]
            ready = [aircraft for aircraft, landed in here.items() if landed <= begin.time]
            owner = int(self._versions.flights["aircraft"][versions[0]]) if versions else NONE
            aircraft = owner if owner in ready else max(ready, key=here.__getitem__)
            del here[aircraft]
            waiting[end.fleet, end.airport][aircraft] = end.time
            assigned |= dict.fromkeys(versions, aircraft)
        return assigned

    def _duties(self, aircraft: int, rotation: list[int]) -> list[Duty]:
        start, plane = self.starts[aircraft], self._network.aircraft[aircraft]
        if start.airport != HANGAR:
            return [self._single_flight(start.fleet, version) for version in rotation]
        end = self._versions.flights["destination"][rotation[-1]] if rotation else plane["airport"]
        return [Duty(start, Node(aircraft, int(end), NEVER), tuple(rotation))]

    def _single_flight(self, fleet: int, version: int) -> Duty:
        origin, destination, departure, duration, _ = self._versions.flights[version].tolist()
        planned = self._versions.planned[version]
        is_transit = planned != NONE and self._network.flights["is_transit"][planned]
        ground = int(self._network.aircraft["transit" if is_transit else "turn_round"][fleet])
        begin = Node(fleet, origin, departure - ground)
        return Duty(begin, Node(fleet, destination, departure + duration), (version,))


def _starts(network: Network, free: Collection[int]) -> list[Node]:
    planes, flights = network.aircraft, network.flights
    has_rules = (planes["maintenance_start"] != NEVER) | planes["no_transit_first"]
    has_rules |= planes["end_outage"] > planes["first_outage"]
    has_rules[flights["aircraft"][flights["status"] == PINNED]] = True
    has_rules[network.pins["aircraft"][network.pins["aircraft"] != NONE]] = True
    fleets, starts = dict[tuple[bytes, ...], int](), []
    for aircraft, plane in enumerate(planes):
        if aircraft in free and not has_rules[aircraft]:
            fleet = fleets.setdefault(tuple(plane[name].tobytes() for name in TRAITS), aircraft)
            starts.append(Node(fleet, int(plane["airport"]), int(plane["landed"])))
        else:
            starts.append(Node(aircraft, HANGAR, -NEVER))
    return starts
