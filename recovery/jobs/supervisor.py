"""A small program that runs one command under limits, and ends all that the command started.

It is a process of its own so that it outlives a killed harness: the end of its standard input
tells it that nobody waits any more. It imports nothing of recover, to start in a moment.
"""

import ctypes
import json
import os
import shutil
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import IO, NamedTuple

import psutil

POLL_SECONDS = 0.05
SCAN_SECONDS = 0.5
"""The time between scans for new processes, each of which reads the whole process table."""
COMPILE_SECONDS = 1800
LOG_HALF_BYTES = 1 << 19
PROGRESS_BYTES = 1 << 20
PR_SET_PDEATHSIG, PR_SET_CHILD_SUBREAPER = 1, 36

INVOCATION, REPORT, LOG, ANSWER = "invocation.json", "report.json", "log.txt", "answer.json"
PROGRESS, COMPILING_MARK = "progress.txt", "compiles"


class Invocation(NamedTuple):
    """The command that the supervisor is to run, and its limits."""

    command: list[str]
    start_in: str
    seconds: float
    memory_mb: float
    compiling: str | None
    """For our own command, the words that it prints when its limits should not apply yet."""


class ExitReport(NamedTuple):
    """How a command ended, and the time and memory that it used."""

    ending: str
    """One of exited, timeout, out_of_memory and not_started."""
    exit_status: int | None = None
    seconds: float | None = None
    peak_mb: int | None = None
    progress: Sequence[tuple[float, str]] = ()
    """The last line of the progress file at each look that found a new one, with its second."""


class ProcessTree:
    """The command's process and its descendants, those that left its session included."""

    def __init__(self) -> None:
        self._members: set[psutil.Process] = set()
        self._scanned = -SCAN_SECONDS

    def memory_mb(self, limit: float) -> float:
        if time.monotonic() > self._scanned + SCAN_SECONDS:
            self._scan()
        used = self._sum("memory_info", "rss")
        if used > limit and sys.platform == "linux":
            used = self._sum("memory_full_info", "pss")  # slower, but shared pages count once
        return used

    def end(self) -> None:
        self._scan()
        while self._members:
            for member in self._members:
                with suppress(psutil.Error):
                    member.kill()
            time.sleep(0.005)
            self._scan()

    def _scan(self) -> None:
        known = self._members.union(psutil.Process().children(recursive=True))
        self._members, self._scanned = set(filter(_is_alive, known)), time.monotonic()

    def _sum(self, source: str, measure: str) -> float:
        total = 0
        for member in self._members:
            with suppress(psutil.Error):
                total += getattr(getattr(member, source)(), measure)
        return total / 1e6


class Supervisor:
    """Runs the invocation that it finds in a folder, and writes the command's log there."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.invocation = Invocation(*json.loads((folder / INVOCATION).read_text()))
        self.abandoned = False
        self._exited = threading.Event()
        self._compiles = False
        self._peak_mb = 0.0
        self._progress: list[tuple[float, str]] = []
        self._progress_read = 0

    def abandon(self, *_: object) -> None:
        self.abandoned = True

    def run(self) -> ExitReport:
        tree, began = ProcessTree(), time.monotonic()
        try:
            process = self._start()
        except (OSError, ValueError) as error:
            reason = getattr(error, "strerror", error)
            words = f'"{self.invocation.command[0]}" cannot be started: {reason}.\n'
            (self.folder / LOG).write_bytes(words.encode(errors="backslashreplace"))
            return ExitReport("not_started")
        log_thread = _in_thread(self._keep_log, process.stderr or process.stdout)
        _in_thread(self._await_exit, process)
        try:
            ending = self._enforce_limits(tree, began)
            seconds = time.monotonic() - began
        finally:
            tree.end()
        log_thread.join(1)
        self._read_progress(seconds)
        peak_mb = round(max(self._peak_mb, _peak_of_children_mb()))
        return ExitReport(ending, process.wait(), seconds, peak_mb, self._progress)

    def _start(self) -> subprocess.Popen[bytes]:
        is_ours = self.invocation.compiling is not None
        with (self.folder / ANSWER).open("wb") as answer:
            return subprocess.Popen(
                self.invocation.command,
                cwd=self.invocation.start_in,
                bufsize=0,
                stdin=subprocess.DEVNULL,
                stdout=answer if is_ours else subprocess.PIPE,
                stderr=subprocess.PIPE if is_ours else subprocess.STDOUT,
                start_new_session=True,
                preexec_fn=_die_with_parent if sys.platform == "linux" else None,
            )

    def _await_exit(self, process: subprocess.Popen[bytes]) -> None:
        process.wait()
        self._exited.set()

    def _enforce_limits(self, tree: ProcessTree, began: float) -> str:
        invocation = self.invocation
        while not self._exited.wait(POLL_SECONDS) and not self.abandoned:
            seconds, used = time.monotonic() - began, tree.memory_mb(invocation.memory_mb)
            self._peak_mb = max(self._peak_mb, used)
            self._read_progress(seconds)
            if seconds > invocation.seconds + COMPILE_SECONDS * self._compiles:
                return "timeout"
            if used > invocation.memory_mb and not self._compiles:
                return "out_of_memory"
        return "exited"

    def _keep_log(self, pipe: IO[bytes]) -> None:
        """Keeps the start and the end of the output, so that no program can fill the disk."""
        head, tail, skipped = bytearray(), bytearray(), 0
        while chunk := pipe.read(1 << 16):
            (head if len(head) < LOG_HALF_BYTES else tail).extend(chunk)
            skipped += max(0, len(tail) - LOG_HALF_BYTES)
            del tail[:-LOG_HALF_BYTES]
            if self.invocation.compiling and self.invocation.compiling.encode() in head:
                self._compiles = True
                (self.folder / COMPILING_MARK).touch()
        gap = f"\n[{skipped:,} bytes left out]\n".encode() if skipped else b""
        (self.folder / LOG).write_bytes(head + gap + tail)

    def _read_progress(self, seconds: float) -> None:
        path = self.folder / PROGRESS
        with suppress(OSError):
            if path.is_file() and path.stat().st_size > self._progress_read:
                with path.open("rb") as file:
                    file.seek(self._progress_read)
                    *lines, _ = file.read(PROGRESS_BYTES).split(b"\n")
                self._progress_read += sum(map(len, lines)) + len(lines)
                self._progress += [(seconds, line.decode(errors="replace")) for line in lines[-1:]]


def _is_alive(process: psutil.Process) -> bool:
    """Whether a process still runs. False if we may not signal it, as it cannot be ended then."""
    with suppress(psutil.Error):
        if sys.platform != "win32":
            process.send_signal(0)
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    return False


def _peak_of_children_mb() -> float:
    """The system's own figure for peak memory, which also has the peaks between our looks."""
    if sys.platform == "win32":
        return 0
    import resource

    unit = 1 if sys.platform == "darwin" else 1024
    return resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss * unit / 1e6


def _die_with_parent() -> None:
    ctypes.CDLL(None).prctl(PR_SET_PDEATHSIG, signal.SIGKILL, 0, 0, 0)


def _in_thread(work: Callable[..., None], *arguments: object) -> threading.Thread:
    thread = threading.Thread(target=work, args=arguments, daemon=True)
    thread.start()
    return thread


def _await_end_of_input(supervisor: Supervisor) -> None:
    os.read(0, 1)
    supervisor.abandon()


def main(folder: Path) -> None:
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)  # orphans become our children
    supervisor = Supervisor(folder)
    signal.signal(signal.SIGTERM, supervisor.abandon)
    _in_thread(_await_end_of_input, supervisor)
    report = supervisor.run()
    if supervisor.abandoned:
        shutil.rmtree(folder, ignore_errors=True)
    else:
        (folder / REPORT).write_text(json.dumps(report))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
