"""The sets of a small instance, unreduced. Only their model gives a lower bound."""

from collections import Counter

import numpy as np

from domains.air.methods.milp.bookings import with_lost_passengers
from domains.air.methods.milp.flights import tidied
from domains.air.methods.milp.parties import parties_of
from domains.air.methods.milp.sets import Sets
from domains.air.model import network as model
from domains.air.model.network import NEVER, NONE, Network
from domains.air.model.solution import PLAN_FLIGHT, Solution
from recovery.kernels.jit import Records

MOST_FLIGHTS = 60
"""Planned ones and those that could be created, together."""
MOST_PASSENGERS = 60


def whole_sets(network: Network, plan: Solution) -> Sets | None:
    """Every aircraft, time and flight, and each passenger alone. None if that is too much."""
    plan = tidied(network, plan)
    if len(plan.flights) > MOST_FLIGHTS or network.groups["passengers"].sum() > MOST_PASSENGERS:
        return None
    fleet = np.flatnonzero(~network.aircraft["is_surface"]).tolist()
    new = _new_flights(network, plan)
    if new is None:
        return None
    sets = Sets(network, with_lost_passengers(network, plan), fleet, NEVER, new)
    for booking in sets.take_bookings(np.ones(len(sets.settled_bookings), np.bool_)):
        sets.parties += parties_of(sets, booking, MOST_PASSENGERS, list(sets.flights))
    return sets


def loses_nothing(network: Network) -> bool:
    """Whether no passenger gains by what even the whole model leaves out.

    That is a way of over MAX_LEGS legs, or through an airport twice, or on a flight of the past,
    or a round trip that does not go where it was booked to.
    """
    groups, flights = network.groups, network.flights
    # A detour by a long-haul flight would allow a longer delay.
    can_be_too_late = groups["has_max_delay"] & (
        network.window["end"][0] - groups["due"] > model.MAX_DELAY
    )
    # A detour by a flight number of their past would be free of its downgrade.
    can_repeat = len(set(flights["day"].tolist())) > 1 and bool(
        (~groups["has_max_delay"] & (groups["cabin"] < model.CABINS - 1)).any()
    )
    # They could skip a planned loop by a later leg that has already left.
    later = groups["flights"][:, 1:]
    can_skip = (later != NONE) & (flights["origin"][later] == groups["origin"][:, None])
    return bool(
        len(network.minutes) <= model.MAX_LEGS
        and groups["legs"].all()
        and (groups["via"] == NONE).all()
        and not (can_be_too_late.any() and (network.kinds == model.LONG_HAUL).any())
        and not can_repeat
        and not can_skip.any()
    )


def _new_flights(network: Network, plan: Solution) -> Records | None:
    """With the plan's own, as many on each route as any plan could create."""
    created = plan.flights[len(network.flights) :]
    counts = Counter(created[["origin", "destination"]].tolist())
    start, rows = network.window["start"][0], list[tuple[int, ...]]()
    for origin, destination in np.argwhere(network.minutes < NEVER).tolist():
        count = _most_flights(network, origin, destination) - counts[origin, destination]
        rows += [(origin, destination, start, network.minutes[origin, destination], NONE)] * count
        if len(plan.flights) + len(rows) > MOST_FLIGHTS:
            return None
    return np.array(rows, PLAN_FLIGHT)


def _most_flights(network: Network, origin: int, destination: int) -> int:
    """Each needs a slot at both ends, and an aircraft that flies two has to come back between."""
    start, end, *_ = network.window[0].tolist()
    minutes, fleet = int(network.minutes[origin, destination]), network.aircraft
    if start + minutes > end:
        return 0
    slots = np.maximum(network.slots, 0)
    departures = slots[origin, start // 60 : (end - minutes) // 60 + 1, model.DEPARTURES]
    arrivals = slots[destination, (start + minutes) // 60 :, model.ARRIVALS]
    fleet = fleet[~fleet["is_surface"] & (fleet["range"] >= minutes)]
    way_back = network.flights["duration"].min(initial=network.minutes.min())
    ground = fleet["turn_round"] + np.minimum(fleet["turn_round"], fleet["transit"])
    by_aircraft = 1 + (end - start - minutes) // np.maximum(minutes + way_back + ground, 1)
    return int(min(departures.sum(), arrivals.sum(), by_aircraft.sum()))
