"""From the passengers' routes to prices for each call, which a search can weigh one by one.

They are estimates: what one train's lateness or loss costs if all others run as they do.
"""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from domains.rail.methods.passengers.network import NO_CALL, PassengerNetwork, Routed
from domains.rail.problem.entity import NEVER
from domains.rail.problem.prices import Prices
from recovery.arrays import Integers
from recovery.plan.costs import CostCurve, Piece

ALLOWANCES = 60 * np.array([0, 2, 5, 10, 15, 20, 30, 40, 50, 60, 75, 90, 120, 180])
"""The delays from which a passenger begins to lose are rounded down to these."""
CHANGING_SHARE = 0.5
"""The weight of a passenger who changes. The next train is weighed for them as well."""
FURTHER_WAIT = 600
"""The seconds added to the wait for the next train, which in a disruption is in doubt too."""
QUEUE_FACTOR = 8
"""Multiplies a train's passengers' wait for room: it moves up those behind them too."""


class Weights(NamedTuple):
    """What each planned stop is worth to passengers, by its place in the network."""

    alighting: NDArray[np.float64]
    """By stop and allowance: the passengers who lose each further second of lateness."""
    cutting: NDArray[np.float64]
    skipping: NDArray[np.float64]
    """The seconds that are lost if the train does not get there, and if it passes."""

    def blended(self, other: "Weights", share: float) -> "Weights":
        """The weights that are moved towards the other's by a share."""
        return Weights(*(a + share * (b - a) for a, b in zip(self, other, strict=True)))


def weights_of(
    network: PassengerNetwork, routed: Routed, soonest: Integers, queueing: Integers | None = None
) -> Weights:
    """The weights that follow from one routing.

    `soonest` has each passenger's soonest arrival, and `queueing` the least that each loses
    without their train.
    """
    hops, count = routed.hops, len(network.calls)
    rides = routed.rides[hops["end_call"][routed.rides["last"]] != NO_CALL]
    rides = rides[soonest[rides["passenger"]] < NEVER]
    passenger, first, last, onward = (
        rides[key] for key in ("passenger", "first", "last", "onward")
    )
    call, changes = hops["end_call"][last], onward < len(hops) - 1
    changing = np.array(list(network.travel.change_times.values()))[hops["end"][last]]
    latest = np.where(changes, hops["departure"][onward] - changing, soonest[passenger])
    planned = np.array([own.start.planned for own in network.calls])
    allowance = np.searchsorted(ALLOWANCES[1:], latest - planned[call], "right")
    shares = np.where(changes, CHANGING_SHARE, 1)
    alighting = np.bincount(call * len(ALLOWANCES) + allowance, shares, count * len(ALLOWANCES))
    regret = regrets(network, routed, passenger, first, soonest)
    regret = regret if queueing is None else np.maximum(regret, queueing[passenger])
    regret += FURTHER_WAIT * (regret > 0)
    at_ends = np.bincount(call, regret, count)
    return Weights(
        alighting.reshape(count, len(ALLOWANCES)).astype(float),
        at_ends + np.bincount(hops["end_call"][first], regret, count).astype(float),
        at_ends + np.bincount(hops["start_call"][first], regret, count).astype(float),
    )


def queueing_in(network: PassengerNetwork, routed: Routed, soonest: Integers) -> Integers:
    """What each passenger's published train is worth for its room, where there is a queue."""
    unhindered = np.maximum(routed.unhindered, soonest)
    lost: Integers = np.clip(routed.arrival - unhindered, 0, network.travel.stranded_after)
    return QUEUE_FACTOR * lost


def regrets(
    network: PassengerNetwork, routed: Routed, passenger: Integers, hop: Integers, soonest: Integers
) -> Integers:
    """How much later each of these passengers would arrive if they missed that hop."""
    arrivals, goal = routed.waiting["arrival"], network.passengers["goal"][passenger]
    with_it = np.maximum(arrivals[hop, goal], soonest[passenger])
    without = arrivals[routed.hops["later"][hop], goal]
    lost: Integers = np.clip(without - with_it, 0, network.travel.stranded_after)
    return lost


def weighed(prices: Prices, network: PassengerNetwork, weights: Weights) -> Prices:
    """The prices with the weights added, for a search to use."""
    second, keys = network.travel.minute / 60, [call.key for call in network.calls]

    def by_call(seconds: NDArray[np.float64]) -> dict[object, float]:
        return dict(zip(keys, (second * seconds).round().tolist(), strict=True))

    service = prices.service and prices.service._replace(
        weights=by_call(weights.cutting), skip_weights=by_call(weights.skipping)
    )
    return prices._replace(weights=_Curves(keys, second * weights.alighting), service=service)


class _Curves(Mapping[object, CostCurve]):
    """Each call's cost curve, made when asked for: a search seldom reaches the whole day."""

    def __init__(self, keys: list[object], rates: NDArray[np.float64]) -> None:
        self._rates, self._made = rates.round(3), dict[object, CostCurve]()
        self._places = {keys[n]: n for n in np.flatnonzero(self._rates.any(axis=1)).tolist()}

    def __getitem__(self, key: object) -> CostCurve:
        if key not in self._made:
            pairs = zip(ALLOWANCES.tolist(), self._rates[self._places[key]].tolist(), strict=True)
            self._made[key] = CostCurve(tuple(Piece(start, rate) for start, rate in pairs if rate))
        return self._made[key]

    def __iter__(self) -> Iterator[object]:
        return iter(self._places)

    def __len__(self) -> int:
        return len(self._places)
