"""Starting the server warm, and ending it with nothing lost."""

import asyncio
import gc
import os
import signal
import socket
import sys
from collections.abc import Callable
from contextlib import ExitStack, closing, suppress
from functools import partial
from pathlib import Path

import uvicorn

from recovery.server.access import Access
from recovery.server.app import server_app
from recovery.server.cached_store import CachedStore
from recovery.server.desk.follower import Follower
from recovery.server.desk.sources import Source
from recovery.server.job_queue import JobQueue
from recovery.server.limits import CONNECTIONS, FeedSettings, Limits
from recovery.server.worker import work
from recovery.text.errors import InputError

CLOSING_SECONDS = 0.2
"""For the last answers to leave, once all runs are kept."""


class Server(uvicorn.Server):
    def __init__(self, queue: JobQueue, access: Access, follower: Follower | None = None) -> None:
        config = uvicorn.Config(
            server_app(queue, follower, access),
            log_level="warning",
            ws="none",
            proxy_headers=False,
            server_header=False,
            limit_concurrency=CONNECTIONS,
            timeout_graceful_shutdown=CLOSING_SECONDS,  # type: ignore[arg-type]
        )
        super().__init__(config)
        self._queue, self._follower = queue, follower

    async def startup(self, sockets: list[socket.socket] | None = None) -> None:
        await super().startup(sockets)
        if self._follower:
            self._follower.start()

    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        """Runs stop first, so that clients who wait for one get its best plan."""
        if self._follower:
            self._follower.stop()
        await asyncio.to_thread(self._queue.stop_all)
        await super().shutdown(sockets)


def open_queue(open_store: Callable[[], CachedStore]) -> JobQueue:
    """Returns once the engines are warm. The server opens a store, and so does each worker."""
    return JobQueue(open_store(), partial(work, open_store))


def run_server(
    access: Access,
    port: int,
    database: Path,
    limits: Limits,
    feed: FeedSettings,
    say: Callable[[str], None],
) -> None:
    sources = [Source(given, limits.request_bytes) for given in feed.sources]
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    # Workers import what this process does, and nothing from the current folder.
    os.environ |= {"PYTHONSAFEPATH": "1", "PYTHONPATH": os.pathsep.join(sys.path)}
    # Each run has new threads, and glibc would keep the freed memory of each in a heap of its own.
    os.environ.setdefault("MALLOC_ARENA_MAX", "1")
    with listen(access.host, port) as listener, suppress(KeyboardInterrupt), ExitStack() as stack:
        say("Warming the engines. After an install they compile, which takes a few seconds.")
        queue = stack.enter_context(closing(open_queue(partial(CachedStore, database, limits))))
        server = Server(queue, access, Follower(queue, feed, sources) if sources else None)
        gc.freeze()  # or each full collection would scan the libraries
        host = f"[{access.host}]" if ":" in access.host else access.host
        say(f"Runs are kept in {database}")
        say(f"Ready at http://{host}:{listener.getsockname()[1]}/")
        server.run([listener])


def listen(host: str, port: int) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        listener = socket.create_server((host, port), family=family)
    except (OSError, TypeError, UnicodeError) as error:
        cause = str(getattr(error, "strerror", None) or error).partition(" (")[0]
        fix = "Name another --port or --host."
        raise InputError(f"{host}:{port}", f"cannot listen there ({cause}). {fix}") from None
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener
