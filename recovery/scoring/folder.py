"""The output folder of a scoring run: what lies where, and who may write there."""

import os
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from filelock import FileLock, Timeout

from recovery.jobs.bundle import FileBundle
from recovery.scoring.contest import Contest, Job, folder_name
from recovery.text.errors import InputError
from recovery.text.whole import is_placeholder, write_together
from recovery.text.writing import require_writable

TABLES = (
    *("results.csv", "results.parquet", "progress.csv", "run.json"),
    *("leaderboard.csv", "leaderboard.parquet", "leaderboard.md", "leaderboard.html"),
)
PLANS, LOGS, RECORDS, JOBS = FOLDERS = ("plans", "logs", "records", "jobs")
LOCK, MARK = "lock", "recover-score.txt"
"""Two files in `jobs`. `MARK` tells a scoring run's folder from one with other people's files."""


class OutputFolder:
    """The folder of a scoring run. Making one refuses a folder with files that are not ours."""

    def __init__(self, path: Path, contest: Contest) -> None:
        self.path = path
        self.jobs = path / JOBS
        self._has_sets = len(contest.sets) > 1
        require_writable([path / name for name in TABLES], contest.inputs)
        self._require_no_overwrite(contest.inputs)

    @contextmanager
    def claimed(self) -> Iterator[None]:
        """Locks the folder against other scoring runs."""
        write_if_changed({self.jobs / MARK: b"Finished jobs of `recover score`.\n"})
        try:
            lock = FileLock(self.jobs / LOCK).acquire(blocking=False)
        except Timeout:
            problem = "another scoring run is writing here. Wait for it, or name another folder."
            raise InputError(str(self.path), problem) from None
        with lock:
            yield

    def plans(self, job: Job) -> Path:
        return self.path / PLANS / self._place(job)

    def log(self, job: Job) -> Path:
        return self.path / LOGS / self._place(job) / f"{job.instance}.log"

    def show(self, job: Job, plan: FileBundle | None, log: bytes | None) -> None:
        """Copies a job's plan and log out of the ledger, to names that people can find."""
        if plan:
            write_if_changed(plan.placed(self.plans(job)))
        if log is not None:
            write_if_changed({self.log(job): log})

    def withdraw(self, job: Job, plan_files: Iterable[str]) -> None:
        """Deletes a job's plan and log from another setting, which would pass for this one's."""
        for path in (self.log(job), *(self.plans(job) / name for name in plan_files)):
            if path.is_file():
                path.unlink()

    def keep_record(self, job: Job, cost: float, plan: FileBundle) -> Path:
        """Stores a plan that beats the best known cost, and returns its path."""
        folder = self.path / RECORDS / job.instance / f"{cost:.15g}"
        first, *_ = files = plan.placed(folder)
        if not first.exists() or is_placeholder(first):
            write_together(files, as_given=True)
        return folder / plan.name

    def _place(self, job: Job) -> Path:
        group = folder_name(job.set.name) if self._has_sets else ""
        return Path(group, folder_name(job.entrant.name), f"seed-{job.seed}")

    def _require_no_overwrite(self, inputs: Iterable[Path]) -> None:
        ours = [(self.path / name).resolve() for name in FOLDERS]
        for path in inputs:
            if any(map(path.resolve().is_relative_to, ours)):
                problem = f"this input lies where the run writes, in {self.path}."
                raise InputError(str(path), f"{problem} Name another folder with -o.")
        if not (self.jobs / MARK).exists():
            for path in filter(os.path.lexists, (self.path / n for n in (*TABLES, *FOLDERS))):
                if not (path == self.jobs and path.is_dir()):
                    problem = "is already there, and not from a run that can resume."
                    raise InputError(str(path), f"{problem} Name another folder with -o.")


def write_if_changed(files: Mapping[Path, bytes]) -> None:
    if not all(path.is_file() and path.read_bytes() == new for path, new in files.items()):
        write_together(files, as_given=True)
