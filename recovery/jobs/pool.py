"""Where tasks run. A pool is threads of this process, or the workers of a cluster."""

import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import Protocol, TypeVar

Argument = TypeVar("Argument")
Result = TypeVar("Result", covariant=True)

POLL_SECONDS = 0.02


class Channel(Protocol):
    """A running task's link to whoever waits for its result."""

    def is_wanted(self) -> bool: ...

    def set_compiling(self, is_compiling: bool) -> None: ...


class Pending(Protocol[Result]):
    """A submitted task's result: the part of a future that threads and Dask have in common."""

    def done(self) -> bool: ...

    def result(self) -> Result: ...

    def cancel(self) -> object: ...


class Pool(Protocol):
    """Somewhere to run tasks side by side."""

    @property
    def slots(self) -> int:
        """How many tasks the pool runs at once."""

    @property
    def is_compiling(self) -> bool:
        """Whether one of the pool's tasks is compiling the search."""

    def submit(
        self, work: Callable[[Argument, Channel], Result], argument: Argument
    ) -> Pending[Result]: ...

    def close(self) -> None:
        """Ends the tasks that still run."""


@dataclass
class _LocalChannel:
    closed: threading.Event
    compiling: set[int]

    def is_wanted(self) -> bool:
        return not self.closed.is_set()

    def set_compiling(self, is_compiling: bool) -> None:
        (self.compiling.add if is_compiling else self.compiling.discard)(threading.get_ident())


class LocalPool:
    """A `Pool` of threads in this process."""

    def __init__(self, slots: int) -> None:
        self.slots = slots
        self._threads = ThreadPoolExecutor(slots)
        self._channel = _LocalChannel(threading.Event(), set())

    @property
    def is_compiling(self) -> bool:
        return bool(self._channel.compiling)

    def submit(
        self, work: Callable[[Argument, Channel], Result], argument: Argument
    ) -> Pending[Result]:
        return self._threads.submit(work, argument, self._channel)

    def close(self) -> None:
        self._channel.closed.set()
        self._threads.shutdown(cancel_futures=True)
