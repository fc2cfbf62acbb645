"""What the flow takes a flight to cost: by its time, with its passengers; and by its model."""

import numpy as np
from numpy.typing import NDArray

from domains.air.model.costs import delay_costs, path_costs
from domains.air.model.lookups import is_as_booked
from domains.air.model.network import Network
from domains.air.model.solution import Solution
from recovery.arrays import Floats


def time_costs(network: Network, plan: Solution, times: NDArray[np.int32]) -> Floats:
    """The cost of flying each flight at each of its times, against not flying it.

    A trip's costs are spread over its legs, and its passengers all make their connections.
    """
    flights = network.flights
    delays, savings = times - flights["due"][:, None], flights["saving"].copy()
    late, early = delays.clip(0), (-delays).clip(0)
    costs = flights["delay_rate"][:, None] * late + flights["early_rate"][:, None] * early
    minutes, direct = np.arange(late.max(initial=0) + 1), np.flatnonzero(flights["is_direct"])
    curves = [delay_costs(network, 0 * minutes + n, minutes) for n in range(len(network.curves))]
    directs = dict(zip(map(tuple, flights["rivals"][direct, :2].tolist()), direct, strict=True))
    for group, displaced in zip(network.groups, _displacement_costs(network, plan), strict=True):
        legs = tuple(group["flights"][: group["legs"]].tolist())
        shares = [(number, group["passengers"] / len(legs)) for number in legs]
        shares += [(directs[legs], group["passengers"])] if legs in directs else []
        for number, passengers in shares:
            costs[number] += passengers * curves[group["as_booked"]][late[number]]
            savings[number] += passengers * displaced
    return np.asarray(costs - savings[:, None], np.float64)


def model_costs(network: Network) -> Floats:
    """By model and flight. Infinite where no aircraft of the model may fly it."""
    planes, flights = network.aircraft, network.flights
    published = planes["model"][flights["aircraft"]]
    routes = network.routes["number"][flights["origin"], flights["destination"]]
    costs = np.full((len(network.type_swaps), len(flights)), np.inf)
    kinds = planes[["model", "profile", "range"]][~planes["is_surface"]]
    for model, profile, reach in set(kinds.tolist()):
        swaps = network.type_swaps[published, model]
        is_able = (swaps < np.inf) & (flights["duration"] <= reach)
        is_able &= ~network.permits["is_barred"][profile, routes]
        own = flights[is_able]
        is_swapped = published[is_able] != model
        costs[model, is_able] = own["priority"] * swaps[is_able] + own["swap"] * is_swapped
    return costs


def _displacement_costs(network: Network, plan: Solution) -> Floats:
    """By group: what a passenger is likely to cost without the booked flights.

    Re-booking saves as much of the loss as it does in the plan: on the route, and on average.
    """
    groups, numbers, counts = network.groups, plan.bookings["group"], plan.bookings["passengers"]
    is_own = is_as_booked(network, plan.bookings)
    displaced = groups["passengers"] - np.bincount(numbers, counts * is_own, len(groups))
    each = groups["loss"][numbers] - path_costs(network, plan.flights, plan.bookings)
    saved = np.bincount(numbers, counts * each * ~is_own, len(groups))
    is_movable = (groups["legs"] == 1) | network.rules["rebooks_freely"]
    pairs = groups["origin"] * len(network.airports) + groups["destination"]
    routes = np.unique(pairs, return_inverse=True)[1]
    at_stake = np.bincount(routes, displaced * groups["loss"] * is_movable)
    saved = np.bincount(routes, saved * is_movable)
    weight, average = at_stake.mean() + 1, saved.sum() / (at_stake.sum() + 1)
    shares = (saved + weight * average) / (at_stake + weight)
    return np.asarray(groups["loss"] * (1 - shares[routes] * is_movable), np.float64)
