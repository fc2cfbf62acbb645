"""What the tools that measure a real server share: starting it, and working a shift on it."""

import base64
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import click
import httpx
import psutil

import recovery
from recovery.jobs.bundle import FileBundle


class Desk:
    def __init__(self, address: str, process: int) -> None:
        self.client = httpx.Client(base_url=f"{address}v1", timeout=600, trust_env=False)
        self._process = psutil.Process(process)

    def get(self, path: str) -> Any:
        return _content(self.client.get(path))

    def post(self, path: str, /, **body: object) -> Any:
        return _content(self.client.post(path, json=body))

    def upload(self, path: Path) -> str:
        files = FileBundle.of(path, recovery.read(path).inputs).files
        return str(self.post("instances", files=[sent(*own) for own in files.items()])["id"])

    def open_shift(self, instance: str) -> str:
        """The path of a new shift."""
        return f"shifts/{self.post('shifts', instance=instance)['shift']}"

    def memory(self) -> tuple[float, int]:
        """The megabytes of the server's processes, with what they share once; and their count."""
        processes = [self._process, *self._process.children(recursive=True)]
        return sum(own.memory_full_info().pss for own in processes) / 1e6, len(processes)


@contextmanager
def warm_desk(*options: str) -> Iterator[Desk]:
    """`recover serve` on a free port of loopback, with a database of its own."""
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "recovery", "serve", "--port=0", f"--db={folder}/runs"]
        with subprocess.Popen([*command, *options], stdout=subprocess.PIPE, text=True) as server:
            try:
                ready = next(line for line in server.stdout or () if line.startswith("Ready"))
                yield Desk(ready.split()[-1].rstrip("/") + "/", server.pid)
            finally:
                server.terminate()


def sent(name: str, content: bytes) -> dict[str, str]:
    """A file as a request has it."""
    return {"name": name, "content": base64.b64encode(content).decode()}


def _content(answer: httpx.Response) -> Any:
    if not answer.is_success:
        raise click.ClickException(f"{answer.request.url.path}: {answer.text}")
    return answer.json() if answer.content else None
