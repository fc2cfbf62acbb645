"""Giving up work that outlasts its time, whatever it is doing.

The work runs on a thread of its own while the caller watches the clock. So a reader, a kernel,
a compiler or a plugin holds nobody up, even if it never looks at the time. A thread cannot be
killed: one that is given up is a *straggler* until its next `checkpoint`.
"""

import os
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from contextvars import copy_context
from typing import Generic, TypeVar

from recovery.solving.clock import Clock, OutOfTime

GLANCE_SECONDS = 0.02
"""How long the end of the time, or an interrupt, may go unnoticed."""

Value = TypeVar("Value")


class _GivenUp(BaseException):
    """Unwinds a straggler. No handler of OutOfTime may let it go on."""


class _Work(threading.Thread, Generic[Value]):
    value: Value

    def __init__(self, function: Callable[[], Value]) -> None:
        super().__init__(name="timed work")
        self._function, self._context = function, copy_context()
        self.error: BaseException | None = None
        self.is_over, self.is_given_up = threading.Event(), False

    def run(self) -> None:
        try:
            self.value = self._context.run(self._function)
        except BaseException as error:
            self.error = error
        finally:
            self.is_over.set()


def in_time(
    clock: Clock, function: Callable[[], Value], overtime: Callable[[], float] = lambda: 0
) -> Value:
    """The function's value. Raises OutOfTime once the clock is `overtime` past its deadline."""
    work = _Work(function)
    try:
        work.start()
        while not work.is_over.wait(GLANCE_SECONDS):
            checkpoint()
            if clock.overrun >= overtime():
                raise OutOfTime
    except BaseException:
        work.is_given_up = True
        raise
    if work.error:
        raise work.error
    return work.value


def checkpoint() -> None:
    """Ends this thread's work if that has been given up. Call it in loops that can be long."""
    if _is_straggler(threading.current_thread()):
        raise _GivenUp


def has_stragglers() -> bool:
    return any(map(_is_straggler, threading.enumerate()))


def leave_stragglers(status: int) -> None:
    """Ends the process at once if it has any, since Python's own exit would wait for them."""
    if has_stragglers():
        for stream in sys.stdout, sys.stderr:
            with suppress(OSError, ValueError, AttributeError):
                stream.flush()
        os._exit(status)


def _is_straggler(thread: threading.Thread) -> bool:
    return isinstance(thread, _Work) and thread.is_given_up
