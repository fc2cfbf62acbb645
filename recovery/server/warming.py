"""Importing this module warms the process from which the server's workers are forked."""

import gc
import os
import signal
import sys
import threading
from contextlib import suppress
from importlib import import_module
from typing import Any

FORK_UNSAFE = ("polars", "highspy")
"""Once used they have threads, for which a fork would wait for ever."""
SOLVERS = ("highspy", "ortools.sat.python.cp_model")
"""Imported but not used. A worker would otherwise load them while its first hard run waits."""
WATCH_SECONDS = 0.1


def _warm_up() -> None:
    """Signals are the server's business. Warming may have to compile, and ends with the server."""
    for number in signal.SIGINT, signal.SIGTERM:
        signal.signal(number, signal.SIG_IGN)
    is_warm = threading.Event()
    watcher = threading.Thread(target=_end_with, args=(os.getppid(), is_warm))
    watcher.start()
    sys.modules.update(dict.fromkeys(FORK_UNSAFE))  # type: ignore[arg-type]  # bars the import
    try:
        _load()
    finally:
        for name in FORK_UNSAFE:
            del sys.modules[name]
        is_warm.set()
        watcher.join()
    for name in SOLVERS:
        import_module(name)
    gc.freeze()  # or each full collection would scan the libraries, and copy their pages


def _end_with(server: int, is_warm: threading.Event) -> None:
    while not is_warm.wait(WATCH_SECONDS):
        if os.getppid() != server:
            os._exit(0)


def _load() -> None:
    """A short search on each shipped example loads the kernels and the libraries."""
    import jinja2  # noqa: F401

    import recovery.report.page  # noqa: F401
    from recovery.plugins.hooks import loaded
    from recovery.server.app import worker_app
    from recovery.server.uploads import bundle_of_example, examples
    from recovery.solving.clock import Clock
    from recovery.solving.run import Run
    from recovery.solving.settings import Settings
    from recovery.storage.cases import read_bundle

    class Unchecked(Run):
        """Checking a plan also writes its tables, which takes polars."""

        def offer(self, plan: Any, estimate: float) -> None:
            if estimate < self.estimate:
                self.best, self.estimate = plan, estimate

    worker_app()
    for name in examples():
        with suppress(Exception):  # a barred import, or a fault that a real run will report
            instance = read_bundle(bundle_of_example(name))
            run = Unchecked(instance, Settings(iterations=2000), Clock())
            run.clock.limit = 20
            loaded(run.method.function)(instance, run)
            instance.check(instance.encode(run.best))


_warm_up()
