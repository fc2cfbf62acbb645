"""The queue of runs. One is solved at a time, with all the cores."""

import logging
import math
import threading
from collections import deque
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import replace

from recovery.keeping.cases import Case, without_folders
from recovery.keeping.database import DatabaseError
from recovery.keeping.records import Outcome
from recovery.plugins import NOW, PASSING_FLAGS, Domain
from recovery.server.jobs import Job
from recovery.server.limits import Limits, Refusal
from recovery.server.shelf import Shelf
from recovery.solving.driver import require_fit
from recovery.solving.settings import Settings
from recovery.text.errors import InputError

NOT_BEGUN = "It was stopped before it began."
OWN_FAULT = "recover failed, which is a fault in it. The server's log has more. Please report it."

_log = logging.getLogger(__name__)


class Desk:
    def __init__(self, shelf: Shelf, limits: Limits) -> None:
        self.shelf, self.limits = shelf, limits
        self._solver = ThreadPoolExecutor(1, "solver")
        self._lock = threading.Lock()
        self._jobs = deque[Job]()
        """The first is being solved."""
        self._preparing = 0
        self._is_closing = False

    def submit(self, case: Case, settings: Settings) -> int:
        """Returns the run's id. Bad input is refused here, and not when the run's turn comes."""
        with self._place_in_queue(), ExitStack() as files:
            instance = files.enter_context(case.applied_to(self.shelf.read_network(case.network)))
            require_fit(instance, settings)
            if settings.start_from is not None and instance.issued is None:
                instance.plan_data(settings.start_from)
            settings, patience = self._timed(instance.domain, case, settings)
            run = self.shelf.begin_run(case, settings)
            job = Job(run, instance, settings, patience, files.pop_all())
            with self._lock:
                job.is_stopped = self._is_closing
                self._jobs.append(job)
                self._solver.submit(self._work, job)
        return run

    def queue(self) -> dict[int, tuple[Job, int]]:
        """The runs that are not over, each with how many are ahead of it.

        Ask this before the database: a run is kept there before it leaves the queue.
        """
        with self._lock:
            return {job.id: (job, ahead) for ahead, job in enumerate(self._jobs)}

    def stop(self, run: int) -> None:
        """One that still waits leaves the queue."""
        with self._lock:
            job = next((job for job in self._jobs if job.id == run), None)
            if job is None:
                return
            job.stop()
            if job is self._jobs[0]:
                return
            self._jobs.remove(job)
        self._fail(job, NOT_BEGUN)
        self._end(job)

    def stop_all(self) -> None:
        """It takes no lock, so a signal's handler may call it."""
        self._is_closing = True
        for job in list(self._jobs):
            job.stop()

    def close(self) -> None:
        """The run in hand is kept with its best plan."""
        self.stop_all()
        self._solver.shutdown()
        self.shelf.close()

    @contextmanager
    def _place_in_queue(self) -> Iterator[None]:
        with self._lock:
            if self._is_closing or len(self._jobs) + self._preparing > self.limits.queue:
                wait = max(1, math.ceil(self._jobs[0].seconds_left if self._jobs else 0))
                why = "it is shutting down" if self._is_closing else "its queue is full"
                problem = f"The server is busy: {why}. Try again in {wait} s."
                raise Refusal(503, problem, {"Retry-After": str(wait)})
            self._preparing += 1
        try:
            yield
        finally:
            with self._lock:
                self._preparing -= 1

    def _timed(
        self, domain: Domain, case: Case, settings: Settings
    ) -> tuple[Settings, float | None]:
        """With no limit asked for, the answer is quick, unless a first plan needs longer."""
        most = self.limits.seconds
        if settings.time_limit is not None and settings.time_limit > most:
            raise InputError("time_limit", f"this server allows at most {most} s. Ask for less.")
        if not settings.open_ended:
            return replace(settings, time_limit=settings.time_limit or most), None
        has_pins = any(flag != NOW for flag in PASSING_FLAGS if flag in case.flags)
        solves = 1 + has_pins + settings.alternatives
        quick = (domain.quick_limit or domain.default_limit) * solves
        patience = quick + domain.default_limit
        return replace(settings, time_limit=min(quick, most)), min(patience, most)

    def _work(self, job: Job) -> None:
        if job.id in self.queue():  # or it has left the queue
            self._solve(job)
            with self._lock:
                self._jobs.popleft()
            self._end(job)

    def _solve(self, job: Job) -> None:
        if job.is_stopped:
            return self._fail(job, NOT_BEGUN)
        try:
            result = job.solve()
            result = replace(result, notes=list(map(without_folders, result.notes)))
            self.shelf.finish_run(job.id, Outcome.of(result))
        except InputError as error:
            self._fail(job, without_folders(str(error)))
        except Exception:
            _log.exception("Run %s failed.", job.id)
            self._fail(job, OWN_FAULT)
        return None

    def _fail(self, job: Job, error: str) -> None:
        with suppress(DatabaseError):
            self.shelf.fail_run(job.id, error)

    def _end(self, job: Job) -> None:
        job.files.close()
        job.done.set_result(None)
