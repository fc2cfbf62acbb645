"""One scoring run, from the paths that the user gave to `results.csv`."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import astuple, dataclass, fields
from pathlib import Path

from recovery.plugins import domain_of, read_instance
from recovery.scoring.best_known import Record, read_best_known
from recovery.scoring.process import solve_in_process
from recovery.solving.clock import Clock
from recovery.solving.settings import Settings
from recovery.text.errors import InputError
from recovery.text.files import bare_name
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
        self.instances = _find_instances(paths)
        self.results = folder / "results.csv"
        self.rows: list[Row] = []
        self._folder = folder
        self._settings = settings
        self._records = read_best_known(best_known) if best_known else {}
        self._inputs = [*self.instances.values(), *([best_known] if best_known else [])]
        require_writable([self.results], self._inputs)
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
            write_files({self.results: csv_table(columns, map(astuple, self.rows))})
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


def _find_instances(paths: Sequence[Path]) -> dict[str, Path]:
    found: dict[str, Path] = {}
    for given in paths:
        if not given.exists():
            raise InputError(str(given), "there is no such file or folder. Check the path.")
        members = _instances_in(given) if given.is_dir() and not domain_of(given) else [given]
        if not members:
            raise InputError(str(given), "holds no instance. Name a folder that does.")
        for path in members:
            if not found.setdefault(name := bare_name(path), path).samefile(path):
                problem = f"has the same name as {found[name]}. Score them in two runs."
                raise InputError(str(path), problem)
    return found


def _instances_in(folder: Path) -> list[Path]:
    """With numbers in their order: 2 before 10."""
    members = [path for path in folder.iterdir() if (d := domain_of(path)) and d.lists(path)]
    return sorted(members, key=lambda path: re.sub(r"\d+", lambda n: n[0].zfill(20), path.name))
