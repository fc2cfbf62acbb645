"""A run in the queue, as the server follows it in its worker."""

import logging
import threading
from concurrent.futures import Future
from typing import Any

from recovery.server.cached_store import noted
from recovery.server.limits import OWN_FAULT
from recovery.server.messages import Command, Ending, ProgressReport
from recovery.server.workers import WorkerLost, WorkerProcess
from recovery.solving.clock import Clock
from recovery.solving.driver import no_result
from recovery.solving.settings import Settings
from recovery.storage.records import StoredResult

NOT_BEGUN = "It was stopped before it began."
LOST = "The search ended early, by a fault in recover or for lack of memory."
STOPPING_SECONDS = 1.2
"""For a stopped run to check its best plan. Then it is killed, and the plan before that stands."""

_log = logging.getLogger(__name__)


class QueuedJob:
    def __init__(self, run: int, settings: Settings, worker: WorkerProcess) -> None:
        self.id, self.worker, self._method = run, worker, settings.method
        self.done = Future[None]()
        self.progress: dict[str, Any] = {
            "seconds": 0,
            "time_limit": settings.time_limit,
            "compiling": False,
            "estimate": None,
            "lower_bound": None,
            "iterations": 0,
        }
        self._is_stopped = self._is_solving = False
        self._lock = threading.Lock()
        """A stop reaches the worker only while that has this run in hand."""

    def solve(self) -> Ending:
        with self._lock:
            if self._is_stopped:
                return Ending(NOT_BEGUN, is_spent=True)
            self._is_solving = True
            self.worker.send(Command.SOLVE)
        clock, checked = Clock(), None
        try:
            while isinstance(message := self.worker.receive(), ProgressReport):
                self.progress, checked = dict(message.progress), message.outcome or checked
        except WorkerLost:
            message = Ending(self._salvaged(checked, clock), is_spent=True)
        with self._lock:
            self._is_solving = False
            return Ending(message.outcome, message.is_spent or self._is_stopped)

    def stop(self) -> None:
        """The run ends with the best checked plan, whatever its worker is doing."""
        with self._lock:
            if self._is_solving and not self._is_stopped:
                self.worker.send(Command.STOP)
                killing = threading.Timer(STOPPING_SECONDS, self.worker.kill)
                killing.daemon = True
                killing.start()
            self._is_stopped = True

    @property
    def seconds_left(self) -> float:
        return float(max(0, self.progress["time_limit"] - self.progress["seconds"]))

    def _salvaged(self, checked: StoredResult | None, clock: Clock) -> StoredResult | str:
        """What is left of a run whose worker is gone."""
        if self._is_stopped:
            clock.interrupt()
            return checked or StoredResult.of(no_result(self._method, clock))
        _log.error("The worker of run %s has died.", self.id)
        return noted(checked, LOST) if checked else OWN_FAULT
