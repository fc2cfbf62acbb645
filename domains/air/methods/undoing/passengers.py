"""Passengers who hold each other's seats, to nobody's gain, get their own back."""

import numpy as np
from numpy.typing import NDArray

from domains.air.methods.first_plan import TIE_BREAK
from domains.air.methods.planner import Planner
from domains.air.model.costs import path_costs
from domains.air.model.network import Network
from domains.air.model.solution import BOOKING, Solution
from recovery.kernels.jit import Records

ROUNDS = 6


def with_seats_returned(planner: Planner, booked: Records) -> Planner:
    """A group that would be worse off on its booked legs keeps its new seats, and chooses first."""
    network, given = planner.network, planner.plan()
    costs = _group_costs(network, given)
    stays = np.zeros(len(network.groups), np.bool_)
    for _ in range(ROUNDS):
        first = given.bookings[stays[given.bookings["group"]]]
        wishes = first, booked[~stays[booked["group"]]], given.bookings
        returned = planner.rebooked(np.concatenate(wishes, dtype=BOOKING))
        is_worse = _group_costs(network, returned.plan()) > costs + TIE_BREAK
        if not is_worse.any():
            return returned
        stays |= is_worse
    return planner


def _group_costs(network: Network, plan: Solution) -> NDArray[np.float64]:
    groups, bookings = network.groups, plan.bookings
    savings = groups["loss"][bookings["group"]] - path_costs(network, plan.flights, bookings)
    saved = np.bincount(bookings["group"], savings * bookings["passengers"], len(groups))
    return np.asarray(groups["loss"] * groups["passengers"] - saved)
