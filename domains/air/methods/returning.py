"""After a search from an issued plan: whoever was re-booked for nothing gets their seat back."""

import numpy as np
from numpy.typing import NDArray

from domains.air.methods.first_plan import TIE_BREAK, Start, original_plan
from domains.air.model.costs import fares
from domains.air.model.network import Network
from domains.air.model.plan import BOOKING, Plan

ROUNDS = 6


def return_passengers(start: Start) -> None:
    """A group that would be worse off for it keeps its new seats, and chooses first."""
    run, network = start.run, start.network
    if start.instance.issued is None or not run.iterations:
        return
    best: Plan = run.best
    issued, costs = original_plan(network).bookings, _group_costs(network, best)
    stays = np.zeros(len(network.groups), np.bool_)
    for _ in range(ROUNDS):
        first = best.bookings[stays[best.bookings["group"]]]
        wishes = first, issued[~stays[issued["group"]]], best.bookings
        bookings = np.concatenate(wishes, dtype=BOOKING)
        plan = start.planner_of(best._replace(bookings=bookings), start.dice).plan()
        is_worse = _group_costs(network, plan) > costs + TIE_BREAK
        if not is_worse.any():
            run.offer(plan, run.estimate - TIE_BREAK)
            return
        stays |= is_worse


def _group_costs(network: Network, plan: Plan) -> NDArray[np.float64]:
    groups, bookings = network.groups, plan.bookings
    savings = groups["loss"][bookings["group"]] - fares(network, plan.flights, bookings)
    saved = np.bincount(bookings["group"], savings * bookings["passengers"], len(groups))
    return np.asarray(groups["loss"] * groups["passengers"] - saved)
