"""The queue of runs. One is solved at a time, with all the cores."""

import logging
import threading
from collections import deque
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

from recovery.server.cached_store import CachedStore
from recovery.server.jobs import QueuedJob
from recovery.server.limits import OWN_FAULT, SHUTTING_DOWN, busy
from recovery.server.messages import Ending, Submission
from recovery.server.workers import Work, WorkerProcess, Workers
from recovery.storage.database import DatabaseError

_log = logging.getLogger(__name__)


class JobQueue:
    def __init__(self, store: CachedStore, work: Work) -> None:
        """Returns once the engines are warm."""
        self.store = store
        self.limits, self.workers = self.store.limits, Workers(work)
        self._solver = ThreadPoolExecutor(1, "solver")
        self._lock = threading.Lock()
        """Nothing that can take time is done under it."""
        self._admitting = threading.Lock()
        """Runs get their numbers in the order of the queue."""
        self._jobs = deque[QueuedJob]()
        """The first is being solved."""
        self._is_closing = False

    def require_room(self) -> None:
        with self._lock:
            if self._is_closing:
                raise busy(SHUTTING_DOWN)
            if len(self._jobs) > self.limits.queue:
                raise busy("its queue is full", self._jobs[0].seconds_left)

    def submit(self, submission: Submission, worker: WorkerProcess) -> int:
        """Accepts the run that the worker has read, and returns its id."""
        with self._admitting:
            try:
                self.require_room()
                job = QueuedJob(self.store.begin_run(*submission), submission.settings, worker)
            except BaseException:
                self.workers.release(worker, is_spent=True)
                raise
            with self._lock:
                self._jobs.append(job)
            self._solver.submit(self._work, job)
        return job.id

    def unfinished(self) -> dict[int, tuple[QueuedJob, int]]:
        """The runs that are not over, each with how many are ahead of it.

        Ask this before the database: a run is kept there before it leaves the queue.
        """
        with self._lock:
            return {job.id: (job, ahead) for ahead, job in enumerate(self._jobs)}

    def wait_for(self, run: int) -> None:
        """Returns once the run is kept."""
        if found := self.unfinished().get(run):
            found[0].done.result()

    def stop(self, run: int) -> None:
        """Stops a run. One that still waits leaves the queue."""
        with self._lock:
            job = next((job for job in self._jobs if job.id == run), None)
            if job is None:
                return
            job.stop()
            if job is self._jobs[0]:
                return
            self._jobs.remove(job)
        self._keep(job, job.solve())
        job.done.set_result(None)

    def stop_all(self) -> None:
        """Returns once each run is kept, the one in hand with its best plan."""
        self._is_closing = True
        self.workers.close()
        with self._admitting:
            queue = self.unfinished()
        for run in queue:
            self.stop(run)
        self._solver.shutdown()

    def close(self) -> None:
        self.stop_all()
        self.store.close()

    def _work(self, job: QueuedJob) -> None:
        if job.id in self.unfinished():  # or it has left the queue
            self._keep(job, job.solve())
            with self._lock:
                self._jobs.popleft()
            job.done.set_result(None)

    def _keep(self, job: QueuedJob, ending: Ending) -> None:
        self.workers.release(job.worker, is_spent=ending.is_spent)
        outcome = ending.outcome
        if not isinstance(outcome, str):
            try:
                return self.store.finish_run(job.id, outcome)
            except Exception:
                _log.exception("Run %s could not be kept.", job.id)
                outcome = OWN_FAULT
        with suppress(DatabaseError):
            self.store.fail_run(job.id, outcome)
        return None
