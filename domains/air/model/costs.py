"""The cost of a plan, for methods that work in plain Python."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from domains.air.model.network import NONE, OPEN, PAST, PINNED, SHUTTLE, Network
from domains.air.model.solution import Solution
from recovery.kernels.jit import Records


def flying_costs(network: Network, numbers: ArrayLike, flights: Records) -> NDArray[np.float64]:
    """What flying each of these flights costs more than not flying it, with no plan issued."""
    prices, hourly_costs = network.prices[0], network.aircraft["hourly_cost"]
    hours, is_planned = -(-flights["duration"] // 60), np.less(numbers, len(network.flights))
    costs: NDArray[np.float64] = hours * hourly_costs[flights["aircraft"]]
    costs[~is_planned] += prices["extra_flight"]
    planned, flown = network.flights[np.compress(is_planned, numbers)], flights[is_planned]
    if prices["is_operations"]:
        paid = hours[is_planned] * hourly_costs[planned["aircraft"]]
        costs[is_planned] = np.maximum(costs[is_planned] - paid, 0)
    costs[is_planned] += (
        prices["flight_delay"] * (flown["departure"] - planned["departure"])
        + prices["flight_delay"] * planned["imposed_delay"]
        + prices["swap"] * (flown["aircraft"] != planned["aircraft"])
        - prices["cancellation"]
    )
    return costs


def is_optional(network: Network) -> NDArray[np.bool_]:
    """By flight: whether it is published, and it would be a plan's own choice not to fly it."""
    is_ahead = np.isin(network.flights["status"], (OPEN, PINNED))
    return np.asarray(is_ahead & ~network.flights["is_extra"])


def unavoidable_cost(network: Network) -> float | None:
    """A lower bound: the past, and each imposed delay or else its flight's cancellation.

    None if cancelling earns a refund, or an aircraft out of position a reward.
    """
    prices, flights = network.prices[0], network.flights[is_optional(network)]
    if not prices["is_operations"] or (network.shortfall_costs < 0).any():
        return None
    unflown = prices["cancellation"] + prices["reissued_flight"] * (
        flights["issued_aircraft"] != NONE
    )
    savings = np.maximum(unflown - prices["flight_delay"] * flights["imposed_delay"], 0)
    refunds = np.minimum(network.groups["loss"], 0) @ network.groups["passengers"]
    return float(prices["grounded_cost"] - savings.sum() + refunds)


def leg_cost(network: Network, group: Any, flight: int, cabin: int, kind: int) -> float:
    """What one passenger's leg costs for its cabin, and for not being booked."""
    is_planned = group["flights"] == flight
    if (is_planned & (group["exempt_cabins"] == cabin)).any():
        return 0.0
    rebooking = 0 if is_planned.any() else network.prices["rebooking"][0]
    return float(network.downgrades[group["cabin"], cabin, kind] + rebooking)


def path_costs(network: Network, flights: Records, bookings: Records) -> NDArray[np.float64]:
    """What one passenger of each booking costs. One without legs is lost."""
    costs: NDArray[np.float64] = network.groups["loss"][bookings["group"]]
    travels = bookings["legs"] > 0
    costs[travels] = _delay_costs(network, flights, bookings[travels])
    costs[travels] += _leg_costs(network, flights, bookings[travels])
    return costs


def _delay_costs(network: Network, flights: Records, bookings: Records) -> NDArray[np.float64]:
    groups = network.groups[bookings["group"]]
    last = flights[bookings["flights"][np.arange(len(bookings)), bookings["legs"] - 1]]
    late = np.maximum(last["departure"] + last["duration"] - groups["due"], 0)
    steps = groups["steps"] * (late[:, None] >= groups["step_starts"])
    return np.asarray(late * groups["delay_rate"] + steps.sum(axis=1), np.float64)


def usual_loss(network: Network) -> float:
    """What a lost passenger costs, as a unit for the methods' constants."""
    losses = network.groups["loss"]
    return max(1.0, float(np.median(losses))) if len(losses) else 1.0


def lacking_aircraft(network: Network, end_airports: NDArray[np.int32]) -> NDArray[np.int32]:
    """By airport and class: those wanted at the end, less those that end there."""
    lacking = network.wanted.copy()
    np.subtract.at(lacking, (end_airports[:, None], network.aircraft["classes"]), 1)
    return lacking


def rotations(network: Network, plan: Solution) -> list[list[int]]:
    """For each aircraft, the flights that it has yet to fly, in order."""
    is_flown = plan.flights["aircraft"] != NONE
    is_flown[: len(network.flights)] &= ~np.isin(network.flights["status"], (PAST, SHUTTLE))
    flown = np.flatnonzero(is_flown)
    flown = flown[np.argsort(plan.flights["departure"][flown], kind="stable")]
    found: list[list[int]] = [[] for _ in network.aircraft]
    for flight, aircraft in zip(flown.tolist(), plan.flights["aircraft"][flown], strict=True):
        found[aircraft].append(flight)
    return found


def _leg_costs(network: Network, flights: Records, bookings: Records) -> Any:
    groups = network.groups[bookings["group"]]
    rows, legs = np.nonzero(bookings["flights"] != NONE)
    numbers, cabins = bookings["flights"][rows, legs], bookings["cabins"][rows, legs]
    is_planned = groups["flights"][rows] == numbers[:, None]
    is_exempt = (is_planned & (groups["exempt_cabins"][rows] == cabins[:, None])).any(axis=1)
    kinds = network.kinds[flights["origin"][numbers], flights["destination"][numbers]]
    costs = network.downgrades[groups["cabin"][rows], cabins, kinds]
    is_new = (groups["issued_flights"][rows] != numbers[:, None]).all(axis=1)
    rebookings = network.prices["rebooking"] + network.prices["reissued_seat"] * is_new
    rebookings *= ~is_planned.any(axis=1)
    return np.bincount(rows, costs * ~is_exempt + rebookings, len(bookings))
