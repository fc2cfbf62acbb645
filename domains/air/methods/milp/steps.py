"""A passenger's cost of delay as the model has it: a price for each minute, and steps."""

from typing import Any, NamedTuple

import numpy as np

from domains.air.model.network import NEVER, Network


class Step(NamedTuple):
    """From a delay of `start` minutes on, a passenger costs `amount` more."""

    start: int
    amount: float
    is_rerouted: bool | None = None
    """Whether it is owed only on other flights than those booked, or only on those. None: both."""


def delay_rate(network: Network, group: Any) -> float:
    """Passengers' rights add only steps, so it is the same all along both of a group's curves."""
    return float(network.curves["rate"][group["rerouted"], 0])


def steps_of(network: Network, as_booked: int, rerouted: int) -> list[Step]:
    """The steps of two curves. What both have is one step, whichever way the party takes."""
    own, other, steps = _jumps(network, as_booked), _jumps(network, rerouted), []
    for start in sorted({*own, *other}):
        shared = min(own.get(start, 0), other.get(start, 0))
        steps.append(Step(start, shared))
        steps.append(Step(start, own.get(start, 0) - shared, is_rerouted=False))
        steps.append(Step(start, other.get(start, 0) - shared, is_rerouted=True))
    return [step for step in steps if step.amount > 0]


def _jumps(network: Network, curve: int) -> dict[int, float]:
    """The jumps of a curve, by the delay at which each is made."""
    pieces = network.curves[curve][network.curves["start"][curve] < NEVER]
    jumps = np.diff(pieces["cost"] - pieces["rate"] * pieces["start"], prepend=0).round(6)
    return dict(zip(pieces["start"].tolist(), jumps.tolist(), strict=True))
