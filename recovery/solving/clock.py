"""The wall clock of a run, and the signals that end it early."""

import math
import signal
import threading
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager


class OutOfTime(Exception):
    """Ends work that there is no time for, such as building a model that cannot be solved."""


class Clock:
    """All times are in seconds, and leave out the one-off compilation."""

    def __init__(self, started: float | None = None, exit_time: float = 0) -> None:
        self._started = time.monotonic() if started is None else started
        self.exit_time = exit_time
        """Kept back from every method, for what the command does after the plan is written."""
        self._compiling_since: float | None = None
        self.compile_seconds = 0.0
        self.limit = math.inf
        """When the present method should end. It may be a share of the time."""
        self.deadline = math.inf
        """When all work is given up, even that on a first plan."""
        self.reserve = 0.0
        """What it will take to check and write the last plan."""
        self.orders_share = 0.0
        """What it will take to work out that plan's orders, as a share of the `reserve`."""
        self.finishing = 0.0
        """Kept back from a method, for its domain's finisher."""
        self.grace = 0.0
        """How long an interrupt waits for plans that are on their way."""
        self.checks_along = False
        """An interrupt cannot wait for a slow check, so plans are checked during the search."""
        self.writes_files = True
        """Whether the plan's files are made within the time. A server makes them on request."""
        self._interrupted_at = math.inf

    @property
    def interrupted(self) -> bool:
        return self._interrupted_at < math.inf

    def interrupt(self) -> None:
        """Uses up the time. Any thread may call it, and so may a signal's handler."""
        self._interrupted_at = min(self._interrupted_at, time.monotonic())

    @property
    def elapsed(self) -> float:
        return (self._compiling_since or time.monotonic()) - self._started - self.compile_seconds

    @property
    def remaining(self) -> float:
        """The time that a method may still use."""
        if self.interrupted:
            return 0.0
        kept_back = self.finishing + (1 + self.orders_share) * self.reserve + self.exit_time
        return max(0.0, min(self.limit, self.deadline) - kept_back - self.elapsed)

    @contextmanager
    def ending_at(self, limit: float) -> Iterator[None]:
        """Gives a step another `limit`. No limit outlasts the deadline."""
        usual, self.limit = self.limit, limit
        try:
            yield
        finally:
            self.limit = usual

    def within(self, seconds: float) -> AbstractContextManager[None]:
        """Leaves a step no more than so many of the `remaining` seconds."""
        spare = self.remaining - seconds if seconds < self.remaining else 0
        return self.ending_at(min(self.limit, self.deadline) - spare if spare else self.limit)

    def keep_time(self, closing: float = 0.0) -> None:
        """Raises OutOfTime once no more than `closing` seconds remain."""
        if self.remaining <= closing:
            raise OutOfTime

    @property
    def overrun(self) -> float:
        """The time since the deadline, or since an interrupt's plan was due. Negative before."""
        since_interrupt = time.monotonic() - self._interrupted_at
        return max(self.elapsed - self.deadline, since_interrupt - self.grace - self.reserve)

    @property
    def compiling(self) -> bool:
        return self._compiling_since is not None

    def start_compiling(self) -> None:
        self._compiling_since = time.monotonic()

    def end_compiling(self) -> None:
        if self._compiling_since is not None:
            self.compile_seconds += time.monotonic() - self._compiling_since
            self._compiling_since = None

    @contextmanager
    def stopped_by(self, *signals: signal.Signals) -> Iterator[None]:
        """Within the block, these signals use up the time instead of ending the program."""
        if threading.current_thread() is not threading.main_thread():
            signals = ()
        usual = {number: signal.signal(number, lambda *_: self.interrupt()) for number in signals}
        try:
            yield
        finally:
            for number, handler in usual.items():
                signal.signal(number, handler or signal.SIG_DFL)
