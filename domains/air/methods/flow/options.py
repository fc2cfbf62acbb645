"""What a flow chooses from: each flight's times, with their costs and the slots that they use."""

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from domains.air.methods.flow.costs import model_costs, time_costs
from domains.air.methods.flow.starts import kept_and_starts
from domains.air.model.airports import slots_of
from domains.air.model.network import OPEN, Network
from domains.air.model.pins import limits_of
from domains.air.model.solution import PLAN_FLIGHT, Solution
from recovery.kernels.jit import Records

STEP_MINUTES = 5
MOST_CELLS = 10**6
"""The most cells of a flow. With more, the steps of time get longer."""


class Options:
    """The flow's choices. A *cell* is a flight at one of its times, with a row for each flight."""

    def __init__(self, network: Network, plan: Solution) -> None:
        """The plan is valid."""
        self.network, flights, limits = network, network.flights, limits_of(network)
        self.kept, self.starts = kept_and_starts(network, plan)
        self.slots = network.slots - self._slot_use(plan.flights[self.kept]).sum(axis=0)
        stands = np.arange(len(network.stands))
        self.stand_airports = np.searchsorted(network.airports["end_stand"], stands, "right")
        is_open, earliest = self._is_open(), limits["earliest"]
        latest = np.minimum(limits["latest"], network.rules["end"] - flights["duration"])
        self.times = _times(np.maximum(flights["departure"], earliest), earliest, latest, is_open)
        self.slot_use = self._slot_use(self._cells())
        is_allowed = (earliest[:, None] <= self.times) & (self.times <= latest[:, None])
        is_allowed &= (self.slot_use @ (self.slots <= 0) == 0).reshape(self.times.shape)
        costs = time_costs(network, plan, self.times)
        self.costs = np.where(is_allowed & is_open[:, None], costs, np.inf)
        self.model_costs = model_costs(network)

    def _is_open(self) -> NDArray[np.bool_]:
        """By flight: whether the flow decides it. A kept one rules out those tied to it."""
        flights = self.network.flights
        tied = np.column_stack([np.arange(len(flights)), flights["leg_after"], flights["rivals"]])
        is_free = (flights["status"] == OPEN) & ~flights["is_extra"]
        return np.asarray(is_free & ~np.isin(tied, self.kept).any(axis=1))

    def _cells(self) -> Records:
        cells = np.zeros(self.times.size, PLAN_FLIGHT)
        for name in "origin", "destination", "duration":
            cells[name] = self.network.flights[name].repeat(self.times.shape[1])
        cells["departure"] = self.times.ravel()
        return cells

    def _slot_use(self, flights: Records) -> csr_array:
        """By flight and slot."""
        places, slots = slots_of(self.network.airports, self.network.limits, flights)
        shape = len(flights), len(self.network.slots)
        return csr_array((np.ones(len(places)), (places, slots)), shape)


def _times(
    usual: NDArray[np.int32],
    earliest: NDArray[np.int32],
    latest: NDArray[np.int32],
    is_open: NDArray[np.bool_],
) -> NDArray[np.int32]:
    """Steps around each flight's usual time."""
    before = (usual - earliest)[is_open].max(initial=0)
    after = (latest - usual)[is_open].max(initial=0)
    step = STEP_MINUTES * (1 + len(usual) * (before + after) // (STEP_MINUTES * MOST_CELLS))
    steps = np.arange(-(before // step), after // step + 1)
    return np.asarray(usual[:, None] + step * steps, np.int32)
