"""From the whole model's bound to one for every plan, though the model leaves out some ways."""

import math
from typing import Any

import numpy as np

from domains.air.model.costs import delay_costs
from domains.air.model.network import CABINS, LONG_HAUL, MAX_DELAY, MAX_LEGS, NONE, Network


def most_saving(network: Network) -> float:
    """The most that passengers could save by ways that even the whole model leaves out.

    Those have over MAX_LEGS legs, or pass an airport twice, or take a flight of the past, or are
    round trips that do not go where they were booked to. It is infinite if it is not known.
    """
    flights = network.flights
    end = int((flights["departure"] + flights["duration"]).max(initial=network.rules["end"][0]))
    if not _has_plain_ways(network, end):
        return math.inf
    return float(sum(own["passengers"] * _loop_saving(network, own, end) for own in network.groups))


def _has_plain_ways(network: Network, end: int) -> bool:
    """Whether, but for passengers' rights, no such way is cheaper. All flights land by `end`."""
    groups, flights = network.groups, network.flights
    # The network drops the legs of so long a trip.
    has_too_many_legs = (groups["legs"] == 0) & (groups["issued_flights"][:, 0] != NONE)
    # A detour by a long-haul flight would allow a longer delay.
    can_be_too_late = groups["has_max_delay"] & (end - groups["due"] > MAX_DELAY)
    # A detour by a flight number of their past would be free of its downgrade.
    can_repeat = len(set(flights["day"].tolist())) > 1 and bool(
        (~groups["has_max_delay"] & (groups["cabin"] < CABINS - 1)).any()
    )
    # They could skip a planned loop by a later leg that has already left.
    later = groups["flights"][:, 1:]
    can_skip = (later != NONE) & (flights["origin"][later] == groups["origin"][:, None])
    return bool(
        len(network.minutes) <= MAX_LEGS
        and not has_too_many_legs.any()
        and (groups["via"] == NONE).all()
        and not (can_be_too_late.any() and (network.kinds == LONG_HAUL).any())
        and not can_repeat
        and not can_skip.any()
    )


def _loop_saving(network: Network, group: Any, end: int) -> float:
    """The most that one passenger saves by a loop, which changes the rights that are owed."""
    if group["as_booked"] == group["rerouted"] or not group["legs"]:
        return 0.0
    booked = network.flights[group["flights"][: group["legs"]]]
    if len({group["origin"], *booked["destination"]}) <= len(booked):
        return math.inf
    # A loop that they have not booked has two legs at least, and each takes time and money.
    shortest = network.flights["duration"].min(initial=network.minutes.min())
    loop = 2 * (shortest + network.airports["connection"].min())
    arrivals = np.arange(group["ready"] + booked["duration"].sum() + loop, end + 1)
    late = np.maximum(arrivals - group["due"], 0)
    as_booked, rerouted = (
        delay_costs(network, np.full(len(late), group[curve]), late)
        for curve in ("as_booked", "rerouted")
    )
    return float((as_booked - rerouted - 2 * network.prices["rebooking"]).max(initial=0))
