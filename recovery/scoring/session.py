"""Running a contest to its end, or until it is interrupted, with its tables kept up to date."""

import signal
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import closing
from pathlib import Path

from recovery.jobs.pool import LocalPool, Pool
from recovery.parameters import require_number
from recovery.scoring.contest import Contest, Job
from recovery.scoring.exports import Exports
from recovery.scoring.folder import OutputFolder
from recovery.scoring.runner import Runner
from recovery.solving.clock import Clock
from recovery.solving.settings import MOST_WORKERS, usable_cores
from recovery.text.errors import InputError

EXPORT_SECONDS = 30.0
"""The tables are written this often, for those who look in while it runs."""

Follow = Callable[[Runner, Pool, Clock, Iterator[Job | None]], object]
"""Goes through the run's steps: each job that ends, and None while it waits."""


def run_contest(
    contest: Contest,
    output: Path,
    jobs: int | None,
    scheduler: str | None,
    follow: Follow = lambda _runner, _pool, _clock, steps: deque(steps, 0),
    *,
    retry: bool,
) -> tuple[Runner, Exports]:
    require_number("--jobs", jobs, int, 1, MOST_WORKERS)
    if jobs and scheduler:
        raise InputError("--jobs", "a cluster runs one job on each worker's thread. Leave it out.")
    folder, clock = OutputFolder(output, contest), Clock()
    usual_workers = 1 if scheduler else max(1, usable_cores() // (jobs or 1))
    planned = list(contest.jobs(usual_workers))
    pool = _pool(jobs, scheduler, {job.domain.name for job in planned})
    with closing(pool), folder.claimed(), clock.stopped_by(signal.SIGINT, signal.SIGTERM):
        runner = Runner(planned, folder, retry=retry)
        try:
            follow(runner, pool, clock, _steps(contest, runner, folder, pool, clock))
        finally:
            pool.close()  # first, so that no job runs on while the tables are written
            exports = Exports(contest, runner, folder)
            exports.write()
    return runner, exports


def _pool(jobs: int | None, scheduler: str | None, domains: set[str]) -> Pool:
    if scheduler is None:
        return LocalPool(jobs or 1)
    from recovery.jobs.cluster import Cluster

    return Cluster(scheduler, domains)


def _steps(
    contest: Contest, runner: Runner, folder: OutputFolder, pool: Pool, clock: Clock
) -> Iterator[Job | None]:
    exported = -EXPORT_SECONDS
    for job in runner.run(pool):
        yield job
        if clock.interrupted:
            return
        if not job and clock.elapsed > exported + EXPORT_SECONDS:
            began = clock.elapsed
            Exports(contest, runner, folder).write()
            exported = began + 20 * (clock.elapsed - began)  # a large run writes less often
