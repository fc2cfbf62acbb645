"""The four kinds of entrant: a method of ours, a program, finished plans and published costs."""

import os
import shutil
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from recovery.jobs.bundle import FileBundle
from recovery.jobs.machine import source_hash
from recovery.jobs.task import PLACEHOLDER, CommandTask
from recovery.plugins import Domain
from recovery.scoring.contest import Entrant, Job, LoadedInstance
from recovery.scoring.limits import SECONDS_WITHOUT_LIMIT
from recovery.scoring.results import JobResult
from recovery.solving.settings import Settings
from recovery.text.errors import InputError, suggest
from recovery.text.files import bare_name, files_of
from recovery.text.whole import reading_whole

PLACEHOLDERS = ("instance", "output", "limit", "seed", "workers", "memory", "progress")
PLAN_ENDINGS = (".plan", ".solution", "_solution", ".sol", "_sol", "")


@dataclass(frozen=True, kw_only=True)
class OurMethod(Entrant):
    """An entrant that is one of recover's methods."""

    method: str
    params: Mapping[str, object] = field(default_factory=dict)
    sapi_model: Path | None = None

    @property
    def inputs(self) -> Sequence[Path]:
        return [self.sapi_model] if self.sapi_model else []

    def why_unfit(self, domain: Domain) -> InputError | None:
        """The error that keeps this method from running in a domain, or None."""
        try:
            settings = Settings(method=self.method, params=self.params, sapi_model=self.sapi_model)
            settings.require_fit(domain.method(self.method))
        except InputError as error:
            return error
        return None

    def known_result(self, job: Job) -> JobResult | None:
        if error := self.why_unfit(job.domain):
            return JobResult("not_entered", message=f"In {job.domain.name}, {error.problem}")
        return None

    def description(self) -> dict[str, Any]:
        params = {name: str(value) for name, value in self.params.items()}
        model = self._model and self._model.sha256
        return {"method": self.method, "params": params, "sapi_model": model}

    def setting(self, job: Job) -> dict[str, Any]:
        return self.description() | asdict(job.limits) | {"recover": source_hash(job.domain.name)}

    def entry(self, job: Job, loaded: LoadedInstance) -> CommandTask | JobResult:
        instance, method = loaded.instance, job.domain.method(self.method)
        if instance.format not in method.formats:
            return JobResult(
                "not_entered", message=f"It does not take the {instance.format} format."
            )
        if lacking := [feature for feature in method.lacks if feature in instance.features]:
            return JobResult("not_entered", message=f"It cannot model {', '.join(lacking)}.")
        limits = job.limits
        options = {
            "method": self.method,
            "seed": job.seed,
            "time-limit": limits.time_limit,
            "iterations": limits.iterations,
            "workers": limits.workers,
            "objective": job.set.objective,
            "encoding": loaded.bundle.encoding,
            "sapi-model": self._model and "{model}",
            "output": "{output}",
        }
        command = [job.domain.name, "--json"]
        command += [f"--{name}={value}" for name, value in options.items() if value is not None]
        command += [f"--param={name}={value}" for name, value in self.params.items()]
        return _task(
            job,
            loaded,
            [*command, "{instance}"],
            job.seconds if limits.is_timed else SECONDS_WITHOUT_LIMIT,
            {"model": self._model} if self._model else {},
            is_ours=True,
        )

    @cached_property
    def _model(self) -> FileBundle | None:
        return FileBundle.file(self.sapi_model) if self.sapi_model else None


@dataclass(frozen=True, kw_only=True)
class ExternalProgram(Entrant):
    """An entrant that is a command."""

    command: Sequence[str]
    home: Path
    """The folder in which the program starts, unless it has `files`."""
    files: Sequence[Path] = ()

    @property
    def inputs(self) -> Sequence[Path]:
        return [*self.files, *self._named_files]

    def fault(self, *, is_local: bool) -> str | None:
        """What is wrong with the command, with the fix, or None."""
        used = {found[2] for word in self.command for found in PLACEHOLDER.finditer(word)}
        for name in filter(None, used.difference(PLACEHOLDERS)):
            fix = f"{suggest(name, PLACEHOLDERS)} For the text itself, write {{{{{name}}}}}."
            return f"{{{name}}} is not a placeholder. {fix}"
        for name in {"instance", "output"} - used:
            return f"the command has no {{{name}}}. Add it where the program takes that path."
        if is_local and not self._executable:
            return (
                f'there is no program "{self.command[0]}". Give its path, and make it executable.'
            )
        return None

    def description(self) -> dict[str, Any]:
        return {"command": list(self.command), "files": self._hashes}

    def setting(self, job: Job) -> dict[str, Any]:
        files = {f"file {name}": sha256 for name, sha256 in self._hashes.items()}
        return {"command": list(self.command), **files, **asdict(job.limits)}

    def entry(self, job: Job, loaded: LoadedInstance) -> CommandTask:
        start_in = None if self.files else self.home.absolute()
        details = {"start_in": start_in, "tools": self._tools}
        return _task(job, loaded, self.command, job.seconds, {}, **details)

    @cached_property
    def _tools(self) -> list[FileBundle]:
        return [FileBundle.of(path, files_of(path)) for path in self.files]

    @cached_property
    def _executable(self) -> str | None:
        program = self.command[0]
        return shutil.which((self.home / program).absolute() if "/" in program else program)

    @cached_property
    def _named_files(self) -> dict[Path, str]:
        """The program itself, and what its arguments name, also as `--option=FILE`."""
        words = [*self.command[1:], *(word.partition("=")[2] for word in self.command[1:])]
        paths = {self.home / word: word for word in words}
        paths[Path(self._executable or self.home / self.command[0])] = self.command[0]
        return {path: word for path, word in paths.items() if os.path.isfile(path)}  # noqa: PTH113

    @cached_property
    def _hashes(self) -> dict[str, str]:
        """The hash of each of the program's files, so that a resumed run notices a new build."""
        named = {
            word: FileBundle.of(path, [path]).sha256 for path, word in self._named_files.items()
        }
        return named | {tool.name: tool.sha256 for tool in self._tools}


@dataclass(frozen=True, kw_only=True)
class FinishedPlans(Entrant):
    """An entrant that is a folder of plans."""

    folder: Path

    @property
    def inputs(self) -> Sequence[Path]:
        return [self.folder]

    def description(self) -> dict[str, Any]:
        return {"plans": str(self.folder)}

    def setting(self, job: Job) -> dict[str, Any]:
        plan = self._plan_for(job)
        return {"plan": plan and FileBundle.of(plan, files_of(plan)).sha256}

    def entry(self, job: Job, loaded: LoadedInstance) -> FileBundle | JobResult:
        if plan := self._plan_for(job):
            files = loaded.instance.outputs(plan)
            with reading_whole(plan, files[0].name if plan.is_dir() else ""):
                if (bundle := FileBundle.of(plan, files)).files:
                    return bundle
        wanted = loaded.instance.default_output()
        return JobResult("no_plan", message=f"{self.folder} holds no plan such as {wanted}.")

    def _plan_for(self, job: Job) -> Path | None:
        members = self._members[self.folder] | self._members.get(
            self.folder / f"seed-{job.seed}", {}
        )
        is_bare = job.path.is_dir() or job.path.name != job.instance
        name = job.instance if is_bare else job.path.stem
        plans = filter(None, (members.get(name + ending) for ending in PLAN_ENDINGS))
        return next((plan for plan in plans if plan.is_dir() or not plan.samefile(job.path)), None)

    @cached_property
    def _members(self) -> dict[Path, dict[str, Path]]:
        return {
            folder: _plans_in(folder)
            for folder in (self.folder, *self.folder.glob("seed-*"))
            if folder.is_dir()
        }


def _plans_in(folder: Path) -> dict[str, Path]:
    """By name, without a suffix. A CSV file is a plan only where nothing else has its name."""
    paths = [path for path in sorted(folder.iterdir()) if path.exists()]
    tables = {path.stem: path for path in paths if path.suffix.lower() == ".csv"}
    return tables | {bare_name(path): path for path in paths}


@dataclass(frozen=True, kw_only=True)
class Published(Entrant):
    """An entrant that is one team's published costs, which are not checked."""

    source: Path
    costs: Mapping[str, float | None]
    """The team's cost on each instance. None is a failure."""

    @property
    def inputs(self) -> Sequence[Path]:
        return [self.source]

    def description(self) -> dict[str, Any]:
        return {"published": str(self.source)}

    def known_result(self, job: Job) -> JobResult:
        if job.instance not in self.costs:
            return JobResult("not_entered", message="No cost is published.")
        cost = self.costs[job.instance]
        return JobResult("published", cost, "Published as a failure." if cost is None else None)

    def entry(self, job: Job, loaded: LoadedInstance) -> JobResult:
        return self.known_result(job)


def _task(
    job: Job,
    loaded: LoadedInstance,
    command: Sequence[str],
    seconds: float,
    inputs: Mapping[str, FileBundle],
    **details: Any,
) -> CommandTask:
    output = loaded.instance.default_output()
    values = {"limit": f"{seconds:.12g}", "seed": job.seed, "workers": job.limits.workers}
    return CommandTask(
        command,
        {name: str(value) for name, value in values.items()},
        {"instance": loaded.bundle, **inputs},
        output,
        [path.as_posix() for path in loaded.instance.outputs(Path(output))],
        job.limits.deadline(seconds),
        job.limits.memory_limit,
        **details,
    )
