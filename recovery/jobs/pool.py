"""Where tasks run. A pool is threads of this process, or the workers of a cluster."""

import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import Protocol, TypeVar

Given = TypeVar("Given")
Answer = TypeVar("Answer", covariant=True)

POLL_SECONDS = 0.02


class Line(Protocol):
    """A running task's link to the one who waits for it."""

    def is_wanted(self) -> bool: ...

    def set_compiling(self, is_compiling: bool) -> None: ...


class Pending(Protocol[Answer]):
    def done(self) -> bool: ...

    def result(self) -> Answer: ...

    def cancel(self) -> object: ...


class Pool(Protocol):
    @property
    def slots(self) -> int:
        """How many tasks it runs at once."""

    @property
    def is_compiling(self) -> bool:
        """Whether one of its tasks is."""

    def submit(self, work: Callable[[Given, Line], Answer], given: Given) -> Pending[Answer]: ...

    def close(self) -> None:
        """Ends the tasks that still run."""


@dataclass
class _LocalLine:
    closed: threading.Event
    compiling: set[int]

    def is_wanted(self) -> bool:
        return not self.closed.is_set()

    def set_compiling(self, is_compiling: bool) -> None:
        (self.compiling.add if is_compiling else self.compiling.discard)(threading.get_ident())


class LocalPool:
    def __init__(self, slots: int) -> None:
        self.slots = slots
        self._threads = ThreadPoolExecutor(slots)
        self._line = _LocalLine(threading.Event(), set())

    @property
    def is_compiling(self) -> bool:
        return bool(self._line.compiling)

    def submit(self, work: Callable[[Given, Line], Answer], given: Given) -> Pending[Answer]:
        return self._threads.submit(work, given, self._line)

    def close(self) -> None:
        self._line.closed.set()
        self._threads.shutdown(cancel_futures=True)
