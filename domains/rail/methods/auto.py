"""Method `auto`: the search, and between its cycles a lower bound and exact neighbourhoods."""

from collections.abc import Sequence
from contextlib import suppress

from domains.rail.methods.annealing import COOLING
from domains.rail.methods.first_plan import Start
from domains.rail.methods.proving.steps import ExactSteps
from domains.rail.methods.search import search_with
from domains.rail.methods.worker import RailWorker, new_workers
from domains.rail.model.instance import RailInstance
from recovery.annealing import improve
from recovery.kernels.compiling import compilation_off
from recovery.solving.clock import OutOfTime
from recovery.solving.run import Run

CYCLE_SHARE = 0.15
"""The most of the time left that one cycle takes, unless the exact steps have found nothing."""
CYCLE_SECONDS = 1.0
"""What a cycle may take in any case, since an exact step can overrun a very short limit."""
MILD_COOLING = COOLING._replace(reheats=(0.2, 0.5, 0.1, None))
"""The exact steps leave local optima, and a short cycle has no time to cool from far above."""
SECONDS_PER_OPERATION = 1.2e-4
"""The time that must be left for a model to be worth building, which takes about a third of it."""
MOST_OPERATIONS = 200_000
ROUNDING_GAP = 1e-5


def auto(instance: RailInstance, run: Run) -> None:
    search_with(_auto, instance, run)


def _auto(instance: RailInstance, run: Run) -> None:
    with compilation_off(run.clock):
        start = Start(instance, run)
        workers = new_workers(start)
    if workers:
        turns = _Turns(start, workers)
        try:
            improve(run, workers, turns.cooling, turns.between_cycles, turns.cycle_share)
        except _AllButProven:
            run.stopped_by = "finished"


class _AllButProven(Exception):
    """Only the rounding of prices is left between the bound and the best plan."""


class _Turns:
    """Lets the search and the exact steps take turns."""

    def __init__(self, start: Start, workers: Sequence[RailWorker]) -> None:
        self._start, self._run, self._workers = start, start.run, workers
        self._steps: ExactSteps | None = None
        self._has_gained = False
        self.cooling = MILD_COOLING if self._can_take_exact_steps() else COOLING

    def cycle_share(self) -> float:
        is_promising = self._steps is None or self._has_gained
        if not (is_promising and self._can_take_exact_steps()):
            return 1.0
        return max(CYCLE_SHARE, CYCLE_SECONDS / max(self._run.clock.remaining, CYCLE_SECONDS))

    def between_cycles(self, progress: float) -> None:
        run = self._run
        if progress < 1 or run.is_optimal or not self._can_take_exact_steps():
            return
        cost, leader = run.estimate, min(self._workers, key=lambda worker: worker.cost)
        with suppress(OutOfTime):
            self._steps = self._steps or ExactSteps(self._start)
            self._steps.take_turn(leader.plan())
        if run.estimate < cost:
            self._has_gained = True
            leader.adopt(run.best)
        is_near = (run.lower_bound or 0) > (1 - ROUNDING_GAP) * run.estimate
        if is_near and self._steps and self._steps.is_settled and not run.is_optimal:
            raise _AllButProven

    def _can_take_exact_steps(self) -> bool:
        run, operations = self._run, len(self._start.graph.operations)
        if run.settings.iterations is None:
            is_worth_it = run.clock.remaining > SECONDS_PER_OPERATION * operations
        else:
            is_worth_it = run.settings.iterations >= operations
        is_possible = run.lower_bound is not None and operations <= MOST_OPERATIONS
        return self._steps is not None or (is_possible and is_worth_it)
