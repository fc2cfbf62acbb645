"""Live progress on standard error: one changing line on a terminal, a few lines in a log."""

import math
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.live import Live
from rich.text import Text

from recovery.report.wording import COMPILING, amount, money
from recovery.solving.run import Run

REFRESH_SECONDS = 0.2
LOG_SECONDS = 2.0


@contextmanager
def progress_display() -> Iterator[Callable[[Run], None]]:
    """Gives the function that starts watching a run."""
    console, done, runs = Console(stderr=True, highlight=False), threading.Event(), list[Run]()
    with Live(console=console, auto_refresh=False, transient=True, redirect_stdout=False) as live:
        watcher = threading.Thread(target=_watch, args=(runs, live, done))
        watcher.start()
        try:
            yield runs.append
        finally:
            done.set()
            watcher.join()
            live.update("")  # or it would be drawn once more, on its way out


def _watch(runs: list[Run], live: Live, done: threading.Event) -> None:
    announced, logged_cost, logged_at = False, math.inf, -LOG_SECONDS
    while not done.wait(REFRESH_SECONDS):
        for run in runs[-1:]:
            if run.clock.compiling and not announced:
                live.console.print(COMPILING, soft_wrap=True)
                announced = True
            if live.console.is_terminal:
                live.update(Text(_state(run)), refresh=True)
            elif run.estimate < logged_cost and run.clock.elapsed >= logged_at + LOG_SECONDS:
                live.console.print(_state(run), soft_wrap=True)
                logged_cost, logged_at = run.estimate, run.clock.elapsed


def _state(run: Run) -> str:
    clock = run.clock
    time = f"{clock.elapsed:.1f} s" + (
        f" of {round(clock.limit, 1):g}" if clock.limit < math.inf else ""
    )
    if clock.compiling:
        return f"{time}: compiling"
    if run.estimate == math.inf:
        return f"{time}: looking for a first plan"
    bound = f", none below {amount(run.lower_bound)}" if run.lower_bound else ""
    return f"{time}: best so far {money(run.estimate, run.instance.currency)} (unchecked){bound}"
