"""A distributed portfolio: methods and seeds run side by side, and share the best in rounds."""

import math
import time
from collections.abc import Mapping, Sequence
from contextlib import closing, suppress
from dataclasses import replace
from itertools import cycle
from pathlib import Path

from recovery.jobs.bundle import FileBundle
from recovery.jobs.cluster import Cluster, SchedulerLost
from recovery.jobs.pool import POLL_SECONDS, Pending
from recovery.jobs.rounds import RoundResult, RoundTask, run_round
from recovery.plugins import Instance
from recovery.solving.driver import require_fit
from recovery.solving.run import Encoded, NoPlan, Run
from recovery.solving.settings import LARGEST_SEED, Settings
from recovery.text.errors import InputError
from recovery.text.files import files_of

SLACK_SECONDS, SLACK_SHARE = 0.25, 0.02
"""The part of a round that is kept for the plans to travel, and for a method's own overrun."""
SHORTEST_ROUND = 1.0
OPENING_ROUND_SECONDS = 3.0
STOP_SECONDS = 2.0
"""After an interrupt, how long to wait for the workers' plans."""
JOIN_SECONDS = 5.0
"""How long to wait for a first worker."""

Submitted = list[tuple[Settings, Pending[RoundResult]]]


def portfolio_of(instance: Instance, settings: Settings) -> list[str]:
    """The methods that the user listed; for `auto`, those of the domain's that fit."""
    if settings.write_model or settings.allow_conflicts:
        option = "--write-model" if settings.write_model else "--allow-conflicts"
        raise InputError(option, "it does not go with --scheduler. Leave one out.")
    named = settings.method.split(",")
    for name in named:
        require_fit(instance, replace(settings, method=name))
    fitting = []
    for name in instance.domain.portfolio if named == ["auto"] else named:
        with suppress(InputError):
            require_fit(instance, replace(settings, method=name))
            fitting.append(name)
    return fitting or named


def run_portfolio(run: Run, path: Path, methods: Sequence[str], address: str, rounds: int) -> None:
    """Solves the instance at `path` on a Dask cluster, in place of the run's own method."""
    with closing(Cluster(address, [run.instance.domain.name])) as cluster:
        try:
            _Portfolio(run, path, methods, cluster).run_rounds(rounds)
        except SchedulerLost as error:
            if run.checked is None:
                raise
            run.note(f"The run ended early: {error.problem}")


class _Portfolio:
    def __init__(self, run: Run, path: Path, methods: Sequence[str], cluster: Cluster) -> None:
        self.run, self.clock, self.methods, self.cluster = run, run.clock, methods, cluster
        self._instance = FileBundle.of(path, run.instance.domain.files(path))
        self._files = _named_files(run)
        self._next_seed = run.settings.seed
        self._moves_left = run.settings.iterations
        self._failure: Exception | None = None
        self._origin_note = ""

    def run_rounds(self, rounds: int) -> None:
        run = self.run
        self._require_worker()
        self.clock.grace = STOP_SECONDS + SLACK_SECONDS
        self._run_opening_round(rounds)
        run.stopped_by = "optimal" if run.is_optimal else "time_limit"
        for number in range(0 if run.is_optimal or self.clock.interrupted else rounds):
            before = run.estimate
            left = max(1, int(min(rounds - number, self.clock.remaining / SHORTEST_ROUND)))
            due = self.clock.elapsed + self._time_left(is_last=left == 1) / left
            submitted = self._submit(due, rounds - number)
            run.check_best()
            self._await(submitted, due)
            endings = {self._take(*pair, number + 1) for pair in self._results(submitted)}
            if stopped_by := self._reason_to_stop(endings, left, run.estimate < before):
                run.stopped_by = stopped_by
                break
        if run.checked:
            run.note(self._origin_note)
        elif self._failure:
            raise self._failure

    def _run_opening_round(self, rounds: int) -> None:
        """Runs a short round before long ones, so that a lost scheduler still leaves a plan."""
        if self._moves_left is None and self.clock.remaining / rounds > 3 * OPENING_ROUND_SECONDS:
            due = self.clock.elapsed + OPENING_ROUND_SECONDS
            submitted = self._submit(due, rounds)
            self._await(submitted, due)
            for pair in self._results(submitted):
                self._take(*pair, 0)

    def _require_worker(self) -> None:
        given_up = time.monotonic() + JOIN_SECONDS
        while not self.cluster.slots and not self.clock.interrupted:
            if time.monotonic() > given_up:
                raise InputError("--scheduler", "it has no worker. Start one with `dask worker`.")
            time.sleep(POLL_SECONDS)

    def _time_left(self, *, is_last: bool) -> float:
        """The seconds left for rounds. Until a check is timed, the time so far stands for one."""
        checking = self.clock.elapsed if is_last and not self.run.checked else 0
        return self.clock.remaining - checking

    def _submit(self, due: float, rounds_left: int) -> Submitted:
        run, slots, submitted = self.run, max(1, self.cluster.slots), Submitted()
        seconds = (due - self.clock.elapsed) * (1 - SLACK_SHARE) - SLACK_SECONDS
        moves = self._moves_left and self._moves_left // (rounds_left * slots)
        files = {k: file for k, file in self._files.items() if k != "start_from" or not run.best}
        for _, method in zip(range(slots), cycle(self.methods)):
            settings = replace(
                run.settings,
                method=method,
                seed=self._next_seed % (LARGEST_SEED + 1),
                workers=run.settings.workers or 1,
                time_limit=max(0.001, seconds) if math.isfinite(seconds) else None,
                iterations=moves,
                start_from=run.best and run.best.data,
                sapi_model=None,
            )
            task = RoundTask(
                run.instance.domain.name, self._instance, run.instance.objective, settings, files
            )
            submitted.append((settings, self.cluster.submit(run_round, task)))
            self._next_seed += 1
        if self._moves_left and moves:
            self._moves_left -= moves * slots
        return submitted

    def _await(self, submitted: Submitted, due: float) -> None:
        """Waits for a round's results: for a slow or lost worker, only while there is no plan."""
        clock, stop_by = self.clock, math.inf
        while not all(pending.done() for _, pending in submitted) and time.monotonic() < stop_by:
            clock.end_compiling()
            if self.cluster.is_compiling:
                clock.start_compiling()
            results = [result for _, pending in submitted if (result := _result_of(pending))]
            has_plan = self.run.checked or any(result.plan for result in results)
            is_proven = any(r.is_infeasible or r.stopped_by == "optimal" for r in results)
            if clock.interrupted and stop_by == math.inf:
                self.cluster.request_stop()
                stop_by = time.monotonic() + STOP_SECONDS
            is_late = clock.elapsed > due and (has_plan or not self.cluster.slots)
            if is_late or (is_proven and self._moves_left is None):  # a budget must be repeatable
                break
            time.sleep(POLL_SECONDS)
        clock.end_compiling()

    def _results(self, submitted: Submitted) -> list[tuple[RoundResult, Settings]]:
        """A round's results, the best first, since the run checks the first plan that it gets."""
        found = []
        for settings, pending in submitted:
            if not pending.done():
                pending.cancel()
                continue
            try:
                found.append((pending.result(), settings))
            except Exception as error:
                self.run.note(f'Method "{settings.method}" failed on a worker: {error}')
                self._failure = error if isinstance(error, InputError) else self._failure
        return sorted(found, key=lambda pair: pair[0].estimate)

    def _take(self, result: RoundResult, settings: Settings, round_: int) -> str:
        run = self.run
        run.iterations += result.iterations
        for note in result.notes:
            run.note(note)
        if result.lower_bound is not None:
            run.lower_bound = max(result.lower_bound, run.lower_bound or result.lower_bound)
        if result.plan is None:
            self._failure = NoPlan(
                result.reason or "", (*result.clash,), proven=result.is_infeasible
            )
            if result.is_infeasible:
                raise self._failure
        elif result.estimate < run.estimate:
            run.has_own_objective = result.has_own_objective
            run.offer(Encoded(result.plan), result.estimate)
            origin = f'"{settings.method}" with seed {settings.seed}'
            self._origin_note = f"The plan is from {origin}, in round {round_}."
        return result.stopped_by

    def _reason_to_stop(self, endings: set[str], rounds_left: int, is_better: bool) -> str | None:
        run = self.run
        if run.is_optimal:
            return "optimal"
        if endings == {"finished"} and not is_better:
            return "finished"
        if run.settings.open_ended and not is_better:
            return "stalled"
        if rounds_left == 1 or not self.clock.remaining:
            is_timed = self._moves_left is None or "time_limit" in endings
            return "time_limit" if is_timed else "iterations"
        return None


def _result_of(pending: Pending[RoundResult]) -> RoundResult | None:
    with suppress(Exception):
        return pending.result() if pending.done() else None
    return None


def _named_files(run: Run) -> Mapping[str, FileBundle]:
    start, model, files = run.settings.start_from, run.settings.sapi_model, {}
    if isinstance(start, Path):
        is_folder = start.is_dir()
        files["start_from"] = (
            FileBundle.of(start, files_of(start)) if is_folder else FileBundle.file(start)
        )
    if model:
        files["sapi_model"] = FileBundle.file(model)
    return files
