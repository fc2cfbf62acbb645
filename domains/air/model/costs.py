"""The cost of a plan, for methods that work in plain Python."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from domains.air.model.network import NONE, PAST, SHUTTLE, Network
from domains.air.model.plan import Plan
from recovery.kernels.jit import Records


def downgrade_cost(network: Network, group: Any, flight: int, cabin: int, kind: int) -> float:
    if ((group["flights"] == flight) & (group["exempt_cabins"] == cabin)).any():
        return 0.0
    return float(network.downgrades[group["cabin"], cabin, kind])


def fares(network: Network, flights: Records, bookings: Records) -> NDArray[np.float64]:
    """What one passenger of each booking costs. One without legs is lost."""
    costs: NDArray[np.float64] = network.groups["loss"][bookings["group"]]
    travels = bookings["legs"] > 0
    costs[travels] = _delay_costs(network, flights, bookings[travels])
    costs[travels] += _downgrade_costs(network, flights, bookings[travels])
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


def rotations(network: Network, plan: Plan) -> list[list[int]]:
    """For each aircraft, the flights that it has yet to fly, in order."""
    is_flown = plan.flights["aircraft"] != NONE
    is_flown[: len(network.flights)] &= ~np.isin(network.flights["status"], (PAST, SHUTTLE))
    flown = np.flatnonzero(is_flown)
    flown = flown[np.argsort(plan.flights["departure"][flown], kind="stable")]
    found: list[list[int]] = [[] for _ in network.aircraft]
    for flight, aircraft in zip(flown.tolist(), plan.flights["aircraft"][flown], strict=True):
        found[aircraft].append(flight)
    return found


def _downgrade_costs(network: Network, flights: Records, bookings: Records) -> Any:
    groups = network.groups[bookings["group"]]
    rows, legs = np.nonzero(bookings["flights"] != NONE)
    numbers, cabins = bookings["flights"][rows, legs], bookings["cabins"][rows, legs]
    is_planned = groups["flights"][rows] == numbers[:, None]
    is_exempt = (is_planned & (groups["exempt_cabins"][rows] == cabins[:, None])).any(axis=1)
    kinds = network.kinds[flights["origin"][numbers], flights["destination"][numbers]]
    costs = network.downgrades[groups["cabin"][rows], cabins, kinds]
    return np.bincount(rows, costs * ~is_exempt, len(bookings))
