"""A method whose plans are offered with their holds, and so at their true cost."""

from collections.abc import Callable
from typing import Any

import numpy as np

from domains.rail.methods.holding.holds import held, unheld
from domains.rail.model.instance import RailInstance
from recovery.milp.highs import Highs
from recovery.solving.run import NoPlan, Run

SPACING = 15
"""During a search, working out holds takes at most one part in so many of the time."""
RESERVE_FACTOR = 1.5
NOT_PROVEN = "No plan keeps the planned duties. That does not prove that there is none."


def with_holds(method: Callable[[Any, Run], None], instance: RailInstance, run: Run) -> None:
    """Runs a method, and hands the run its plans with their holds."""
    with Highs(run.clock) as highs:
        inner = _HoldingRun(run, instance, highs)
        try:
            method(instance, inner)
        except NoPlan as failure:
            if failure.proven and not instance.has_bound:
                raise NoPlan(NOT_PROVEN, failure.clash, proven=False) from None
            raise
        finally:
            run.clock.finishing = 0.0
        inner.hand_over()
    run.iterations, run.stopped_by = inner.iterations, inner.stopped_by
    for note in inner.notes:
        run.note(note)


class _HoldingRun(Run):
    """The run that the method sees. Its costs are the search's, where holds are free."""

    def __init__(self, whole: Run, instance: RailInstance, highs: Highs) -> None:
        super().__init__(instance, whole.settings, whole.clock)
        self._whole, self._graph, self._highs = whole, instance.graph, highs
        self._due = np.array(instance.due_times, np.int64)
        self._tie_breaks = instance.tie_breaks
        self._handed: Any = None
        self._next_due = 0.0

    def offer(self, plan: Any, estimate: float) -> None:
        if estimate < self.estimate:
            self.best, self.estimate = plan, estimate
            if self._handed is None or (self.settings.is_timed and self._is_due):
                self.hand_over()

    @property
    def _is_due(self) -> bool:
        return self.clock.elapsed > self._next_due and self.clock.remaining > self.clock.finishing

    def check_best(self) -> None:
        self._whole.check_best()

    def hand_over(self) -> None:
        """Gives the best plan its holds, and offers it to the whole run at its true cost."""
        if self.best is self._handed:
            return
        clock, began, self._handed = self.clock, self.clock.elapsed, self.best
        found = held(self._graph, self.best, self._due, self._highs) if clock.remaining else None
        seconds = clock.elapsed - began
        self._whole.iterations = self.iterations
        plan, cost = found or unheld(self._graph, self.best)
        self._whole.offer(plan, round(cost - self._tie_breaks(plan), 6))
        clock.finishing, self._next_due = RESERVE_FACTOR * seconds, began + SPACING * seconds
