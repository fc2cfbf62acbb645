"""The processes that read, check and solve for the server.

Threads would not do: a parser keeps Python's lock for as long as it runs, and no thread can be
killed. Each worker is forked from one warm process, so a new one costs little.
"""

import multiprocessing
import shutil
import tempfile
import threading
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.connection import Connection
from typing import TYPE_CHECKING, Any, overload

from recovery.server.limits import OWN_FAULT, SHUTTING_DOWN, Refusal, busy
from recovery.server.messages import Command, Intake, RawRequest, Reply, Snapshot, Weighing

if TYPE_CHECKING:
    from multiprocessing.context import SpawnContext

MOST_REQUESTS = 16
"""That workers serve at one time. Each may need much memory."""
TURN_SECONDS = 2.0
"""How long one more waits before it is told that the server is busy."""
MOST_IDLE = 4
GLANCE_SECONDS = 0.1

Work = Callable[[Connection, str], None]
"""What a worker's process does, given its pipe and its temporary folder."""
Question = RawRequest | Snapshot | Weighing
Wish = Callable[[], bool]
"""Whether a worker's answer is still wanted."""


class WorkerLost(Exception):
    """A worker's process has been killed, or has crashed."""


class WorkerProcess:
    def __init__(self, work: Work) -> None:
        context, self._folder = _context(), tempfile.mkdtemp(prefix="recover-")
        self._pipe, far_end = context.Pipe()
        self.process = context.Process(target=work, args=(far_end, self._folder))
        try:
            with far_end:
                self.process.start()
        except BaseException:
            shutil.rmtree(self._folder)
            raise

    def send(self, message: Question | Command) -> None:
        """If the worker is lost, that shows in `receive`."""
        with suppress(OSError):
            self._pipe.send(message)

    def receive(self, is_wanted: Wish = lambda: True) -> Any:
        """The worker's next message. It is killed if that is no longer wanted."""
        try:
            while not self._pipe.poll(GLANCE_SECONDS):
                if not is_wanted():
                    self.kill()
            return self._pipe.recv()
        except (EOFError, OSError):
            raise WorkerLost from None

    def kill(self) -> None:
        if self.process.is_alive():
            self.process.kill()
        shutil.rmtree(self._folder, ignore_errors=True)


class Workers:
    """A request gets an idle worker or a new one, so it never waits for a slow one."""

    def __init__(self, work: Work) -> None:
        """Returns once the engines are warm."""
        self._work = work
        self._turns, self._lock = threading.Semaphore(MOST_REQUESTS), threading.Lock()
        self._idle = [WorkerProcess(work)]
        """The last has served last, and so most likely has the next instance parsed."""
        self._serving = set[WorkerProcess]()
        self._is_closed = False

    @overload
    def serve(self, question: RawRequest, is_wanted: Wish) -> tuple[Reply, WorkerProcess]: ...

    @overload
    def serve(
        self, question: Snapshot | Weighing, is_wanted: Wish
    ) -> tuple[Intake, WorkerProcess]: ...

    def serve(self, question: Question, is_wanted: Wish) -> tuple[Reply | Intake, WorkerProcess]:
        """A reply, and its worker. The caller must `release` one that holds a submission."""
        if not self._turns.acquire(timeout=TURN_SECONDS):
            raise busy(f"it is reading {MOST_REQUESTS} other requests")
        try:
            worker = self._take()
            reply = self._ask(worker, question, is_wanted)
        finally:
            self._turns.release()
        if reply.submission is None:
            self.release(worker, is_spent=reply.is_spent)
        return reply, worker

    def release(self, worker: WorkerProcess, *, is_spent: bool) -> None:
        with self._lock:
            if not (is_spent or self._is_closed):
                self._idle.append(worker)
                if len(self._idle) <= MOST_IDLE:
                    return
                worker = self._idle.pop(0)
        worker.kill()

    def close(self) -> None:
        """Ends the workers that hold no run. Their clients are told of the shutdown."""
        with self._lock:
            self._is_closed = True
            workers, self._idle = [*self._idle, *self._serving], []
        for worker in workers:
            worker.kill()

    def _take(self) -> WorkerProcess:
        with self._lock:
            if self._is_closed:
                raise busy(SHUTTING_DOWN)
            worker = self._idle.pop() if self._idle else None
        if worker and not worker.process.is_alive():
            worker.kill()
            return self._take()
        return worker or WorkerProcess(self._work)

    def _ask(self, worker: WorkerProcess, question: Question, is_wanted: Wish) -> Reply | Intake:
        with self._lock:
            self._serving.add(worker)
        try:
            worker.send(question)
            reply: Reply | Intake = worker.receive(lambda: is_wanted() and not self._is_closed)
        except WorkerLost:
            worker.kill()
            raise busy(SHUTTING_DOWN) if self._is_closed else Refusal(500, OWN_FAULT) from None
        finally:
            with self._lock:
                self._serving.remove(worker)
        return reply


def _context() -> "SpawnContext":
    """Where there is no fork, each worker starts cold."""
    method = "forkserver" if "forkserver" in multiprocessing.get_all_start_methods() else "spawn"
    context: SpawnContext = multiprocessing.get_context(method)  # type: ignore[assignment]
    context.set_forkserver_preload(["recovery.server.warming"])
    return context
