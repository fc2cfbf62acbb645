"""Keeping the one-off compilation off a run's clock."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from numba.core import event

from recovery.solving.clock import Clock
from recovery.solving.deadline import checkpoint


class _CompilationListener(event.Listener):  # type: ignore[misc]
    """Pauses a clock while numba compiles a function that is not in the cache."""

    def __init__(self, clock: Clock) -> None:
        self._clock = clock
        self._thread = threading.get_ident()
        self._depth = 0

    def on_start(self, _: Any) -> None:
        if threading.get_ident() == self._thread:
            checkpoint()
            if self._depth == 0:
                self._clock.start_compiling()
            self._depth += 1

    def on_end(self, _: Any) -> None:
        if threading.get_ident() == self._thread:
            self._depth -= 1
            if self._depth == 0:
                self._clock.end_compiling()


@contextmanager
def compilation_off(clock: Clock) -> Iterator[None]:
    """Keeps the time that numba spends compiling in this block off the clock.

    Call each kernel first from this thread: workers' compilations are not seen.
    """
    with event.install_listener("numba:compile", _CompilationListener(clock)):
        try:
            yield
        finally:
            clock.end_compiling()
