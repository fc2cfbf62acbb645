"""Large neighbourhoods of a solution, as assumptions for the solver."""

from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from domains.rail.methods.neighbours import NEAR_SECONDS, uses_in_order
from domains.rail.methods.proving.encoding import Encoding, Solution
from domains.rail.model.graph import NONE, TICK_BITS
from domains.rail.proof.constraints import joined, lower_bounds, upper_bounds
from recovery.arrays import Integers, Mask
from recovery.kernels.jit import Records

MOVING_UP_SECONDS = 600
"""How much earlier an event after a period may become."""


class Neighbourhoods:
    """The parts of one solution that can be planned again, each around a given train."""

    def __init__(self, encoding: Encoding, solution: Solution) -> None:
        self._encoding, self.solution = encoding, solution
        self.excess = excess = solution.costs - encoding.problem.alone
        """What each train costs more than it would alone."""
        self.costly_trains = int(np.count_nonzero(excess > 0))
        self.usual_excess = float(np.median(excess[excess > 0])) if self.costly_trains else 1.0
        stamps = solution.plan[encoding.operations]
        is_taken = stamps != NONE
        self._seconds = stamps[is_taken] >> TICK_BITS
        self._routes, self._moments = encoding.taken[is_taken], encoding.starts[is_taken]
        operations = encoding.problem.graph.operations
        taken = encoding.operations[is_taken]
        self._trains = operations["train"][taken]
        self._is_on_line = operations["end_use"][taken] > operations["first_use"][taken]

    def costly_train(self, rng: np.random.Generator) -> int:
        """A train, drawn by the square root of its excess cost, lest one take every draw."""
        weights = np.sqrt(self.excess.clip(1e-18))
        return int(rng.choice(len(weights), p=weights / weights.sum()))

    def trains_near(self, seeds: Integers, count: int, rng: np.random.Generator) -> Mask:
        """`count` trains: the seeds, and others drawn by how closely they run to those."""
        ahead, behind, nearness = self._neighbours
        is_free = np.zeros(len(self.solution.costs), np.bool_)
        is_free[seeds] = True
        while (missing := min(count, len(is_free)) - (free := int(is_free.sum()))) > 0:
            ties = np.bincount(behind, nearness * is_free[ahead], len(is_free)) + 1e-15
            draws = np.where(is_free, np.inf, rng.exponential(size=len(ties)) / ties)
            is_free[np.argsort(draws)[: min(missing, 1 + free // 4)]] = True
        return is_free

    def of_trains(self, is_free: Mask) -> Records:
        """The assumptions that hold each train's cost, but for those that are free."""
        variables, costs = self._encoding.costs[~is_free], self.solution.costs[~is_free]
        return joined(lower_bounds(variables, costs), upper_bounds(variables, costs))

    def of_period(self, train: int, length: int, rng: np.random.Generator) -> Records:
        """The assumptions that free a period. The time before stays, and later moves up."""
        seconds, moments = self._seconds, self._moments
        own = seconds[(self._trains == train) & self._is_on_line]
        start = rng.choice(own if len(own) else seconds) - int(length * rng.random())
        is_before, is_after = seconds < start, seconds > start + length
        # A cost that may fall leaves room for all trains, which the solver would have to track.
        is_near = np.zeros(len(self.solution.costs), np.bool_)
        is_near[self._trains[~is_before & (seconds < start + 2 * length) & self._is_on_line]] = True
        return joined(
            lower_bounds(self._routes[is_before | is_after], 1),
            upper_bounds(moments[is_before | is_after], seconds[is_before | is_after]),
            lower_bounds(moments[is_before], seconds[is_before]),
            lower_bounds(moments[is_after], seconds[is_after] - MOVING_UP_SECONDS),
            lower_bounds(self._encoding.costs[~is_near], self.solution.costs[~is_near]),
        )

    @cached_property
    def _neighbours(self) -> tuple[Integers, Integers, NDArray[np.float64]]:
        """Each two trains that follow each other somewhere, both ways round, and how closely."""
        seconds = self.solution.plan >> TICK_BITS
        uses = uses_in_order(self._encoding.problem.graph, seconds)
        is_pair = uses["resource"][1:] == uses["resource"][:-1]
        ahead, behind = uses["train"][:-1][is_pair], uses["train"][1:][is_pair]
        taken, ends = np.flatnonzero(seconds != NONE), seconds.copy()
        ends[taken[:-1]] = seconds[taken[1:]]
        gaps = (seconds[uses["operation"][1:]] - ends[uses["operation"][:-1]])[is_pair]
        nearness = 1 / (NEAR_SECONDS + gaps.clip(0)) ** 2.0
        return np.append(ahead, behind), np.append(behind, ahead), np.tile(nearness, 2)
