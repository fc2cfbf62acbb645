"""The sets of a small instance, unreduced. Only their model gives a lower bound."""

from collections import Counter

import numpy as np

from domains.air.methods.milp.bookings import with_lost_passengers
from domains.air.methods.milp.crews.sets import CrewSets
from domains.air.methods.milp.flights import Flight, tidied
from domains.air.methods.milp.parties import parties_of
from domains.air.methods.milp.periods import SIDES, periods_of
from domains.air.methods.milp.sets import Sets
from domains.air.model.compile import Compiler
from domains.air.model.lookups import can_create
from domains.air.model.network import NEVER, NONE, Network
from domains.air.model.solution import PLAN_FLIGHT, Solution
from recovery.kernels.jit import Records

MOST_FLIGHTS = 60
"""Planned ones and those that could be created, together."""
MOST_PASSENGERS = 60
MOST_CREWS, MOST_CREW_LINKS = 30, 6_000
"""A link is a pair of flights that one crew could take in a row."""


def whole_sets(compiler: Compiler, plan: Solution) -> Sets | None:
    """Every aircraft, crew, time and flight, and each passenger alone. None if that is too much."""
    network, day = compiler.network, compiler.crew_day
    plan = tidied(network, plan)
    if len(plan.flights) > MOST_FLIGHTS or network.groups["passengers"].sum() > MOST_PASSENGERS:
        return None
    fleet = np.flatnonzero(~network.aircraft["is_surface"]).tolist()
    new = _new_flights(network, plan)
    if new is None or (day and len(day.standings) > MOST_CREWS):
        return None
    sets = Sets(network, with_lost_passengers(network, plan), fleet, NEVER, new)
    for booking in sets.take_bookings(np.ones(len(sets.settled_bookings), np.bool_)):
        sets.parties += parties_of(sets, booking, MOST_PASSENGERS, list(sets.flights))
    if day:
        sets.crews = CrewSets(compiler, day, sets.timetable, sets.free, plan.crew_legs)
        sets.crews.free_all()
        if sets.crews.links > MOST_CREW_LINKS:
            return None
    return sets


def _new_flights(network: Network, plan: Solution) -> Records | None:
    """Rows for as many flights on each route as any plan could create, with the plan's own."""
    created = plan.flights[len(network.flights) :]
    counts = Counter(created[["origin", "destination"]].tolist())
    start, rows = network.rules["start"][0], list[tuple[int, ...]]()
    for route in map(tuple, np.argwhere((network.minutes < NEVER) & can_create(network)).tolist()):
        count = _most_flights(network, *route) - counts[route]
        rows += [(*route, start, network.minutes[route], NONE, False)] * count
        if len(plan.flights) + len(rows) > MOST_FLIGHTS:
            return None
    return np.array(rows, PLAN_FLIGHT)


def _most_flights(network: Network, origin: int, destination: int) -> int:
    """Each needs a slot at both ends, and an aircraft that flies two has to come back between."""
    start, end, *_ = network.rules[0].tolist()
    minutes, fleet = int(network.minutes[origin, destination]), network.aircraft
    if start + minutes > end:
        return 0
    flight = Flight(origin, destination, minutes, start, end - minutes)
    by_airport = (_most_slots(network, flight, side) for side in SIDES)
    fleet = fleet[~fleet["is_surface"] & (fleet["range"] >= minutes)]
    way_back = network.flights["duration"].min(initial=network.minutes.min())
    turns = network.turns[fleet["profile"]]
    ground = turns[:, origin, 0] + turns[:, destination].min(axis=1)
    by_aircraft = 1 + (end - start - minutes) // np.maximum(minutes + way_back + ground, 1)
    return int(min(*by_airport, by_aircraft.sum()))


def _most_slots(network: Network, flight: Flight, side: int) -> int:
    """The most slots that a flight's periods have on one side, each by its tightest limit."""
    periods = periods_of(network, flight, side)
    return sum(max(0, int(network.slots[list(own.slots)].min(initial=NEVER))) for own in periods)
