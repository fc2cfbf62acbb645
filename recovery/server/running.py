"""Starting the server warm, and ending it with nothing lost."""

import gc
import signal
import socket
from collections.abc import Callable
from contextlib import closing, suppress
from pathlib import Path
from types import FrameType

import uvicorn

from recovery.keeping.cases import read_parcel
from recovery.report.page import page
from recovery.server.access import Access
from recovery.server.app import new_app
from recovery.server.desk import Desk
from recovery.server.limits import Limits
from recovery.server.shelf import Shelf
from recovery.server.uploads import examples, parcel_of_example
from recovery.solving.clock import Clock
from recovery.solving.inquiry import inquire
from recovery.solving.settings import Settings
from recovery.text.errors import InputError

CONNECTIONS = 256
CLOSING_SECONDS = 10
WARMING = Settings(iterations=2000, time_limit=20)


class Server(uvicorn.Server):
    def __init__(self, desk: Desk, access: Access) -> None:
        config = uvicorn.Config(
            new_app(desk, access),
            log_level="warning",
            ws="none",
            proxy_headers=False,
            server_header=False,
            limit_concurrency=CONNECTIONS,
            timeout_graceful_shutdown=CLOSING_SECONDS,
        )
        super().__init__(config)
        self._desk = desk

    def handle_exit(self, sig: int, frame: FrameType | None) -> None:
        """Runs stop first, so that clients who wait for one get its best plan."""
        self._desk.stop_all()
        super().handle_exit(sig, frame)


def run_server(
    access: Access, port: int, database: Path, limits: Limits, say: Callable[[str], None]
) -> None:
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with (
        listen(access.host, port) as listener,
        closing(Desk(Shelf(database, limits), limits)) as desk,
        suppress(KeyboardInterrupt),
    ):
        say("Warming the engines. After an install they compile, which takes a few minutes.")
        warm_up()
        server = Server(desk, access)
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


def warm_up() -> None:
    """A short run on each shipped example loads the kernels and the libraries."""
    for name in examples():
        instance, clock = read_parcel(parcel_of_example(name)), Clock()
        result = inquire(instance, WARMING, clock)
        if clock.interrupted:
            raise KeyboardInterrupt
        page(instance, result)
