"""One run in the server, from the queue to its result."""

from concurrent.futures import Future
from contextlib import ExitStack
from dataclasses import dataclass, field, replace
from typing import Any

from recovery.plugins import Instance
from recovery.solving.clock import Clock
from recovery.solving.inquiry import inquire
from recovery.solving.result import Result
from recovery.solving.run import Run
from recovery.solving.settings import Settings


@dataclass(eq=False)
class Job:
    id: int
    instance: Instance
    settings: Settings
    patience: float | None
    """The time limit of a second try, if the first finds no plan."""
    files: ExitStack
    """It keeps the incidents' files unpacked."""
    done: Future[None] = field(default_factory=Future)
    _clock: Clock | None = None
    _run: Run | None = None
    is_stopped: bool = False

    def solve(self) -> Result:
        self._clock = clock = Clock()
        if self.is_stopped:
            clock.interrupt()
        result = inquire(self.instance, self.settings, clock, self._watch)
        if self.patience and result.status == "unknown" and not clock.interrupted:
            self.settings = replace(self.settings, time_limit=self.patience)
            result = inquire(self.instance, self.settings, clock, self._watch)
        return result

    def stop(self) -> None:
        """It ends with the best plan so far."""
        self.is_stopped = True
        if self._clock:
            self._clock.interrupt()

    @property
    def seconds_left(self) -> float:
        return max(0, (self.settings.time_limit or 0) - (self._clock.elapsed if self._clock else 0))

    def progress(self, ahead: int) -> dict[str, Any]:
        clock, run = self._clock, self._run
        return {
            "runs_ahead": ahead,
            "seconds": round(clock.elapsed, 3) if clock else 0,
            "time_limit": self.settings.time_limit,
            "compiling": bool(clock and clock.compiling),
            "estimate": run.estimate if run and run.progress else None,
            "lower_bound": run and run.lower_bound,
            "iterations": run.iterations if run else 0,
        }

    def _watch(self, run: Run) -> None:
        self._run = run
