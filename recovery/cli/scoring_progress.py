"""Following a scoring run on standard error: a line for each job, and the time left."""

import time
from collections import Counter
from collections.abc import Iterator

from rich.console import Console
from rich.live import Live
from rich.text import Text

from recovery.jobs.pool import Pool
from recovery.report.wording import COMPILING, amount, printable
from recovery.scoring.contest import Contest, Job
from recovery.scoring.forecast import duration, seconds_left
from recovery.scoring.runner import Runner
from recovery.scoring.standings import ScoredRow
from recovery.solving.clock import Clock

REFRESH_SECONDS = 1


def follow(
    contest: Contest, runner: Runner, pool: Pool, clock: Clock, steps: Iterator[Job | None]
) -> None:
    console = Console(stderr=True, highlight=False, markup=False, emoji=False, soft_wrap=True)
    with Live(console=console, auto_refresh=False, transient=True, redirect_stdout=False) as live:
        display = _Display(contest, runner, pool, live)
        for job in steps:
            if job:
                display.report(job)
            else:
                display.refresh()
        if clock.interrupted:
            console.print("Interrupted. The same command resumes the run.")


class _Display:
    def __init__(self, contest: Contest, runner: Runner, pool: Pool, live: Live) -> None:
        self._contest, self._runner, self._pool, self._live = contest, runner, pool, live
        self._said: set[str] = set()
        self._end: float | None = None
        self._refreshed = 0.0
        for names, count in Counter(map(", ".join, runner.changes.values())).items():
            self._say(f"Changed since the last run: {names}. Jobs that run again: {count:,}.")
        for result in runner.results.values():
            if result.status == "bad_input":
                self._say_once(f"bad_input. {result.message}")
        self._forecast()
        before = f" {runner.reused:,} ended in an earlier run." if runner.reused else ""
        waiting = len(runner.jobs) - len(runner.results)
        self._say(f"Jobs to run: {waiting:,} of {len(runner.jobs):,}.{before} {self._left()}")

    def report(self, job: Job) -> None:
        row, parts = ScoredRow(job, self._runner.results[job]), [job.instance]
        parts += [job.entrant.name] * (len(self._contest.entrants) > 1)
        parts += [f"seed {job.seed}"] * (len(self._contest.seeds) > 1)
        outcome = f"{row.result.status}. {row.result.message}"
        if row.result.cost is not None:
            ratio = "" if row.ratio is None else f", ratio {row.ratio:.3f}"
            record = ", better than the best known" * row.beats_best_known
            outcome = f"cost {amount(row.result.cost)}{ratio}{record}."
        self._forecast()
        self._say(f"{self._count()} {', '.join(parts)}: {outcome} {self._left()}")

    def refresh(self) -> None:
        if time.monotonic() < self._refreshed + REFRESH_SECONDS:
            return
        self._refreshed = time.monotonic()
        if self._pool.is_compiling:
            self._say_once(COMPILING)
        if not self._pool.slots:
            self._say_once("The scheduler has no worker. Waiting for one: see `dask worker`.")
        if self._live.console.is_terminal:
            self._live.update(Text(f"{self._count()} {self._left()}"), refresh=True)

    def _forecast(self) -> None:
        left = seconds_left(self._runner.jobs, self._runner.results, self._pool.slots)
        self._end = time.monotonic() + left if left else None

    def _left(self) -> str:
        return f"About {duration(self._end - time.monotonic())} left." if self._end else ""

    def _count(self) -> str:
        return f"[{len(self._runner.results)}/{len(self._runner.jobs)}]"

    def _say(self, words: str) -> None:
        self._live.console.print(printable(words).rstrip())

    def _say_once(self, words: str) -> None:
        if words not in self._said:
            self._said.add(words)
            self._say(words)
