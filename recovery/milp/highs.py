"""HiGHS or another solver in a process of its own: they overrun limits and swallow Ctrl-C."""

import math
import os
import pickle
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
import time
import weakref
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import IO, Self

import numpy as np

from recovery.arrays import Floats
from recovery.milp.arrays import HIGHS, Milp, Outcome, SolveRequest
from recovery.solving.clock import Clock

POLL_SECONDS = 0.02
"""How long an interrupt may go unnoticed."""

Answer = tuple[Outcome, bool]
"""An outcome, and whether it is the request's last."""


class Highs:
    """Solves one program at a time, on one core. Use it in a `with` block.

    One process serves all its solves. If a solve overruns, the process is killed and replaced, and
    the best solution that it had sent stands.
    """

    def __init__(self, clock: Clock | None = None, solver: str = HIGHS) -> None:
        """Starts the solver's process. A solve also ends when `clock` has no time left.

        Any other `solver` is run by Pyomo. One that Pyomo does not find is an InputError.
        """
        if solver != HIGHS:
            from recovery.milp.other_solvers import require_solver

            require_solver(solver)
        self._clock, self.solver = clock or Clock(), solver
        self._process: _Process | None = _Process(solver)
        self._is_busy = False
        self._best = Outcome("stopped")
        """The best outcome of the latest solve so far."""

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()

    @property
    def failure_note(self) -> str:
        """The note for the user about an outcome that "failed"."""
        return f'Solver "{self.solver}" broke down on a model.'

    def solve(
        self,
        milp: Milp,
        start: Floats | None = None,
        *,
        seconds: float = math.inf,
        gap: float = 0.0,
        seed: int = 0,
        nodes: int | None = None,
    ) -> Outcome:
        """Solves a program from an optional start, within so many seconds, nodes and such a gap."""
        _require_shapes(milp, start)
        if self._is_busy:  # an exception has cut the last solve short
            self.stop()
        self._process = process = self._process or _Process(self.solver)
        deadline = time.monotonic() + min(seconds, self._clock.remaining)
        self._is_busy, self._best = True, Outcome("stopped")
        process.requests.put(SolveRequest(milp, start, deadline, gap, seed, nodes, self.solver))
        while self._is_busy:
            left = min(deadline - time.monotonic(), self._clock.remaining)
            try:
                self._take(process.answers.get(timeout=max(0, min(left, POLL_SECONDS))))
            except Empty:
                if left <= 0:
                    self.stop()
        return self._best

    def stop(self) -> None:
        """Ends the process. A later solve starts another."""
        process, self._process = self._process, None
        if process:
            while self._is_busy and not process.answers.empty():
                self._take(process.answers.get())
            process.kill()
        self._is_busy = False

    def _take(self, answer: Answer) -> None:
        outcome, is_final = answer
        if outcome.values is None and outcome.status in ("stopped", "failed"):
            bound = max(outcome.bound, self._best.bound)
            outcome = self._best._replace(status=outcome.status, bound=bound)
        self._best, self._is_busy = outcome, not is_final
        if outcome.status == "failed":
            self.stop()


class _Process:
    """The solver's process. Threads serve its pipes, so that it can never block the caller."""

    def __init__(self, solver: str) -> None:
        # Pyomo talks to a solver through files, which a killed process would leave behind.
        folder = None if solver == HIGHS else tempfile.mkdtemp(prefix="recover-")
        paths = {"PYTHONPATH": os.pathsep.join(map(str, sys.path))}
        # Not multiprocessing: a fork hangs after a solve, and a spawn runs the user's script again.
        child = subprocess.Popen(
            [sys.executable, "-P", "-m", "recovery.milp.worker", str(os.getpid()), solver],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | paths | ({"TMPDIR": folder} if folder else {}),
            start_new_session=True,  # out of reach of the terminal's Ctrl-C
        )
        self.pid = child.pid
        self.requests, self.answers = SimpleQueue[SolveRequest | None](), SimpleQueue[Answer]()
        self.kill = weakref.finalize(self, _kill, child, self.requests, folder)
        threading.Thread(target=_send, args=(self.requests, child.stdin), daemon=True).start()
        threading.Thread(target=_receive, args=(child.stdout, self.answers), daemon=True).start()


def _kill(
    child: subprocess.Popen[bytes], requests: SimpleQueue[SolveRequest | None], folder: str | None
) -> None:
    requests.put(None)
    if folder and os.name == "posix":
        with suppress(OSError):
            os.killpg(child.pid, signal.SIGKILL)  # with the solver's program, which it started
    child.kill()
    child.wait()
    if folder:
        shutil.rmtree(folder, ignore_errors=True)


def _send(requests: SimpleQueue[SolveRequest | None], pipe: IO[bytes]) -> None:
    with suppress(OSError), pipe:
        while request := requests.get():
            pickle.dump(request, pipe)
            pipe.flush()


def _receive(pipe: IO[bytes], answers: SimpleQueue[Answer]) -> None:
    with suppress(EOFError, OSError, pickle.UnpicklingError), pipe:
        while True:
            answers.put(pickle.load(pipe))
    answers.put((Outcome("failed"), True))


def _require_shapes(milp: Milp, start: Floats | None) -> None:
    """Refuses arrays that do not fit each other: HiGHS would read past the end of a short one."""
    by_column = [milp.costs, milp.lower, milp.upper, milp.is_integer]
    by_column += [] if start is None else [start]
    by_entry = [milp.rows, milp.columns, milp.coefficients]
    for arrays in by_column, by_entry, [milp.row_lower, milp.row_upper]:
        if len({len(array) for array in arrays}) > 1:
            raise ValueError("The arrays of the program differ in length.")
    for places, count in (milp.rows, len(milp.row_lower)), (milp.columns, len(milp.costs)):
        if np.any((places < 0) | (places >= count)):
            raise ValueError("An entry lies outside the matrix.")
