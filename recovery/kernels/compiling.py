"""Keeping the one-off compilation off a run's clock."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from recovery.solving.clock import Clock

_clock: ContextVar[Clock | None] = ContextVar("clock", default=None)


@contextmanager
def compilation_off(clock: Clock) -> Iterator[None]:
    """Keeps the time that is spent compiling in this block off the clock.

    Call each kernel first from this thread: workers' compilations are not seen.
    """
    token = _clock.set(clock)
    try:
        yield
    finally:
        _clock.reset(token)


@contextmanager
def clock_stopped() -> Iterator[None]:
    """For a compilation."""
    clock = _clock.get() or Clock()
    clock.start_compiling()
    try:
        yield
    finally:
        clock.end_compiling()
