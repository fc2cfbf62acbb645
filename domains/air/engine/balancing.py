"""The passenger LP over given paths, by the method of multipliers.

A cabin's toll is its multiplier plus a penalty for each passenger too many. In a sweep, each group
moves passengers from its dearest path to its cheapest until the two cost the same, and then the
multipliers follow the tolls. At rest, the flows are optimal and the tolls are the seats' duals.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from domains.air.model.network import LEGS
from recovery.kernels.jit import Records, entry, inline, record

MULTIPLIER_STEP = 0.5

FLOW = record(passengers=np.float64, cost=np.float64, legs=np.int32, cabins=LEGS)
"""The passengers on one path. Its `cabins` are rows of the table of CABIN records."""
CABIN = record(multiplier=np.float64, excess=np.float64)


@entry
def balance(
    flows: Records, starts: NDArray[np.int64], cabins: Records, penalty: float, sweeps: int
) -> None:
    """The flows come by group, and `starts` says where each group's begin."""
    for _ in range(sweeps):
        for group in range(len(starts) - 1):
            if starts[group + 1] - starts[group] > 1:
                _level(flows[starts[group] : starts[group + 1]], cabins, penalty)
        for cabin in cabins:
            cabin.multiplier = _toll(cabin, MULTIPLIER_STEP * penalty)


@entry
def with_tolls(
    flows: Records, cabins: Records, penalty: float, prices: NDArray[np.float64]
) -> None:
    for number, flow in enumerate(flows):
        prices[number] = _price(flow, cabins, penalty)


@inline
def _toll(cabin: Any, penalty: float) -> float:
    return float(max(0.0, cabin.multiplier + penalty * cabin.excess))


@inline
def _price(flow: Any, cabins: Records, penalty: float) -> float:
    price: float = flow.cost
    for leg in range(flow.legs):
        price += _toll(cabins[flow.cabins[leg]], penalty)
    return price


@inline
def _level(flows: Records, cabins: Records, penalty: float) -> None:
    cheapest, least, dearest, most = 0, math.inf, 0, -math.inf
    for number, flow in enumerate(flows):
        price = _price(flow, cabins, penalty)
        if price < least:
            cheapest, least = number, price
        if price > most and flow.passengers > 0:
            dearest, most = number, price
    if most > least:
        source, target = flows[dearest], flows[cheapest]
        slope = penalty * _tolls_at_stake(source, target, cabins, penalty)
        moved = min(source.passengers, (most - least) / slope)
        _add(source, cabins, -moved)
        _add(target, cabins, moved)


@inline
def _tolls_at_stake(source: Any, target: Any, cabins: Records, penalty: float) -> int:
    """How many a move of passengers may change: not of a shared cabin, nor one that stays free."""
    count: int = target.legs
    for cabin in source.cabins[: source.legs]:
        is_shared = False
        for other in target.cabins[: target.legs]:
            is_shared |= other == cabin
        count += -1 if is_shared else _toll(cabins[cabin], penalty) > 0
    return count


@inline
def _add(flow: Any, cabins: Records, passengers: float) -> None:
    flow.passengers += passengers
    for leg in range(flow.legs):
        cabins[flow.cabins[leg]].excess += passengers
