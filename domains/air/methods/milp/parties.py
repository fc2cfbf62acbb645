"""Splitting bookings into parties, and finding the flights that may suit each."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any

from domains.air.methods.milp.sets import Party, Sets
from domains.air.model.network import NONE

Way = tuple[int, ...]
"""Flights that follow each other."""
STOPOVERS = 4
"""How many airports are tried as a place to change."""
FLIGHTS_PER_LEG = 3


def split(passengers: int, parts: int) -> list[int]:
    """Each party is half of the rest, so that a few parties fill many different gaps."""
    if passengers <= parts:
        return [1] * passengers
    half = passengers // 2
    return [passengers] if parts == 1 else [half, *split(passengers - half, parts - 1)]


def parties_of(sets: Sets, booking: Any, parts: int, others: Sequence[int]) -> list[Party]:
    """A booking split into parties, which may keep their flights or take `others`."""
    group, way = sets.network.groups[booking["group"]], _way_without_loops(sets, booking)
    flights = [j for j in dict.fromkeys([*way, *others]) if _suits(sets, group, j)]
    is_tied = bool(len(way) < booking["legs"] and _needs_its_loop(group, booking))
    if is_tied:
        flights = booking["flights"][: booking["legs"]].tolist()
        way = dict(zip(flights, booking["cabins"].tolist(), strict=False))
    sizes = split(int(booking["passengers"]), parts)
    return [Party(int(booking["group"]), size, way, flights, is_tied) for size in sizes]


class Ways:
    """Finds a group's earliest ways with one stop at most, on flights that have room."""

    def __init__(self, sets: Sets) -> None:
        self._sets = sets
        self._routes: dict[int, dict[int, list[int]]] = defaultdict(dict)
        for j, flight in sorted(sets.flights.items(), key=lambda entry: entry[1].earliest):
            if any(sets.most_seats(j)):
                self._routes[flight.origin].setdefault(flight.destination, []).append(j)

    def flights(self, group: Any, count: int) -> list[int]:
        """The flights of a group's planned way, and of `count` more ways."""
        origin, destination, ready = (int(group[n]) for n in ("origin", "destination", "ready"))
        stops = [(), *((stop,) for stop in self._stopovers(origin, destination))]
        found = [w for via in stops for w in self._along((origin, *via, destination), ready)]
        planned = tuple(group["flights"][: group["legs"]].tolist())
        best = [way for _, way in sorted(found) if way != planned][:count]
        if all(j in self._sets.flights for j in planned):
            best.append(planned)
        return [j for way in best for j in way]

    def _stopovers(self, origin: int, destination: int) -> list[int]:
        minutes = self._sets.network.minutes
        stops = [stop for stop in self._routes[origin] if destination in self._routes[stop]]
        stops.sort(key=lambda stop: minutes[origin, stop] + minutes[stop, destination])
        return stops[:STOPOVERS]

    def _along(self, airports: Sequence[int], ready: int) -> Iterator[tuple[int, Way]]:
        """Each way comes with its earliest arrival."""
        flights, route = self._sets.flights, self._routes[airports[0]].get(airports[1], ())
        for j in islice((j for j in route if flights[j].latest >= ready), FLIGHTS_PER_LEG):
            arrival = max(ready, flights[j].earliest) + flights[j].duration
            if len(airports) == 2:
                yield arrival, (j,)
            else:
                connection = int(self._sets.network.airports["connection"][airports[1]])
                for end, rest in self._along(airports[1:], arrival + connection):
                    yield end, (j, *rest)


def _suits(sets: Sets, group: Any, number: int) -> bool:
    flight, origin, destination = sets.flights[number], group["origin"], group["destination"]
    turns_back = flight.destination == origin or flight.origin == destination
    return bool(flight.latest >= group["ready"] and (origin == destination or not turns_back))


def _needs_its_loop(group: Any, booking: Any) -> bool:
    """A short cut could miss a round trip's turn, or bring the rights of those re-routed."""
    is_as_booked = (booking["flights"] == group["flights"]).all()
    return bool(group["via"] != NONE or (is_as_booked and group["as_booked"] != group["rerouted"]))


def _way_without_loops(sets: Sets, booking: Any) -> dict[int, int]:
    """The model visits no airport twice: it is no dearer to wait there."""
    destination, legs = sets.network.groups["destination"][booking["group"]], booking["legs"]
    leaving: dict[int, tuple[int, int]] = {}
    for j, cabin in zip(booking["flights"][:legs], booking["cabins"][:legs], strict=True):
        while sets.flights[j].origin in leaving:
            leaving.popitem()
        leaving[sets.flights[j].origin] = int(j), int(cabin)
        if sets.flights[j].destination == destination:
            break
    return dict(leaving.values())
