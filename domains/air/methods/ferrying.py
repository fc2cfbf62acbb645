"""A way for an aircraft to its appointments: its maintenance, and the flights that it must fly."""

import heapq
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import count
from typing import Any, NamedTuple

import numpy as np

from domains.air.engine.loading import departures_after
from domains.air.engine.schedule import FLIGHT, created_flights
from domains.air.methods.planner import Planner
from domains.air.model.network import NEVER, NONE, OPEN


class Way(NamedTuple):
    """The flights that an aircraft has taken towards its appointments, and where they leave it."""

    airport: int
    landed: int
    free: int
    """When the aircraft has landed, and any maintenance there is done."""
    minutes: int
    required: int
    """How many of the required flights it includes."""
    maintenance: int
    """The number of the next maintenance that is due."""
    flights: tuple[Any, ...]
    """Records of the schedule's kind. A created one has NONE for its number."""


def way_to_appointments(
    planner: Planner, aircraft: int, wished: Sequence[int], *, may_create: bool, home: int = NONE
) -> Way | None:
    """A way with the fewest flights, on the slots and flights that others have left.

    It ends at `home`, unless that is NONE.
    """
    plane, flights = planner.network.aircraft[aircraft], planner.schedule.flights
    required = flights[[number for number in wished if flights["is_required"][number]]]
    landed, first_due = int(plane["landed"]), int(plane["first_maintenance"])
    queue = [(0, 0, 0, Way(int(plane["airport"]), landed, landed, 0, 0, first_due, ()))]
    seen, ticket = defaultdict[tuple[int, ...], list[Way]](list), count(1)
    evacuated = _evacuated(planner, landed)
    leave_by = evacuated.get(int(plane["airport"]), NEVER)
    while queue:
        way = heapq.heappop(queue)[-1]
        is_done = way.required == len(required) and way.maintenance == plane["end_maintenance"]
        must_leave = not way.flights and leave_by != NEVER
        if is_done and home in (NONE, way.airport) and not must_leave:
            return way
        choices = _choices(
            planner, way, required[way.required :][:1], wished, may_create=may_create
        )
        for longer in _extensions(planner, aircraft, way, choices):
            if must_leave and (longer.airport in evacuated or longer.landed >= leave_by):
                continue
            rivals = seen[longer.airport, longer.required, longer.maintenance]
            if not any(r.free <= longer.free and r.minutes <= longer.minutes for r in rivals):
                rivals.append(longer)
                heapq.heappush(queue, (len(longer.flights), longer.free, next(ticket), longer))
    return None


def _evacuated(planner: Planner, landed: int) -> dict[int, int]:
    """The airports with no stand left for a whole stay from `landed` on, each with its end."""
    stands, free = planner.network.stands, planner.schedule.stands["free"]
    is_full = stands["is_for_whole_stays"] & (free <= 0) & (stands["start"] >= landed)
    full = np.flatnonzero(is_full & (landed != -NEVER))[::-1]
    airports = np.searchsorted(planner.network.airports["end_stand"], full, side="right")
    return dict(zip(airports.tolist(), stands["end"][full].tolist(), strict=True))


def _choices(
    planner: Planner, way: Way, next_required: Any, wished: Sequence[int], *, may_create: bool
) -> Any:
    """The flights from where a way ends. Another aircraft's through flight is left whole."""
    network = planner.network
    planned = planner.schedule.flights[: len(network.flights)]
    is_free = ~planned["is_through"]
    is_free[[number for number in wished if number < len(planned)]] = True
    is_free &= (planned["status"] == OPEN) & (planned["aircraft"] == NONE) & ~planned["is_required"]
    is_free[[flight["number"] for flight in way.flights if flight["number"] != NONE]] = False
    destinations = np.flatnonzero((network.minutes[way.airport] != NEVER) & may_create)
    created = created_flights(network, len(destinations))
    created["origin"], created["destination"] = way.airport, destinations
    created["is_ferry"] = network.rules["allows_ferries"]
    flights = np.concatenate([next_required, planned[is_free], created], dtype=FLIGHT)
    return flights[flights["origin"] == way.airport]


def _extensions(planner: Planner, aircraft: int, way: Way, flights: Any) -> Iterator[Way]:
    """The ways that are longer by the next maintenance, or by a flight that leaves time for it."""
    network, plane = planner.network, planner.network.aircraft[aircraft]
    last_landing = most_minutes = NEVER
    if way.maintenance < plane["end_maintenance"]:
        start, last_landing, duration, most_minutes, _ = network.maintenance[
            way.maintenance
        ].tolist()
        is_in_time = way.free <= last_landing and way.minutes <= most_minutes
        if is_in_time and network.stations[way.maintenance, way.airport]:
            yield way._replace(
                free=max(way.free, start) + duration, maintenance=way.maintenance + 1
            )
    before = way.flights[-1]["number"] if way.flights else plane["last_flight"]
    departures_after(
        network, planner.schedule, aircraft, flights, int(before), way.landed, way.free
    )
    for flight in flights[flights["departure"] != NEVER]:
        duration, required = int(flight["duration"]), way.required + int(flight["is_required"])
        landed, minutes = int(flight["departure"]) + duration, way.minutes + duration
        if landed <= last_landing and minutes <= most_minutes:
            state = landed, landed, minutes, required, way.maintenance
            yield Way(int(flight["destination"]), *state, (*way.flights, flight))
