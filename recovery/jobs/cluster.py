"""A pool whose tasks run on the workers of a Dask scheduler."""

import logging
import time
import uuid
from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import Any

from recovery.jobs.machine import source_hash
from recovery.jobs.pool import Argument, Channel, Pending, Result
from recovery.text.errors import InputError

try:
    import dask
    import distributed
except ImportError:
    _fix = 'Install recover with the extra "cluster": pip install ".[cluster]"'
    raise InputError("--scheduler", f"Dask is not installed. {_fix}") from None

CONNECT_SECONDS = 10
ASK_SECONDS = 0.25
"""The least time between two questions to the scheduler."""


class SchedulerLost(InputError):
    """The Dask scheduler has stopped answering."""

    def __init__(self, address: str) -> None:
        super().__init__("--scheduler", f"{address} no longer answers. Start it again.")


class Cluster:
    """A `Pool` on the workers of a Dask scheduler."""

    def __init__(self, address: str, domains: Iterable[str]) -> None:
        """Connects, and refuses workers whose code for `domains` differs from ours."""
        for name in ("distributed", "distributed.client"):  # we report what matters
            logging.getLogger(name).setLevel(logging.CRITICAL)
        dask.config.set({"distributed.admin.large-graph-warning-threshold": "4 GB"})
        self._address, self._topic = address, f"recover-{uuid.uuid4().hex}"
        self._hashes = {domain: source_hash(domain) for domain in domains}
        self._compiling: dict[str, bool] = {}
        self._futures: dict[str, Any] = {}
        self._slots, self._asked = 0, -ASK_SECONDS
        self._client = _connect(address)
        self._stop_event = distributed.Event(self._topic, self._client)
        self._client.subscribe_topic(self._topic, lambda event: self._compiling.update([event[1]]))
        self._require_same_code()

    @property
    def slots(self) -> int:
        if time.monotonic() > self._asked + ASK_SECONDS:
            self._slots = sum(self._ask(self._client.nthreads).values())
            self._asked = time.monotonic()
        return self._slots

    @property
    def is_compiling(self) -> bool:
        return bool(self.slots) and any(map(self._compiling.get, self._running()))

    def submit(
        self, work: Callable[[Argument, Channel], Result], argument: Argument
    ) -> Pending[Result]:
        key = f"{work.__name__}-{uuid.uuid4().hex}"
        call = _DaskTask(work, argument, self._topic, self._hashes)
        future: Pending[Result] = self._ask(self._client.submit, call, key=key)
        self._futures = self._running() | {key: future}
        return future

    def request_stop(self) -> None:
        """Asks the running tasks to end now, with what they have."""
        self._ask(self._stop_event.set)

    def close(self) -> None:
        """Disconnects. The scheduler then cancels our tasks, and they notice."""
        with suppress(OSError):
            self._client.close(timeout=CONNECT_SECONDS)

    def _running(self) -> dict[str, Any]:
        return {key: future for key, future in self._futures.items() if not future.done()}

    def _ask(self, question: Callable[..., Any], *arguments: Any, **options: Any) -> Any:
        if self._client.status == "running":
            with suppress(OSError):
                return question(*arguments, **options)
        raise SchedulerLost(self._address)

    def _require_same_code(self) -> None:
        """Compares source hashes, by a built-in function that even a worker without recover has."""
        module = "__import__('importlib').import_module('recovery.jobs.machine')"
        question = f"{{name: {module}.source_hash(name) for name in {list(self._hashes)}}}"
        answers = self._ask(self._client.run, eval, question, on_error="return")
        for worker, answer in answers.items():
            if answer != self._hashes and not isinstance(answer, OSError):
                self.close()
                raise _other_code(worker)


class _WorkerChannel:
    def __init__(self, topic: str) -> None:
        self._worker = distributed.get_worker()
        self._key, self._topic = self._worker.get_current_task(), topic
        self._stop_event = distributed.Event(topic, distributed.get_client())
        self._is_compiling: bool | None = None
        self._asked, self._is_stop_requested = time.monotonic(), False

    def is_wanted(self) -> bool:
        if time.monotonic() > self._asked + ASK_SECONDS:
            self._asked, self._is_stop_requested = time.monotonic(), self._stop_event.is_set()
        task = self._worker.state.tasks.get(self._key)
        return not self._is_stop_requested and task is not None and task.state != "cancelled"

    def set_compiling(self, is_compiling: bool) -> None:
        if is_compiling != self._is_compiling:
            self._is_compiling = is_compiling
            self._worker.log_event(self._topic, (self._key, is_compiling))


class _DaskTask:
    """A task as an object, since Dask would search plain arguments for tasks of its own."""

    def __init__(
        self, work: Callable[[Any, Channel], Any], argument: Any, topic: str, hashes: dict[str, str]
    ) -> None:
        self.work, self.argument, self.topic, self.hashes = work, argument, topic, hashes

    def __call__(self) -> Any:
        if any(source_hash(domain) != ours for domain, ours in self.hashes.items()):
            raise _other_code(distributed.get_worker().address)  # it joined later
        return self.work(self.argument, _WorkerChannel(self.topic))


def _connect(address: str) -> Any:
    try:
        return distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except OSError:
        problem = f"no Dask scheduler answers at {address}. Start one with `dask scheduler`."
    except (ValueError, TypeError, RuntimeError, AssertionError):
        problem = f'"{address}" is not an address that Dask can use. Write tcp://HOST:PORT.'
    raise InputError("--scheduler", problem)


def _other_code(worker: str) -> InputError:
    problem = f"the worker {worker} has another version of recover, or none."
    return InputError("--scheduler", f"{problem} Install this one there, and start it again.")
