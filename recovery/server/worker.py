"""A worker's process. It serves one request at a time, and solves the runs that it has read."""

import asyncio
import gc
import logging
import multiprocessing
import os
import signal
import tempfile
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import closing, suppress
from dataclasses import replace
from importlib import import_module
from multiprocessing.connection import Connection

from starlette.types import Message

from recovery.server.app import worker_app
from recovery.server.cached_store import CachedStore
from recovery.server.desk.intake import take_in
from recovery.server.desk.proposals import weigh
from recovery.server.limits import OWN_FAULT
from recovery.server.messages import (
    Command,
    Ending,
    Intake,
    ProgressReport,
    RawRequest,
    Reply,
    Snapshot,
    Weighing,
)
from recovery.server.tasks import Task
from recovery.solving.clock import Clock
from recovery.solving.deadline import has_stragglers
from recovery.solving.result import Result
from recovery.storage.records import StoredResult
from recovery.storage.store import NotKept
from recovery.text.errors import InputError

REPORT_SECONDS, IDLE_SECONDS = 0.05, 0.2

_log = logging.getLogger(__name__)


def work(open_store: Callable[[], CachedStore], pipe: Connection, folder: str) -> None:
    """A worker's life. Its temporary files go into the `folder`, which the server removes."""
    for number in signal.SIGINT, signal.SIGTERM:
        signal.signal(number, signal.SIG_IGN)
    tempfile.tempdir = folder
    threading.Thread(target=_end_with_server, daemon=True).start()
    store, task = open_store(), None
    with suppress(EOFError, OSError):
        while message := pipe.recv():
            if isinstance(message, RawRequest):
                reply, task = _serve(message, store)
                pipe.send(reply)
            elif isinstance(message, Snapshot | Weighing):
                intake, task = _serve_follower(message, store)
                pipe.send(intake._replace(is_spent=has_stragglers()))
            elif message is Command.SOLVE and task:
                pipe.send(_solve(task, pipe))
                task = None
            # Garbage is collected while nobody waits, and after each run in any case.
            if message is Command.SOLVE or not pipe.poll(IDLE_SECONDS):
                gc.collect()


def _end_with_server() -> None:
    if server := multiprocessing.parent_process():
        server.join()
        os._exit(0)


def _serve(raw: RawRequest, store: CachedStore) -> tuple[Reply, Task | None]:
    """The reply to a request, and the run that was submitted, if one was."""
    store.unkept, sent = raw.unkept, list[Message]()
    state = {"store": store}

    async def receive() -> Message:
        return {"type": "http.request", "body": raw.body}

    async def send(message: Message) -> None:
        sent.append(message)

    try:
        asyncio.run(worker_app()(raw.scope | {"state": state}, receive, send))
    except Exception:  # the application has answered with 500
        _log.exception("%s failed.", raw.scope["path"])
    start, *parts = sent
    body = b"".join(part.get("body", b"") for part in parts)
    task = found if isinstance(found := state.get("task"), Task) else None
    submission = task.submission if task else None
    return Reply(start["status"], start["headers"], body, submission, has_stragglers()), task


def _serve_follower(message: Snapshot | Weighing, store: CachedStore) -> tuple[Intake, Task | None]:
    try:
        if isinstance(message, Snapshot):
            return take_in(store, message)
        weigh(store, message.run)
    except NotKept:  # the shift or the run has just been deleted
        pass
    except Exception:
        _log.exception("Following the feed failed.")
        return Intake(clash=OWN_FAULT), None
    return Intake(), None


def _solve(task: Task, pipe: Connection) -> Ending:
    import_module("polars")  # off the run's clock, since the warm process may not load it
    with closing(task), ThreadPoolExecutor(1) as solver:
        solving, reported = solver.submit(task.solve, clock := Clock()), None
        while wait([solving], REPORT_SECONDS).not_done:
            if pipe.poll() and pipe.recv() is Command.STOP:
                clock.interrupt()
            progress, plan = task.progress(clock), task.checked
            result = task.so_far() if plan is not reported else None
            pipe.send(ProgressReport(progress, _outcome(task, result) if result else None))
            reported = plan
    try:
        outcome: StoredResult | str = _outcome(task, solving.result(), is_final=True)
    except InputError as error:
        outcome = task.in_words(str(error))
    except Exception:
        _log.exception("A run failed.")
        outcome = OWN_FAULT
    return Ending(outcome, has_stragglers())


def _outcome(task: Task, result: Result, *, is_final: bool = False) -> StoredResult:
    """Orders wait for the final plan, so that they take no time from the search."""
    notes, reason = list(map(task.in_words, result.notes)), result.reason
    told = replace(result, notes=notes, reason=reason and task.in_words(reason))
    return StoredResult.of(told, result.orders if is_final else None)
