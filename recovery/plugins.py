"""What a domain supplies, and how the core finds it: the entry-point group `recovery.domains`.

Loading a domain must be quick, so it names its reader and methods as "module:function".
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from importlib.metadata import entry_points
from pathlib import Path
from pkgutil import resolve_name
from typing import Any, NamedTuple

from recovery.parameters import Parameter as Parameter
from recovery.parameters import defaults
from recovery.plan.changes import Change, Counts
from recovery.text.bulk import rare_collections
from recovery.text.errors import InputError, suggest
from recovery.verdict import Verdict

PlanData = Mapping[str, Any]
"""A plan in the user's format."""
Source = Path | Mapping[str, Any]
"""A file or a folder, or what it would hold."""


class Annotated(NamedTuple):
    plan: PlanData
    """With its checked cost written in, where the format has a place for that."""
    changes: list[Change]
    counts: Counts


@dataclass(frozen=True)
class Method:
    name: str
    summary: str
    formats: tuple[str, ...]
    function: str
    """Takes the instance and a `Run`, to which it offers its plans."""
    parameters: Mapping[str, Parameter] = field(default_factory=dict)
    has_model: bool = False
    """Whether it writes a model to `Settings.write_model`."""


@dataclass(frozen=True)
class Generator:
    summary: str
    function: str
    """Takes a seed, the kinds of disruption and the parameters. Returns each file's text by its
    name, or the JSON data if the instance is one file."""
    parameters: Mapping[str, Parameter]
    disruptions: tuple[str, ...]
    presets: Mapping[str, Mapping[str, float]]
    usual_disruptions: tuple[str, ...] = ()
    """The kinds that strike when the user names none, if not all."""
    is_one_file: bool = False

    @property
    def default_disruptions(self) -> tuple[str, ...]:
        return self.usual_disruptions or self.disruptions

    def checked(self, kinds: Collection[str], given: Mapping[str, object]) -> dict[str, float]:
        """The value of every parameter."""
        for names, known in ((kinds, self.disruptions), (given, self.parameters)):
            for name in set(names).difference(known):
                raise InputError("generate", f'"{name}" is unknown. {suggest(name, known)}')
        values = {n: self.parameters[n].value_of(v, option_name(n)) for n, v in given.items()}
        return defaults(self.parameters) | values


@dataclass(frozen=True)
class Domain:
    name: str
    summary: str
    recognises: Callable[[Source], bool]
    """Whether to read a source that the user named, judged from the outside."""
    lists: Callable[[Path], bool]
    """Whether a member of a folder looks like an instance, and not a plan or a stray file."""
    reader: str
    """Takes a `Source` and returns an `Instance`."""
    methods: Sequence[Method]
    examples: str
    """The package that holds them."""
    default_limit: float
    """In seconds."""
    generator: Generator | None = None

    def read(self, source: Source) -> "Instance":
        with rare_collections():
            instance: Instance = resolve_name(self.reader)(source)
        return instance

    def method(self, name: str) -> Method:
        by_name = {method.name: method for method in self.methods}
        if not isinstance(name, str) or name not in by_name:
            raise InputError(
                "--method", f'there is no method "{name}". {suggest(str(name), by_name)}'
            )
        return by_name[name]


class Instance(ABC):
    """A validated problem. It translates between its methods' plans and the user's format."""

    domain: Domain
    format: str
    name: str
    title: str | None = None
    inputs: Sequence[Path] = ()
    notes: Sequence[str] = ()
    """Warnings of what is legal but probably not meant."""
    words: Mapping[str, str] = {}
    """What people call a cost's term, a state or a kind of change, if not by its name."""

    @abstractmethod
    def check(self, plan: Source) -> Verdict:
        """The verdict of the format's independent checker."""

    @abstractmethod
    def encode(self, plan: Any) -> PlanData:
        """A method's plan in the user's format."""

    @abstractmethod
    def annotate(self, plan: PlanData, verdict: Verdict) -> Annotated:
        """A valid plan, and how it differs from the original."""

    @abstractmethod
    def default_output(self) -> str:
        """The name of the plan when the user gives none."""

    @abstractmethod
    def outputs(self, output: Path) -> list[Path]:
        """All the files that make up a plan written to `output`."""

    @abstractmethod
    def contents(self, plan: PlanData) -> list[bytes]:
        """What goes into each of `outputs`."""


def option_name(parameter: str) -> str:
    return f"--{parameter.replace('_', '-')}"


@cache
def domains() -> dict[str, Domain]:
    found = sorted(entry_points(group="recovery.domains"), key=lambda point: point.name)
    return {point.name: point.load() for point in found}


def domain_of(source: Source) -> Domain | None:
    return next((domain for domain in domains().values() if domain.recognises(source)), None)


def read_instance(source: Source) -> Instance:
    if domain := domain_of(source):
        return domain.read(source)
    if not isinstance(source, Path):
        raise InputError(
            "instance", "this is no instance. Pass a path, or a dict of what it holds."
        )
    if not source.exists():
        raise InputError(str(source), "there is no such file. Check the path.")
    raise InputError(str(source), "this is not an instance of any known format. Name one.")
