"""The two ways to change the order of the trains."""

from collections import deque
from collections.abc import Sequence
from typing import Protocol

import numpy as np

from domains.rail.methods.first_plan import Start
from domains.rail.methods.greedy.construction import GreedySolution
from domains.rail.methods.neighbours import costly_train_and_blockers

MOST_SWAPS = 5
TENURE = 7
ATTEMPTS = 20
RESTART_AFTER = 10
"""The failed moves after which the tabu search goes on from its best order."""


class Shaking(Protocol):
    """A way to change the order of the trains."""

    def next_order(
        self, last: GreedySolution, best: GreedySolution
    ) -> tuple[Sequence[int], GreedySolution]:
        """The next order to try, and the solution whose order it was made from."""


class PairSampler:
    """Draws a train that costs more than it would alone, and one that runs just ahead of it."""

    def __init__(self, start: Start, rng: np.random.Generator) -> None:
        self._graph, self._rng = start.graph, rng
        self._alone = start.alone

    def draw(self, solution: GreedySolution, order: Sequence[int]) -> list[int]:
        """The places in `order` of two such trains, the earlier first."""
        rng, excess = self._rng, np.nan_to_num(solution.costs - self._alone, nan=0, posinf=1e18)
        costly, *ahead = costly_train_and_blockers(
            self._graph, solution.plan, np.sqrt(excess.clip(0)), rng
        ).tolist()
        earlier = order[: order.index(costly)] or order
        ahead = [train for train in ahead if train in earlier]
        other = rng.choice(ahead if ahead and rng.random() < 0.8 else earlier)
        return sorted([order.index(costly), order.index(other)])


class Rvns:
    """Reduced variable neighbourhood search: k swaps in the best order, and more on failure."""

    def __init__(self, pairs: PairSampler) -> None:
        self._pairs, self._swaps = pairs, 0

    def next_order(
        self, last: GreedySolution, best: GreedySolution
    ) -> tuple[Sequence[int], GreedySolution]:
        self._swaps = 1 if last is best else self._swaps % MOST_SWAPS + 1
        order = list(best.order)
        for _ in range(self._swaps):
            first, second = self._pairs.draw(best, order)
            order[first], order[second] = order[second], order[first]
        return order, best


class Tabu:
    """Tabu search: a move reverses two trains' precedence, and the next few may not restore it."""

    def __init__(self, pairs: PairSampler) -> None:
        self._pairs, self._failures = pairs, 0
        self._reversed = deque[set[tuple[int, int]]](maxlen=TENURE)

    def next_order(
        self, last: GreedySolution, best: GreedySolution
    ) -> tuple[Sequence[int], GreedySolution]:
        self._failures = 0 if last is best else (self._failures + 1) % RESTART_AFTER
        current = last if self._failures else best
        order, tabu = list(current.order), set[tuple[int, int]]().union(*self._reversed)
        for _ in range(ATTEMPTS):
            first, second = self._pairs.draw(current, order)
            early, *between, late = order[first : second + 1] * (1 + (first == second))
            for moved, lost in (
                ([late, early, *between], {(other, late) for other in (early, *between)}),
                ([*between, late, early], {(early, other) for other in (*between, late)}),
            ):
                if first < second and tabu.isdisjoint((b, a) for a, b in lost):
                    self._reversed.append(lost)
                    return [*order[:first], *moved, *order[second + 1 :]], current
        self._reversed.append(set())
        return order, current
