"""Running the server and its desk."""

import os
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from types import ModuleType

from recovery.api.runs import database
from recovery.api.sources import PathLike
from recovery.parameters import require_number
from recovery.server.limits import FeedSettings, Limits

PORT, HOST = 8750, "127.0.0.1"
MEGABYTE = 1 << 20
_print = partial(print, flush=True)


def serve(
    *,
    port: int = PORT,
    host: str = HOST,
    token: str | None = None,
    allow_host: str | Iterable[str] = (),
    db: PathLike | None = None,
    follow: PathLike | Iterable[PathLike] = (),
    follow_every: float = FeedSettings.interval,
    least_gain: float = FeedSettings.least_gain,
    queue: int = Limits.queue,
    max_time_limit: int = Limits.seconds,
    max_request: int = Limits.request_bytes // MEGABYTE,
    say: Callable[[str], None] = _print,
) -> None:
    """Serves the HTTP API and the desk until Ctrl-C. Call it on the main thread.

    The keywords are the options of `recover serve`. `say` is told the address, once it is ready.
    """
    from recovery.server.access import Access
    from recovery.server.running import run_server

    require_number("--port", port, int, 0, 65535)
    require_number("--follow-every", follow_every, float, 0.01, 3600)
    require_number("--least-gain", least_gain, float, 0, 10**15)
    require_number("--queue", queue, int, 0, 100)
    require_number("--max-time-limit", max_time_limit, int, 1, 10**6)
    require_number("--max-request", max_request, int, 1, 1024)
    access = Access(host, token, _texts(allow_host))
    limits = Limits(queue, max_time_limit, max_request * MEGABYTE)
    feed = FeedSettings(_texts(follow), follow_every, least_gain)
    with _without_script():
        run_server(access, port, database(db), limits, feed, say)


def _texts(given: PathLike | Iterable[PathLike]) -> list[str]:
    """Not by way of `Path`, which would spoil an address."""
    return [os.fspath(own) for own in ([given] if isinstance(given, str | os.PathLike) else given)]


@contextmanager
def _without_script() -> Iterator[None]:
    """Hides the caller's script from multiprocessing, which would run it again in each worker."""
    script, sys.modules["__main__"] = sys.modules["__main__"], ModuleType("__main__")
    try:
        yield
    finally:
        sys.modules["__main__"] = script
