"""One scoring run, from the paths that the user gave to `results.csv`."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import astuple, dataclass, fields
from pathlib import Path

from recovery.plugins import domain_of, find_instances, read_instance
from recovery.scoring.best_known import Record, read_best_known
from recovery.scoring.process import solve_in_process
from recovery.solving.clock import Clock
from recovery.solving.settings import Settings
from recovery.text.errors import InputError
from recovery.text.writing import csv_table, require_writable, write_files


@dataclass
class Row:
    """A line of `results.csv`."""

    instance: str
    family: str
    method: str
    status: str = "unknown"
    valid: bool = False
    cost: float | None = None
    best_known: float | None = None
    ratio: float | None = None
    lower_bound: float | None = None
    seconds: float | None = None
    first_plan_seconds: float | None = None
    first_plan_cost: float | None = None
    peak_mb: int | None = None
    plan: str | None = None
    message: str | None = None


class Contest:
    def __init__(
        self, paths: Sequence[Path], folder: Path, settings: Settings, best_known: Path | None
    ) -> None:
        self.instances = find_instances(paths)
        self.results = folder / "results.csv"
        self.rows: list[Row] = []
        self._progress = folder / "progress.csv"
        self._steps: list[tuple[str, float, float]] = []
        self._folder = folder
        self._settings = settings
        self._records = read_best_known(best_known) if best_known else {}
        self._inputs = [*self.instances.values(), *filter(None, [best_known, settings.sapi_model])]
        require_writable([self.results, self._progress], self._inputs)
        if best_known and not self._records.keys() & self.instances.keys():
            first = next(iter(self.instances))
            problem = f'lists none of the instances. Name them as their files are: "{first}".'
            raise InputError(str(best_known), problem)
        for domain in filter(None, map(domain_of, self.instances.values())):
            settings.parameters_of(domain.method(settings.method))

    def run(self, clock: Clock) -> Iterator[Row]:
        """Rewrites `results.csv` after each instance, so that an interrupt loses nothing."""
        for name, path in self.instances.items():
            if clock.interrupted:
                return
            record = self._records.get(name, Record())
            family = record.family or _family_of(name)
            row = Row(name, family, self._settings.method, best_known=record.cost)
            try:
                self._score(path, row, clock)
            except InputError as error:
                row.status, row.message = "bad_input", str(error)
            self.rows.append(row)
            columns = [field.name for field in fields(Row)]
            steps = csv_table(("instance", "seconds", "estimate"), self._steps)
            results = csv_table(columns, map(astuple, self.rows))
            write_files({self.results: results, self._progress: steps})
            yield row

    def _score(self, path: Path, row: Row, clock: Clock) -> None:
        instance = read_instance(path)
        plan = self._folder / instance.default_output()
        require_writable(instance.outputs(plan), self._inputs)
        job = instance.domain.name, path, plan, self._settings, clock
        answer, seconds, row.peak_mb = solve_in_process(*job)
        if answer.get("compile_seconds") and not clock.interrupted:
            # Once more, or the compiler's memory would count as the instance's.
            answer, seconds, row.peak_mb = solve_in_process(*job)
        row.status = answer.get("status", "bad_input")
        row.message = answer.get("reason") or answer.get("error")
        row.seconds, row.first_plan_seconds = round(seconds, 2), answer.get("first_plan_seconds")
        row.lower_bound, row.first_plan_cost = map(answer.get, ("lower_bound", "first_plan_cost"))
        self._steps += [(row.instance, at, cost) for at, cost in answer.get("progress", ())]
        if answer.get("output"):
            verdict = instance.check(plan)
            row.valid, row.cost, row.plan = verdict.valid, verdict.cost, plan.name
            if verdict.cost is None:
                row.status, row.message = "invalid", verdict.violations[0].message
            elif row.best_known and row.best_known > 0 and verdict.cost >= 0:
                row.ratio = round(verdict.cost / row.best_known, 6)


def _family_of(name: str) -> str:
    """The letters of a name such as XA01."""
    return match[1] if (match := re.fullmatch(r"([A-Za-z]+)\d+", name)) else ""
