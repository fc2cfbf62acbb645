"""The cost of a plan, for methods that work in plain Python."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from domains.air.model.lookups import is_as_booked, is_optional
from domains.air.model.network import NONE, OPEN, Network
from recovery.kernels.jit import Records


def flying_costs(network: Network, numbers: ArrayLike, flights: Records) -> NDArray[np.float64]:
    """What flying each of these flights costs more than not flying it, with no plan issued."""
    planes = network.aircraft[flights["aircraft"]]
    is_planned = np.less(numbers, len(network.flights))
    costs: NDArray[np.float64] = block_hours(flights) * planes["hourly_cost"]
    costs += np.where(flights["is_ferry"], planes["ferry"], planes["extra_flight"])
    planned, flown = network.flights[np.compress(is_planned, numbers)], flights[is_planned]
    old, new = network.aircraft[planned["aircraft"]], planes[is_planned]
    hourly_costs = new["hourly_cost"] - old["hourly_cost"] * network.prices["is_operations"]
    delays = flown["departure"] - planned["due"]
    type_swaps = network.type_swaps[old["model"], new["model"]]
    costs[is_planned] = (
        block_hours(planned) * np.maximum(hourly_costs, 0)
        + np.maximum(planned["delay_rate"] * delays, planned["early_rate"] * -delays)
        + planned["swap"] * (flown["aircraft"] != planned["aircraft"])
        + planned["priority"] * np.where(type_swaps < np.inf, type_swaps, 0)
        - planned["saving"]
    )
    return costs


def block_hours(flights: Records) -> NDArray[np.int32]:
    """By flight: the hours that are begun, by which its operating cost goes."""
    return np.asarray(-(-flights["duration"] // 60))


def unavoidable_cost(network: Network) -> float | None:
    """A lower bound: the past, and each imposed delay or else its flight's cancellation.

    None if cancelling earns a refund, or an aircraft out of position a reward.
    """
    prices, flights = network.prices[0], network.flights
    if not prices["is_operations"] or (network.shortfall_costs < 0).any():
        return None
    unflown = flights["saving"] + prices["reissued_flight"] * (flights["issued_aircraft"] != NONE)
    imposed = flights["delay_rate"] * (flights["departure"] - flights["due"])
    savings = np.maximum(unflown - imposed, 0) * is_optional(network)
    directs = np.flatnonzero(flights["is_direct"] & (flights["status"] == OPEN))
    skips = (unflown - imposed)[directs] - savings[flights["rivals"][directs, :2]].sum(axis=1)
    refunds = np.minimum(network.groups["loss"], 0) @ network.groups["passengers"]
    return float(prices["grounded_cost"] - savings.sum() - np.maximum(skips, 0).sum() + refunds)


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
    curves = np.where(is_as_booked(network, bookings), groups["as_booked"], groups["rerouted"])
    return delay_costs(network, curves, late)


def delay_costs(network: Network, curves: ArrayLike, minutes: ArrayLike) -> NDArray[np.float64]:
    """What one passenger costs on each of these curves, who is so late."""
    rows, late = network.curves[np.asarray(curves)], np.asarray(minutes)
    pieces = rows[np.arange(len(rows)), (rows["start"] <= late[:, None]).sum(axis=1) - 1]
    return np.asarray(pieces["cost"] + pieces["rate"] * (late - pieces["start"]), np.float64)


def usual_loss(network: Network) -> float:
    """What a lost passenger costs, as a unit for the methods' constants."""
    losses = network.groups["loss"]
    return max(1.0, float(np.median(losses))) if len(losses) else 1.0


def usual_cancellation(network: Network) -> float:
    """What a cancellation costs at the least, with the re-booking of its passengers."""
    flights, groups = network.flights[is_optional(network)], network.groups
    if not len(flights):
        return 0.0
    on_board = groups["passengers"] @ groups["legs"] / len(flights)
    return float(np.median(flights["saving"]) + on_board * network.prices["rebooking"][0])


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
    tickets = np.append(network.flights["ticket"], 0)[np.minimum(numbers, len(network.flights))]
    rebookings = (rebookings + tickets) * ~is_planned.any(axis=1)
    return np.bincount(rows, costs * ~is_exempt + rebookings, len(bookings))
