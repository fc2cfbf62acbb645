"""A way for an aircraft to its appointments: the flights that it must fly, and its maintenance."""

import heapq
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import count
from typing import Any, NamedTuple

import numpy as np

from domains.air.engine.loading import departures_after
from domains.air.engine.schedule import FLIGHT
from domains.air.methods.planner import Planner
from domains.air.model.network import NEVER, NONE, OPEN


class Way(NamedTuple):
    airport: int
    landed: int
    minutes: int
    pinned: int
    """How many of the pinned flights it includes."""
    flights: tuple[Any, ...]
    """Records of the schedule's kind. A created one has NONE for its number."""


def way_to_appointments(
    planner: Planner, aircraft: int, wished: Sequence[int], *, may_create: bool
) -> Way | None:
    """One with the fewest flights, on the slots and flights that others have left."""
    plane, flights = planner.network.aircraft[aircraft], planner.schedule.flights
    pinned = flights[[number for number in wished if flights["is_required"][number]]]
    queue = [(0, 0, 0, Way(int(plane["airport"]), int(plane["landed"]), 0, 0, ()))]
    seen, ticket = defaultdict[tuple[int, ...], list[Way]](list), count(1)
    while queue:
        way = heapq.heappop(queue)[-1]
        is_due = plane["maintenance_airport"] != NONE and way.landed <= plane["maintenance_start"]
        is_astray = is_due and way.airport != plane["maintenance_airport"]
        if way.pinned == len(pinned) and not is_astray:
            return way
        next_pinned = pinned[way.pinned :][:1]
        created = _created_from(planner, way.airport)[: None if may_create else 0]
        for longer in _extensions(planner, aircraft, way, next_pinned, created):
            if is_astray and longer.landed > plane["maintenance_start"]:
                continue
            rivals = seen[longer.airport, longer.pinned]
            if not any(r.landed <= longer.landed and r.minutes <= longer.minutes for r in rivals):
                rivals.append(longer)
                heapq.heappush(queue, (len(longer.flights), longer.landed, next(ticket), longer))
    return None


def _extensions(
    planner: Planner, aircraft: int, way: Way, next_pinned: Any, created: Any
) -> Iterator[Way]:
    network, schedule = planner.network, planner.schedule
    planned = schedule.flights[: len(network.flights)]
    is_free = (planned["status"] == OPEN) & (planned["aircraft"] == NONE) & ~planned["is_required"]
    is_free &= planned["family"] == network.aircraft["family"][aircraft]
    is_free[[flight["number"] for flight in way.flights if flight["number"] != NONE]] = False
    flights = np.concatenate([next_pinned, planned[is_free], created], dtype=FLIGHT)
    flights = flights[flights["origin"] == way.airport]
    departures_after(network, schedule, aircraft, flights, way.landed, way.minutes)
    for flight in flights[flights["departure"] != NEVER]:
        duration, pinned = int(flight["duration"]), way.pinned + int(flight["is_required"])
        landed, minutes = int(flight["departure"]) + duration, way.minutes + duration
        yield Way(int(flight["destination"]), landed, minutes, pinned, (*way.flights, flight))


def _created_from(planner: Planner, airport: int) -> Any:
    minutes = planner.network.minutes[airport]
    destinations = np.flatnonzero(minutes != NEVER)
    flights = np.zeros(len(destinations), FLIGHT)
    flights["origin"], flights["destination"] = airport, destinations
    flights["duration"] = minutes[destinations]
    flights["earliest"], flights["latest"] = planner.network.window["start"], NEVER
    flights["number"] = flights["day"] = NONE
    return flights
