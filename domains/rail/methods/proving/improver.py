"""One thread's steps of a descent: draw a neighbourhood, and let the solver plan it again."""

from collections.abc import Callable

import numpy as np

from domains.rail.methods.proving.descent import Descent
from domains.rail.methods.proving.neighbourhoods import Neighbourhoods
from domains.rail.model.graph import Plan
from domains.rail.proof.constraints import joined, limits_of
from domains.rail.proof.solver import Outcome
from recovery.arrays import Integers
from recovery.kernels.jit import Records

STEP_WORK = 10_000_000
"""The solver's work for one neighbourhood, and again after each gain in it."""
MOST_GAINS = 8
# The probabilities of each kind of neighbourhood. The rest are periods.
OF_BLOCKERS, OF_NEIGHBOURS = 0.2, 0.45
FAVOURING = 0.5
"""The share of steps in which one train must gain, and the whole may lose a little."""
TEMPERATURE = 0.1
"""What the whole may lose on average, as a share of what a usual train costs more than alone."""

Guide = Callable[[np.random.Generator], Integers]
"""Draws the trains that a neighbourhood begins with."""


class Improver:
    """One thread of a descent. Its solver keeps what it learns from step to step."""

    def __init__(self, descent: Descent, rng: np.random.Generator, guide: Guide | None) -> None:
        self._descent, self._encoding = descent, descent.encoding
        self._rng, self._guide = rng, guide
        self._limits: dict[int, int] = {}
        """What this step's next solution may cost at most: in all, and perhaps for one train."""
        self._found: Plan | None = None
        self._renew_solver()

    def step(self) -> None:
        """Plans one neighbourhood of a costly train again, for some hundredths of a second."""
        if self._solver.is_full:
            self._renew_solver()
        current = self._descent.current()
        train, kind = current.costly_train(self._rng), self._rng.random()
        self._limits, self._found = self._draw_limits(current, train), None
        self._solver.follow(current.solution.stamps)
        if kind < OF_BLOCKERS:
            self._free_blockers(current, train)
        elif kind < OF_BLOCKERS + OF_NEIGHBOURS:
            self._free_neighbours(current, train)
        else:
            self._free_period(current, train)
        found = None if self._found is None else self._encoding.solution(self._found)
        self._descent.take(current.solution, found)

    def _draw_limits(self, current: Neighbourhoods, train: int) -> dict[int, int]:
        solution, rng = current.solution, self._rng
        if rng.random() >= FAVOURING:
            return {self._total: solution.cost - 1}
        gain = 1 + int(current.excess[train] * rng.random() ** 3)
        loss = int(TEMPERATURE * current.usual_excess * rng.exponential()) - 1
        own = self._encoding.costs[train]
        return {self._total: solution.cost + loss, own: solution.costs[train] - gain}

    def _free_blockers(self, current: Neighbourhoods, train: int) -> None:
        """Frees one train, and then again and again some that the solver finds in the way.

        They need not be near it now, so this finds a far better place for it if there is one.
        """
        costs, last_work = self._encoding.costs, self._solver.work + 2 * STEP_WORK
        is_free = np.arange(len(costs)) == train
        while (work := last_work - self._solver.work) > 0:
            core = self._solve(current.of_trains(is_free), work).core or {}
            blockers = np.flatnonzero(np.isin(costs, list(core)) & ~is_free)
            if not len(blockers):
                return
            is_free[self._rng.permutation(blockers)[: 1 + is_free.sum() // 2]] = True

    def _free_neighbours(self, current: Neighbourhoods, train: int) -> None:
        rng, size = self._rng, self._descent.trains
        seeds = np.append(self._guide(rng), train) if self._guide else np.array([train])
        is_free = current.trains_near(seeds, int(size.value + rng.random()), rng)
        size.adapt(was_solved=not self._solve(current.of_trains(is_free), STEP_WORK).is_stopped)

    def _free_period(self, current: Neighbourhoods, train: int) -> None:
        size = self._descent.seconds
        part = current.of_period(train, int(size.value), self._rng)
        size.adapt(was_solved=not self._solve(part, STEP_WORK).is_stopped)

    def _solve(self, part: Records, work: int) -> Outcome:
        """Looks for ever cheaper solutions in a neighbourhood. Returns how the last search ends."""
        solver, everyone = self._solver, range(len(self._encoding.costs))
        for _ in range(MOST_GAINS):
            outcome = solver.solve(joined(part, limits_of(self._limits)), everyone, work)
            if not outcome.is_solved:
                break
            self._found, work = self._encoding.plan(solver), STEP_WORK
            self._limits[self._total] = solver.value(self._total) - 1
        return outcome

    def _renew_solver(self) -> None:
        encoding = self._encoding
        self._solver = encoding.new_solver()
        self._total = self._solver.add_total(encoding.costs.tolist(), 0, encoding.most)
