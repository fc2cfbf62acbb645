"""The cost of a plan, for methods that work in plain Python."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from domains.air.model.network import NONE, PAST, SHUTTLE, Network
from domains.air.model.plan import Plan
from recovery.plan.costs import CostCurve, Piece


def delay_curve(group: Any) -> CostCurve:
    """For one passenger, over the time of arrival."""
    steps = zip(group["step_starts"].tolist(), group["steps"].tolist(), strict=True)
    pieces = (Piece(0, float(group["delay_rate"])), *(Piece(at, 0, step) for at, step in steps))
    return CostCurve(pieces).against(int(group["due"]))


def downgrade_cost(network: Network, group: Any, flight: int, cabin: int, kind: int) -> float:
    if ((group["flights"] == flight) & (group["exempt_cabins"] == cabin)).any():
        return 0.0
    return float(network.downgrades[group["cabin"], cabin, kind])


def position_cost(network: Network, end_airports: Sequence[int]) -> float:
    lacking = network.wanted.copy()
    np.subtract.at(lacking, (np.array(end_airports)[:, None], network.aircraft["classes"]), 1)
    return float(np.maximum(lacking, 0).sum(axis=0) @ network.shortfall_costs)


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
