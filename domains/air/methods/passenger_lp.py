"""The best bookings for fixed flights: a path LP by column generation, and then rounding.

The router prices paths with the seats' duals as tolls, and allows one leg more than in the search.
The master is solved by a kernel, since HiGHS is far slower when a hub closes.
"""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np
from numpy.typing import NDArray

from domains.air.engine.balancing import CABIN, FLOW, balance, with_tolls
from domains.air.engine.pricing import price_paths
from domains.air.engine.router import new_router
from domains.air.methods.planner import Planner
from domains.air.model.costs import path_costs, usual_loss
from domains.air.model.lookups import is_as_booked
from domains.air.model.network import CABINS, NONE
from domains.air.model.solution import BOOKING
from recovery.kernels.jit import Records

SWEEPS = 40
"""The sweeps of balancing between two rounds of pricing."""
PENALTY = 0.005
"""The penalty for one passenger too many, as a share of what a lost passenger usually costs."""
LEAST_GAIN = 0.05
"""The least gain of a new path, for each passenger. Tolls are not more exact."""
KEPT_PRICE = 1.3
"""An unused path is forgotten once it costs so many times its group's cheapest."""
MOST_LEGS = 4


class PassengerLp:
    """The path LP of a planner's flights. It starts from its bookings, and changes nothing."""

    def __init__(self, planner: Planner, threads: int = 1) -> None:
        self._network = network = planner.network
        schedule, plan = planner.schedule, planner.plan()
        self._penalty = PENALTY * usual_loss(network)
        self._routers = [new_router(network, MOST_LEGS) for _ in range(threads)]
        # With no seat free, the router pays every cabin's toll.
        self._schedule = schedule._replace(sales=schedule.sales.copy())
        self._schedule.sales["free"] = 0
        self._cabins = np.zeros(schedule.sales["free"].size, CABIN)
        self._cabins["excess"] = -schedule.sales["free"].ravel()
        self._cabins["multiplier"] = schedule.sales["tolls"].ravel() * (self._cabins["excess"] == 0)
        lost = np.zeros(len(network.groups), BOOKING)
        lost["group"], lost["passengers"] = np.arange(len(lost)), schedule.parties["lost"]
        lost["flights"] = lost["cabins"] = NONE
        is_kept = is_as_booked(network, plan.bookings) & network.rules["keeps_seats"]
        self._kept = plan.bookings[is_kept]
        """The bookings whose passengers may not lose their booked seats to others."""
        paths = np.concatenate([plan.bookings[~is_kept], lost], dtype=BOOKING)
        self._hold(paths, _flows(paths, path_costs(network, plan.flights, paths)))

    @property
    def tolls(self) -> NDArray[np.float64]:
        """By flight and cabin: what one more seat would save."""
        tolls = self._cabins["multiplier"] + self._penalty * self._cabins["excess"]
        return np.asarray(np.maximum(tolls, 0).reshape(-1, CABINS))

    def solve(self, rounds: int, has_time: Callable[[], bool]) -> None:
        for _ in range(rounds):
            if has_time():
                self._generate_columns()
                balance(self._flows, self._starts, self._cabins, self._penalty, SWEEPS)

    def bookings(self) -> Records:
        return np.concatenate(
            [self._kept, _rounded(self.paths, self._flows["passengers"])], dtype=BOOKING
        )

    def _generate_columns(self) -> None:
        prices = np.zeros(len(self._flows))
        with_tolls(self._flows, self._cabins, self._penalty, prices)
        cheapest = np.minimum.reduceat(prices, self._starts[:-1])
        has_passengers = np.add.reduceat(self._flows["passengers"], self._starts[:-1]) > 0
        self._schedule.sales["tolls"] = self.tolls
        with ThreadPoolExecutor(threads := len(self._routers)) as pool:
            shares = pool.map(
                partial(self._price, (cheapest - LEAST_GAIN) * has_passengers), range(threads)
            )
            paths, flows = zip(*shares, strict=True)
        is_kept = (self._flows["passengers"] > 0) | (self.paths["legs"] == 0)
        is_kept |= prices <= KEPT_PRICE * cheapest[self.paths["group"]] + 10 * self._penalty
        self._hold(
            np.concatenate([self.paths[is_kept], *paths], dtype=BOOKING),
            np.concatenate([self._flows[is_kept], *flows], dtype=FLOW),
        )

    def _price(self, bounds: NDArray[np.float64], thread: int) -> tuple[Records, Records]:
        """New paths and their flows, for one thread's share of the groups."""
        is_own = np.arange(len(bounds)) % len(self._routers) == thread
        # The router counts its work, so each thread needs its own totals.
        schedule = self._schedule._replace(totals=self._schedule.totals.copy())
        paths, costs = np.zeros(len(bounds), BOOKING), np.zeros(len(bounds))
        state = self._network, schedule, self._routers[thread]
        count = price_paths(*state, np.where(is_own, bounds, 0), paths, costs)
        return paths[:count], _flows(paths[:count], costs[:count])

    def _hold(self, paths: Records, flows: Records) -> None:
        order = np.argsort(paths["group"], kind="stable")
        self.paths, self._flows = paths[order], flows[order]
        self._starts = np.searchsorted(
            self.paths["group"], np.arange(len(self._network.groups) + 1)
        )


def _rounded(paths: Records, flows: NDArray[np.float64]) -> Records:
    """Bookings for the whole passengers, and then for each fraction, the greatest first.

    They are too many, and should be made in this order for as long as there are seats.
    """
    whole, single = paths.copy(), paths.copy()
    whole["passengers"], single["passengers"] = np.floor(flows + 0.1), 1
    fractions = flows - whole["passengers"]
    order = np.argsort(-fractions, kind="stable")[: np.count_nonzero(fractions > 0.01)]
    bookings = np.concatenate([whole, single[order]], dtype=BOOKING)
    return bookings[(bookings["passengers"] > 0) & (bookings["legs"] > 0)]


def _flows(paths: Records, costs: NDArray[np.float64]) -> Records:
    flows = np.zeros(len(paths), FLOW)
    flows["passengers"], flows["cost"], flows["legs"] = paths["passengers"], costs, paths["legs"]
    flows["cabins"] = paths["flights"] * CABINS + paths["cabins"]
    return flows
