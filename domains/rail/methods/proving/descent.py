"""Large-neighbourhood search: threads improve one solution, a part at a time."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from domains.rail.methods.proving.encoding import Encoding, Numbers, Solution
from domains.rail.methods.proving.incumbent import Incumbent
from domains.rail.methods.proving.neighbourhoods import Neighbourhoods
from domains.rail.proof.constraints import joined, limits_of
from recovery.kernels.jit import Records

STEP_WORK = 5_000_000
"""The solver's work for one neighbourhood, and again after each gain in it."""
MOST_GAINS = 8
FIRST_TRAINS, FIRST_SECONDS, LONGEST_SECONDS = 5, 7200, 10**7
GROWTH, SHRINKAGE = 1.08, 1.16
"""A neighbourhood grows when it is solved, and shrinks when it is not: two in three are solved."""
FAVOURING = 0.5
"""The share of steps in which one train must gain, and the whole may lose a little."""
TEMPERATURE = 0.05
"""What the whole may lose on average, as a share of what a usual train costs more than alone."""
FEWEST_STEPS, STEPS_PER_TRAIN = 10, 4

Guide = Callable[[np.random.Generator], Numbers]
"""Draws the trains that a neighbourhood begins with."""


@dataclass
class Kind:
    """How large the neighbourhoods of one kind are, and how they have done."""

    size: float
    largest: float
    steps: int = 0
    gains: int = 0

    @property
    def promise(self) -> float:
        return (self.gains + 2) / (self.steps + 20)

    def record(self, *, is_solved: bool, has_gained: bool) -> None:
        self.size = (
            min(self.size * GROWTH, self.largest) if is_solved else max(self.size / SHRINKAGE, 1)
        )
        self.steps, self.gains = self.steps + 1, self.gains + has_gained


class Descent:
    """The solution that the threads work on. They may overwrite each other's steps."""

    def __init__(self, encoding: Encoding, incumbent: Incumbent, guide: Guide | None) -> None:
        self.encoding, self.incumbent, self.guide = encoding, incumbent, guide
        self.trains = Kind(FIRST_TRAINS, len(encoding.costs))
        self.periods = Kind(FIRST_SECONDS, LONGEST_SECONDS)
        self.start_from(incumbent.best)

    @property
    def is_stalled(self) -> bool:
        """Whether it has gone longer without a new least cost than it took to reach that."""
        costs = self.current.solution.costs
        costly = int(np.count_nonzero(costs > self.encoding.problem.alone))
        patience = max(FEWEST_STEPS + STEPS_PER_TRAIN * costly, self._last_gain / 2)
        return self._steps - self._last_gain > patience

    def start_from(self, solution: Solution) -> None:
        self.current = Neighbourhoods(self.encoding, solution)
        self._least, self._steps, self._last_gain = solution.cost, 0, 0

    def take(self, origin: Solution, found: Solution | None) -> None:
        """Counts a step. Its solution is the next, unless another thread has a cheaper new one."""
        self._steps += 1
        if found is None:
            return
        self.incumbent.offer(found)
        if found.cost < self._least:
            self._least, self._last_gain = found.cost, self._steps
        if self.current.solution is origin or found.cost < self.current.solution.cost:
            self.current = Neighbourhoods(self.encoding, found)


class Improver:
    """One thread's share of a descent, with a solver of its own."""

    def __init__(self, descent: Descent, rng: np.random.Generator) -> None:
        self._descent, self._encoding, self._rng = descent, descent.encoding, rng
        self._renew_solver()

    def step(self) -> None:
        """Plans one neighbourhood again, for some hundredths of a second."""
        descent, rng, current = self._descent, self._rng, self._descent.current
        origin, train = current.solution, current.costly_train(rng)
        trains, periods = descent.trains, descent.periods
        if rng.random() * (trains.promise + periods.promise) < trains.promise:
            seeds = np.append(descent.guide(rng), train) if descent.guide else np.array([train])
            kind, part = trains, current.of_trains(seeds, int(trains.size + rng.random()), rng)
        else:
            kind, part = periods, current.of_period(train, int(periods.size), rng)
        most = origin.cost - 1
        if rng.random() < FAVOURING:
            part = joined(part, limits_of({self._encoding.costs[train]: origin.costs[train] - 1}))
            most += int(self._temperature(origin) * rng.exponential())
        found, is_solved = self._cheapest(origin, part, most)
        kind.record(is_solved=is_solved, has_gained=found is not None and found.cost < origin.cost)
        descent.take(origin, found)

    def _temperature(self, solution: Solution) -> float:
        excess = solution.costs - self._encoding.problem.alone
        return TEMPERATURE * int(excess.sum()) / max(1, int(np.count_nonzero(excess > 0)))

    def _cheapest(self, origin: Solution, part: Records, most: int) -> tuple[Solution | None, bool]:
        """The best solution found in a neighbourhood, and whether it is proven the best there."""
        if self._solver.is_full:
            self._renew_solver()
        solver, plan, everyone = self._solver, None, range(len(origin.costs))
        solver.follow(origin.stamps)
        for _ in range(MOST_GAINS):
            outcome = solver.solve(
                joined(part, limits_of({self._total: most})), everyone, STEP_WORK
            )
            if not outcome.is_solved:
                break
            plan, most = self._encoding.plan(solver), solver.value(self._total) - 1
        found = None if plan is None else self._encoding.solution(plan)
        return found, outcome.is_solved or outcome.core is not None

    def _renew_solver(self) -> None:
        encoding = self._encoding
        self._solver = encoding.new_solver()
        self._total = self._solver.add_total(encoding.costs.tolist(), 0, encoding.most)
