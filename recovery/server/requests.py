"""What clients send. No field names a file or a program of the server's."""

from base64 import b64encode
from typing import Annotated, Any, Self

from pydantic import Base64Bytes, BaseModel, ConfigDict, Field, model_validator

from recovery.jobs.bundle import FileBundle
from recovery.parameters import Word
from recovery.plugins import Domain, PlanData
from recovery.server.limits import Limits
from recovery.server.uploads import bundle_of_example, bundle_of_files, require_room
from recovery.solving.settings import Settings, usable_cores
from recovery.storage.cases import Case, bundle_of_data
from recovery.storage.store import Store
from recovery.text.errors import InputError

Name = Annotated[str, Field(min_length=1, max_length=200)]
Texts = Annotated[list[Annotated[str, Field(max_length=1000)]], Field(max_length=1000)]


class Body(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, use_attribute_docstrings=True)

    def _require_one(self, *names: str) -> Self:
        if sum(getattr(self, name) is not None for name in names) != 1:
            raise ValueError(f"give exactly one of {', '.join(names)}")
        return self


class File(Body):
    name: Name
    """It may begin with folders, as in "monday/calls.csv"."""
    content: Base64Bytes


class Upload(Body):
    """An instance, as one of `data`, `files` and `example`."""

    name: Annotated[Name, Field(pattern="^[^/]+$")] = "instance"
    """What to call `data`, or several files that are in no folder."""
    data: dict[str, Any] | None = None
    """What a JSON file would hold, or the texts of a folder's files by their names."""
    files: list[File] | None = None
    """One file, a zip, a workbook, or a folder's files."""
    example: Name | None = None
    """The name of a shipped one."""

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        return self._require_one("data", "files", "example")

    def bundle(self, limits: Limits) -> FileBundle:
        if self.example is not None:
            return bundle_of_example(self.example)
        if self.data is not None:
            files = bundle_of_data(self.name, self.data).files
            return bundle_of_files(files.items(), self.name, limits)
        return bundle_of_files(((f.name, f.content) for f in self.files or ()), self.name, limits)


class Plan(Body):
    """A plan, as a `run` that is kept or as `data`."""

    run: int | None = None
    alternative: int = 0
    data: dict[str, Any] | None = None

    @model_validator(mode="before")
    @classmethod
    def _is_wrapped(cls, given: object) -> object:
        if isinstance(given, dict) and given and cls.model_fields.keys().isdisjoint(given):
            raise ValueError('give {"run": NUMBER}, or the plan itself as {"data": PLAN}')
        return given

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        return self._require_one("run", "data")

    def fetched(self, store: Store) -> PlanData:
        return (self.data or {}) if self.run is None else store.plan(self.run, self.alternative)


class Situation(Body):
    instance: Name
    """The instance's id."""
    incidents: dict[Name, Texts] = Field({}, examples=[{"delay": ["Local@Alder=15min"]}])
    """What would follow each flag of the command line. Pins, `now` and `lift` are among them."""
    incident_files: dict[Name, Annotated[list[File], Field(max_length=20)]] = {}
    """For the flags that name a file."""
    start_from: Plan | None = None
    """The plan to begin with. What it records stays in force. With `now`, it was issued."""
    objective: Name | None = None

    def case(self, store: Store, limits: Limits) -> Case:
        files = {flag: listed for flag, listed in self.incident_files.items() if listed}
        require_room((file.content for listed in files.values() for file in listed), limits)
        bundles = {
            flag: [FileBundle(file.name, {file.name: file.content}) for file in listed]
            for flag, listed in files.items()
        }
        flags = {flag: texts for flag, texts in self.incidents.items() if texts}
        start = self.start_from.fetched(store) if self.start_from else None
        return Case(self.instance, flags, bundles, start, self.objective)

    @classmethod
    def of(cls, case: Case) -> Self:
        files = {
            flag: [
                File(name=bundle.name, content=b64encode(bundle.files[bundle.name]))
                for bundle in bundles
            ]
            for flag, bundles in case.bundles.items()
        }
        return cls.model_construct(
            instance=case.network,
            incidents={flag: list(texts) for flag, texts in case.flags.items()},
            incident_files=files,
            start_from=None if case.start is None else Plan(data=dict(case.start)),
            objective=case.objective,
        )


class Effort(Body):
    """How a run is to search."""

    time_limit: float | None = None
    """In seconds, from when the run's turn comes. By default, the domain's quick limit."""
    method: Name = "auto"
    params: dict[Name, int | float | Name] = {}
    alternatives: int = 0
    seed: int = 0
    iterations: int | None = None
    workers: Annotated[int, Field(ge=1, le=usable_cores())] | None = None

    def settings(self, domain: Domain, start: PlanData | None) -> Settings:
        for name, parameter in domain.method(self.method).parameters.items():
            is_free = isinstance(parameter, Word) and not parameter.choices
            if is_free and self.params.get(name, parameter.default) != parameter.default:
                problem = "it could name a program, so the server takes only the default."
                raise InputError(f"params.{name}", f"{problem} Leave it out.")
        own = self.model_dump(include={*Effort.model_fields})
        return Settings(**own, start_from=start)


class RunRequest(Effort, Situation):
    """A situation, and how to search for its plan."""


class CheckRequest(Situation):
    """The plan to judge is one of `plan` and `plan_files`."""

    plan: Plan | None = None
    plan_files: list[File] | None = None

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        return self._require_one("plan", "plan_files")
