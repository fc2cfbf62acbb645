"""The flights of several plans in one table, and the passengers' paths over them."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from domains.air.model.costs import delay_costs, fares
from domains.air.model.network import (
    CONNECTION_MINUTES,
    LONG_HAUL,
    MAX_DELAY,
    MAX_LEGS,
    MAX_LONG_HAUL_DELAY,
    NONE,
    PAST,
    Network,
)
from domains.air.model.plan import BOOKING, PLAN_FLIGHT, Plan
from recovery.kernels.jit import Records
from recovery.milp.arrays import Floats


class Versions:
    """A version is a flight at one time of departure. The first plan is the incumbent."""

    def __init__(self, network: Network, plans: Sequence[Plan]) -> None:
        self._network, self._plans = network, plans
        flown = [_flown(network, plan) for plan in plans]
        flights = np.concatenate([p.flights[rows] for p, rows in zip(plans, flown, strict=True)])
        where = flights["origin"], flights["destination"], flights["departure"]
        keys = np.column_stack([np.concatenate(flown), *where])
        keys, first, version = np.unique(keys, axis=0, return_index=True, return_inverse=True)
        self.flights: Records = flights[first].astype(PLAN_FLIGHT)
        self.planned = np.where(keys[:, 0] < len(network.flights), keys[:, 0], NONE)
        """The number of the planned flight, or NONE."""
        self._trips = np.unique(keys[:, :3], axis=0, return_inverse=True)[1]
        """Equal for the versions of one flight, which are next to each other."""
        self.of_plans = [np.full(len(plan.flights) + 1, NONE) for plan in plans]
        """By plan and flight. NONE stays NONE."""
        parts = np.split(version, np.cumsum([len(rows) for rows in flown]))
        for versions, rows, part in zip(self.of_plans, flown, parts, strict=False):
            versions[rows] = part

    def paths(self, is_offered: NDArray[np.bool_]) -> tuple[Records, Floats]:
        """Every plan's paths, at any offered times that connect, and what one passenger costs.

        Their `passengers` are the incumbent's.
        """
        paths, downgrades = self._booked_paths()
        for leg in range(MAX_LEGS):
            origins, paths = self._at_other_times(paths, leg)
            is_kept = self._connects(paths, leg, is_offered)
            paths, downgrades = paths[is_kept], downgrades[origins][is_kept]
        costs = downgrades + delay_costs(self._network, self.flights, paths)
        kept = _distinct(paths)
        kept = kept[~self._is_too_late(paths[kept])]
        return paths[kept], costs[kept]

    def _booked_paths(self) -> tuple[Records, Floats]:
        network, paths, downgrades = self._network, [], []
        for plan, versions in zip(self._plans, self.of_plans, strict=True):
            flights, bookings = plan.flights, plan.bookings.copy()
            delays = delay_costs(network, flights, bookings)
            downgrades.append(fares(network, flights, bookings) - delays)
            bookings["flights"] = versions[bookings["flights"]]
            bookings["passengers"] *= plan is self._plans[0]
            paths.append(bookings)
        found = np.concatenate(paths, dtype=BOOKING)
        kept = _distinct(found)
        return found[kept], np.concatenate(downgrades)[kept]

    def _at_other_times(self, paths: Records, leg: int) -> tuple[NDArray[np.int64], Records]:
        """Each path with each version of one leg, and where in `paths` it came from."""
        given = paths["flights"][:, leg]
        first = np.searchsorted(self._trips, self._trips[given])
        counts = np.where(given == NONE, 1, np.bincount(self._trips)[self._trips[given]])
        origins = np.repeat(np.arange(len(paths)), counts)
        steps = np.arange(len(origins)) - (np.cumsum(counts) - counts)[origins]
        paths = paths[origins]
        paths["flights"][:, leg] = np.where(given[origins] == NONE, NONE, first[origins] + steps)
        paths["passengers"] *= paths["flights"][:, leg] == given[origins]
        return origins, paths

    def _connects(
        self, paths: Records, leg: int, is_offered: NDArray[np.bool_]
    ) -> NDArray[np.bool_]:
        flights, ready = paths["flights"][:, leg], self._network.groups["ready"][paths["group"]]
        if leg > 0:
            feeders = self.flights[paths["flights"][:, leg - 1]]
            ready = feeders["departure"] + feeders["duration"] + CONNECTION_MINUTES
        is_caught = is_offered[flights] & (self.flights["departure"][flights] >= ready)
        return np.asarray(is_caught | (flights == NONE))

    def _is_too_late(self, paths: Records) -> NDArray[np.bool_]:
        groups, flights = self._network.groups[paths["group"]], self.flights
        is_long = self._network.kinds[flights["origin"], flights["destination"]] == LONG_HAUL
        has_long_haul = np.append(is_long, False)[paths["flights"]].any(axis=1)
        last = flights[paths["flights"][np.arange(len(paths)), paths["legs"] - 1]]
        late = last["departure"] + last["duration"] - groups["due"]
        most = np.where(has_long_haul, MAX_LONG_HAUL_DELAY, MAX_DELAY)
        return np.asarray(groups["has_max_delay"] & (late > most))


def _flown(network: Network, plan: Plan) -> NDArray[np.int64]:
    is_flown = plan.flights["aircraft"] != NONE
    is_flown[: len(network.flights)] &= network.flights["status"] != PAST
    return np.flatnonzero(is_flown)


def _distinct(paths: Records) -> NDArray[np.int64]:
    """The places of one of each path: the one with most passengers."""
    keys = np.column_stack([paths["group"], paths["flights"], paths["cabins"]])
    order = np.lexsort((-paths["passengers"], *keys.T))
    is_first = np.ones(len(order), np.bool_)
    is_first[1:] = (np.diff(keys[order], axis=0) != 0).any(axis=1)
    return order[is_first]
