"""Ctrl-C and SIGTERM while the program starts. This module must stay quick to import."""

import signal
from collections.abc import Iterator
from contextlib import contextmanager


def hold_signals() -> None:
    """Makes both wait for `signals_released`. From then on, both raise KeyboardInterrupt."""
    if hasattr(signal, "pthread_sigmask"):
        signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT, signal.SIGTERM})
    signal.signal(signal.SIGTERM, signal.default_int_handler)


@contextmanager
def signals_released() -> Iterator[None]:
    """Raises KeyboardInterrupt for a signal that has waited, and for one that an error hides.

    A library that is interrupted while it loads may raise an error of its own instead.
    """
    if hasattr(signal, "pthread_sigmask"):
        signal.pthread_sigmask(signal.SIG_UNBLOCK, {signal.SIGINT, signal.SIGTERM})
    try:
        yield
    except (ImportError, RuntimeError) as error:
        if isinstance(error.__cause__ or error.__context__, KeyboardInterrupt):
            raise KeyboardInterrupt from None
        raise
