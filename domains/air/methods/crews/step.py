"""The crew step: the best rosters for fixed flights, by column generation and dives.

The duals are held in boxes, which grow while they are pressed. The bound holds only for these
flights, so it is not the plan's. The duals do not steer the search, which prices crews exactly.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np
from numpy.typing import NDArray

from domains.air.engine.crew_pricing import COLUMN, price_columns
from domains.air.engine.crews.router import new_crew_router
from domains.air.methods.crews.covering import Column, Covering
from domains.air.methods.planner import Planner
from domains.air.model.costs import usual_cancellation
from domains.air.model.network import NONE, PAST, Network
from domains.air.model.solution import CREW_LEG
from recovery.arrays import Floats
from recovery.kernels.jit import Records

LABELS = 200_000
LEAST_GAIN = 0.01
VACANCY_FACTOR = 4
"""A vacancy's price in cancellations: one flight takes others with it."""
MOST_COLUMNS = 50
SETTLED = 0.2
"""The boxes grow once the new columns would gain less than this share of the cost."""
FULL_ROUNDS = 4
"""Every so many rounds all crews are priced. In between, only those that had a column."""
DIVING_ROUNDS = 3
DIVES, CLOSE_ENOUGH = 4, 0.002


def vacancy_price(network: Network) -> float:
    """What it is taken to cost in the end if a flight is left without a crew."""
    return VACANCY_FACTOR * max(1.0, usual_cancellation(network))


class CrewStep:
    """The best rosters for a planner's flights. It starts from its own, and changes nothing."""

    def __init__(self, planner: Planner, vacancy_price: float, threads: int = 1) -> None:
        self._planner, rosters, flights = planner, planner.rosters, planner.schedule.flights
        ahead = np.flatnonzero((flights["aircraft"] != NONE) & (flights["status"] != PAST))
        self._flights = ahead[np.argsort(flights["departure"][ahead], kind="stable")]
        tally, sizes = (
            rosters.tally.copy(),
            (len(flights), len(rosters.marks), rosters.legs.shape[1]),
        )
        tally["fault_price"] = vacancy_price
        self._copies = [
            rosters._replace(
                tally=tally, steps=rosters.steps.copy(), router=new_crew_router(*sizes, LABELS)
            )
            for _ in range(threads)
        ]
        self.covering = Covering(planner, vacancy_price)
        self.bound = -math.inf
        """A lower bound on the cost of any rosters for these flights, with vacancies and tolls."""
        self._free = np.arange(len(rosters.members))
        """The crews that the dive has not settled."""
        lengths = rosters.members["length"].tolist()
        self.best = [
            (n, tuple(rosters.legs[n, :length].tolist())) for n, length in enumerate(lengths)
        ]
        self._add([*self.best, *self._usual_columns()])

    @property
    def cost(self) -> float:
        return self.covering.cost_of(self.best)

    def solve(self, rounds: int, seconds: Callable[[], float]) -> None:
        """Improves `best` in the time that `seconds` has left. The relaxation gets up to half."""
        kept = seconds() / 2 if seconds() < math.inf else 0
        if not self._generate(rounds, lambda: seconds() - kept, is_root=True):
            return
        relaxed, split = self.covering.cost, self.covering.split_columns()
        if not split:
            self._keep_if_cheaper(self.covering.chosen())
        for first in split[:DIVES]:
            if self.cost > (1 + CLOSE_ENOUGH) * relaxed and seconds() > 0:
                self._dive(seconds, first)
        if self.cost > (1 + CLOSE_ENOUGH) * relaxed + 1 and seconds() > 0:
            self._keep_if_cheaper(self.covering.best_whole(self.best, seconds()) or self.best)

    def legs(self) -> Records:
        legs = [(crew, leg >> 1, leg & 1) for crew, own in self.best for leg in own]
        return np.array(legs, CREW_LEG)

    def _usual_columns(self) -> Iterable[Column]:
        """The columns that the router overprices: as rostered, as told, and with no legs."""
        tables = self._planner.rosters.tables
        rostered = 2 * tables.rostered["flight"] + tables.rostered["is_deadhead"]
        for crew in tables.crews:
            for legs in rostered[slice(*crew["rostered"])], tables.legs[slice(*crew["told"])]:
                yield int(crew["number"]), tuple(legs.tolist())
            yield int(crew["number"]), ()

    def _add(self, given: Sequence[Column]) -> None:
        columns, legs = self._blank([crew for crew, _ in given])
        for place, (_, own) in enumerate(given):
            columns["length"][place], legs[place, : len(own)] = len(own), own
        state = self._planner.network, self._planner.schedule, self._copies[0]
        price_columns(*state, self._flights[:0], np.zeros((0, 0)), columns, legs)
        self.covering.add(columns, legs)

    def _generate(
        self, rounds: int, seconds: Callable[[], float], *, is_root: bool = False
    ) -> bool:
        """Adds columns until none gains. Says whether the relaxation has a solution."""
        covering, active = self.covering, self._free
        for count in range(rounds):
            if seconds() <= 0 or not covering.solve(seconds()):
                break
            crews = self._free if count % FULL_ROUNDS == 0 or not len(active) else active
            duals, prizes = covering.duals()
            columns, legs = self._price(crews, duals - LEAST_GAIN, prizes)
            active, is_full = columns["crew"][columns["length"] != NONE], crews is self._free
            if is_root and is_full:
                self.bound = max(self.bound, covering.bound(prizes, columns["value"]))
            gains = duals[columns["crew"]] - columns["value"]
            best = np.argsort(-gains, kind="stable")[:MOST_COLUMNS]
            is_settled = (gains - 2 * LEAST_GAIN).sum() < SETTLED * covering.cost
            has_widened = is_settled and covering.widen()
            if not covering.add(columns[best], legs[best]) and not has_widened:
                if is_full:
                    return True
                active = active[:0]
        return covering.solve(max(seconds(), 0) + 1)

    def _price(
        self, crews: NDArray[np.int64], cutoffs: Floats, prizes: Floats
    ) -> tuple[Records, NDArray[np.int32]]:
        with ThreadPoolExecutor(threads := len(self._copies)) as pool:
            shares = pool.map(partial(self._price_share, crews, cutoffs, prizes), range(threads))
            columns, legs = zip(*shares, strict=True)
        found = np.concatenate(columns, dtype=COLUMN)
        order = np.argsort(found["crew"])
        return found[order], np.concatenate(legs)[order]

    def _price_share(
        self, crews: NDArray[np.int64], cutoffs: Floats, prizes: Floats, thread: int
    ) -> tuple[Records, NDArray[np.int32]]:
        columns, legs = self._blank(crews[thread :: len(self._copies)].tolist())
        columns["value"] = cutoffs[columns["crew"]]
        state = self._planner.network, self._planner.schedule, self._copies[thread]
        price_columns(*state, self._flights, prizes, columns, legs)
        return columns, legs

    def _blank(self, crews: Sequence[int]) -> tuple[Records, NDArray[np.int32]]:
        columns = np.zeros(len(crews), COLUMN)
        columns["crew"], columns["length"] = crews, NONE
        return columns, np.zeros((len(crews), self._planner.rosters.legs.shape[1]), np.int32)

    def _dive(self, seconds: Callable[[], float], first: int) -> None:
        """Takes a column, and then the one with the greatest share, until all are whole."""
        covering, everyone, taken = self.covering, self._free, [first]
        while True:
            covering.take(taken)
            self._free = np.setdiff1d(everyone, [covering.columns[n][0] for n in taken])
            is_solved = self._generate(DIVING_ROUNDS, seconds)
            if not is_solved or seconds() <= 0 or covering.cost > self.cost - LEAST_GAIN:
                break
            if len(split := covering.split_columns()):
                taken.append(split[0])
            elif not covering.widen():
                self._keep_if_cheaper(covering.chosen())
                break
        covering.take([])
        self._free = everyone

    def _keep_if_cheaper(self, columns: list[Column]) -> None:
        self.best = min(self.best, columns, key=self.covering.cost_of)
