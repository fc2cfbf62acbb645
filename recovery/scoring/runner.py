"""Getting a result for every job: from the ledger, or by running it and judging its plan."""

import time
from collections import deque
from collections.abc import Iterator, Sequence
from functools import lru_cache
from pathlib import Path

from recovery.jobs.bundle import FileBundle
from recovery.jobs.machine import source_hash
from recovery.jobs.pool import POLL_SECONDS, Pending, Pool
from recovery.jobs.task import CommandOutcome, CommandTask, run_command
from recovery.scoring.contest import Job, LoadedInstance
from recovery.scoring.folder import OutputFolder
from recovery.scoring.judging import judge_again, judge_outcome, judge_plan
from recovery.scoring.ledger import Ledger, LedgerEntry, Setting
from recovery.scoring.results import JobResult
from recovery.text.encodings import named_encoding
from recovery.text.errors import InputError

INSTANCES_IN_MEMORY = 4
JOBS_AHEAD = 1
"""The jobs that wait in the pool, so that it stays busy while a plan is judged."""


class Runner:
    def __init__(self, jobs: Sequence[Job], folder: OutputFolder, *, retry: bool) -> None:
        self.jobs = jobs
        self.results: dict[Job, JobResult] = {}
        self.hashes: dict[Path, str] = {}
        """The hash of each instance's files at the start of the run."""
        self.reused = 0
        self.changes: dict[Job, list[str]] = {}
        """For a job that ran before, the names of what is different now."""
        self._folder, self._ledger = folder, Ledger(folder.jobs)
        self._settings: dict[Job, Setting] = {}
        self._sources = {job.path: job for job in jobs}
        self._load = lru_cache(INSTANCES_IN_MEMORY)(self._read)
        self._running: dict[Job, tuple[CommandTask, Pending[CommandOutcome]]] = {}
        for job in jobs:
            if result := job.known_result() or self._recall(job, retry):
                self.results[job] = result
        self._waiting = deque(job for job in jobs if job not in self.results)

    def run(self, pool: Pool) -> Iterator[Job | None]:
        """Yields each job that ends, and None while it waits. The caller may stop at any time."""
        while self._waiting or self._running:
            slots = pool.slots
            ended = next((job for job, (_, at) in self._running.items() if at.done()), None)
            result = None
            if ended:
                result = self._finish(ended, *self._running.pop(ended))
            elif self._waiting and len(self._running) < slots + JOBS_AHEAD:
                result = self._begin(ended := self._waiting.popleft(), pool)
            else:
                time.sleep(POLL_SECONDS)
            if ended and result:
                self.results[ended] = result
            yield ended if result else None

    def plan_of(self, job: Job) -> FileBundle | None:
        entry = self._ledger.find(job, self._settings[job])
        return entry and entry.plan

    def _recall(self, job: Job, retry: bool) -> JobResult | None:
        try:
            if job.path not in self.hashes:
                self.hashes[job.path] = job.pack_instance().sha256
        except InputError as error:
            return JobResult("bad_input", message=str(error))
        try:
            setting = {"instance": self.hashes[job.path], **job.entrant.setting(job)}
        except (InputError, OSError) as error:
            return JobResult("no_plan", message=str(error))
        setting |= {"objective": job.set.objective} if job.set.objective else {}
        setting |= {"encoding": encoding} if (encoding := named_encoding()) else {}
        self._settings[job] = setting
        entry, earlier = self._ledger.find(job, setting), self._ledger.earlier(job)
        if entry and retry and entry.result.is_failure:
            entry = None
        if not entry or len(earlier) > 1:
            for run in earlier:
                self._folder.withdraw(job, run.plan_files)
        if entry:
            self.reused += 1
            self._folder.show(job, entry.plan, entry.log if entry.result.has_log else None)
            return self._up_to_date(job, entry)
        if earlier and all(run.setting != setting for run in earlier):
            last = earlier[-1].setting
            self.changes[job] = [n for n in {**setting, **last} if setting.get(n) != last.get(n)]
        return None

    def _up_to_date(self, job: Job, entry: LedgerEntry) -> JobResult:
        """A plan that other code has judged is judged again. Its entrant need not run for that."""
        result, plan = entry.result, entry.plan
        has_verdict = result.is_checked or result.status == "invalid"
        if not (plan and has_verdict) or entry.judged_by == source_hash(job.domain.name):
            return result
        if isinstance(loaded := self._load(job.path, job.set.objective), InputError):
            return JobResult("bad_input", message=str(loaded))
        result = judge_again(loaded.instance, result, self._folder.plans(job) / plan.name)
        return self._record(job, entry._replace(result=result))

    def _read(self, path: Path, objective: str | None) -> LoadedInstance | InputError:
        job = self._sources[path]
        try:
            loaded = LoadedInstance(job.domain.read(path, objective), job.pack_instance())
        except InputError as error:
            return error
        if loaded.bundle.sha256 != self.hashes[path]:
            return InputError(str(path), "has changed during the run. Start the run again.")
        return loaded

    def _begin(self, job: Job, pool: Pool) -> JobResult | None:
        if isinstance(loaded := self._load(job.path, job.set.objective), InputError):
            return JobResult("bad_input", message=str(loaded))
        try:
            entry = job.entrant.entry(job, loaded)
        except InputError as error:
            return JobResult("no_plan", message=str(error))
        if isinstance(entry, CommandTask):
            self._running[job] = entry, pool.submit(run_command, entry)
            return None
        if isinstance(entry, JobResult):
            return self._record(job, LedgerEntry(entry, None, b""))
        self._folder.show(job, entry, None)
        result = judge_plan(loaded.instance, self._folder.plans(job) / entry.name)
        return self._record(job, LedgerEntry(result, entry, b""))

    def _finish(self, job: Job, task: CommandTask, pending: Pending[CommandOutcome]) -> JobResult:
        """What was not the entrant's fault stays out of the ledger, so it is tried again."""
        try:
            outcome = pending.result()
        except InputError:
            raise
        except Exception as error:
            return JobResult(
                "lost", message=" ".join(f"Its machine gave no result. {error}".split())
            )
        if isinstance(loaded := self._load(job.path, job.set.objective), InputError):
            return JobResult("bad_input", message=str(loaded))
        self._folder.show(job, outcome.plan, outcome.log)
        plan = self._folder.plans(job) / outcome.plan.name
        result = judge_outcome(loaded.instance, task, outcome, plan)
        return self._record(job, LedgerEntry(result, outcome.plan, outcome.log))

    def _record(self, job: Job, entry: LedgerEntry) -> JobResult:
        entry = entry._replace(judged_by=source_hash(job.domain.name))
        self._ledger.add(job, self._settings[job], entry)
        return entry.result
