"""Runs that are short of time, and steps that hang, with no test of the machine's speed."""

import math
import threading
from contextlib import contextmanager

import recovery
from recovery.solving.clock import Clock
from recovery.solving.planning import make_plans
from recovery.solving.settings import Settings

NEVER = 600
"""Seconds that no passing test waits."""


def hurried(source, **settings):
    """A run that has time for its first plan, and none left after it."""
    return make_plans(
        recovery.read(source), Settings(0.001, **settings), Clock(), deadline=math.inf
    )


@contextmanager
def hanging(on_arrival):
    """Gives a step that calls this, and hangs until the block ends. The block must not wait."""
    released, threads = threading.Event(), []

    def hang(*_):
        threads.append(threading.current_thread())
        on_arrival()
        released.wait(NEVER)

    try:
        yield hang
        assert threads and all(thread.is_alive() for thread in threads)
    finally:
        released.set()
        for thread in threads:
            thread.join()
