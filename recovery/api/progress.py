"""Showing a program each better plan of a run, and letting it stop the run."""

import math
import threading
from collections.abc import Callable
from functools import cached_property
from typing import Self

from recovery.plugins import PlanData
from recovery.solving.run import Encoded, Run
from recovery.verdict import Verdict


class Progress:
    """A plan that is better than all before it in the run."""

    def __init__(self, run: Run) -> None:
        self._instance, self._best = run.instance, run.best
        self.seconds: float = run.clock.elapsed
        self.estimate: float = run.estimate
        """The cost as the method reckons it. It is not checked."""
        self.lower_bound: float | None = run.lower_bound
        self.iterations: int = run.iterations

    @property
    def cost(self) -> float | None:
        """The checked cost. Checking takes time from the search, so it waits until it is asked."""
        return self._checked[1].cost

    @cached_property
    def plan(self) -> PlanData | None:
        """The plan, as a result would have it. None if the checker refuses it."""
        data, verdict = self._checked
        return self._instance.annotate(data, verdict).plan if verdict.valid else None

    @cached_property
    def _checked(self) -> tuple[PlanData, Verdict]:
        best = self._best
        data = best.data if isinstance(best, Encoded) else self._instance.encode(best)
        return data, self._instance.check(data)

    def __repr__(self) -> str:
        return f"Progress(seconds={self.seconds:.2f}, estimate={self.estimate:g})"


Callback = Callable[[Progress], bool | None]
"""It returns True to stop the run."""


class Watcher:
    """Calls back on the method's thread, until its block ends and raises what the callback did."""

    def __init__(self, callback: Callback | None) -> None:
        self._callback, self._lock, self._least = callback, threading.Lock(), math.inf
        self._error: BaseException | None = None

    def watch(self, run: Run) -> None:
        run.on_better_plan = self._tell

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        with self._lock:  # a method that was given up may be in the callback, or get there later
            self._callback = None
        if self._error:
            raise self._error

    def _tell(self, run: Run) -> None:
        with self._lock:
            if self._callback is None or run.estimate >= self._least:
                return
            self._least = run.estimate
            try:
                if not self._callback(Progress(run)):
                    return
            except BaseException as error:  # the method might take it for one of its own
                self._error = error
            self._callback = None
            run.clock.interrupt()
