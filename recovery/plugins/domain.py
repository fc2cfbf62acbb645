"""How a domain declares itself.

Loading a domain must be quick, so it names its reader and methods as "module:function".
"""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from importlib.metadata import entry_points
from pathlib import Path
from pkgutil import resolve_name

from recovery.parameters import Parameter, defaults
from recovery.plugins.instance import Incidents, Instance, Source, omissions
from recovery.sapi import study as sapi
from recovery.sapi.study import Study
from recovery.situation.reading import LIFT
from recovery.text.bulk import rare_collections
from recovery.text.encodings import decoding
from recovery.text.errors import InputError, suggest
from recovery.text.files import files_of

_LIFT_HELP = 'The id of an incident or a pin that has ended, or "all".'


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
    takes_sapi_model: bool = False
    allows_conflicts: bool = False
    """Whether it hands in a plan with conflicts, if asked, where it finds no valid one."""
    lacks: tuple[str, ...] = ()
    """The features that it cannot model. It refuses an instance that has one."""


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
    studies: Sequence[Study] = ()
    """With any, it gets the method `sapi`. A format's first is its usual one."""
    files: Callable[[Path], Sequence[Path]] = files_of
    """What an instance consists of, told without reading it."""
    portfolio: Sequence[str] = ("auto",)
    """The methods that a cluster's workers take in turn on one instance."""
    incidents: Mapping[str, str] = field(default_factory=dict)
    """The flags that add an incident to an instance, without their dashes, and the help of each."""
    file_flags: Collection[str] = ()
    """Those of them that name a file."""
    exports: Mapping[str, str] = field(default_factory=dict)
    """Likewise, the flags that name a further file to write the plan to."""
    importers: Mapping[str, str] = field(default_factory=dict)
    """The subcommands of `recover import`, each a click command."""
    explainer: str | None = None
    """Takes an instance and a valid plan's data, and returns an `Explanation`."""
    reverser: str | None = None
    """Takes the same, and yields `Reversal`s, the most promising first."""
    tracer: str | None = None
    """Takes the same, and returns `Courses`. It is needed if changes do not tell plans apart."""
    charter: str | None = None
    """Takes an instance and any plan's data, and returns the charts of its report."""
    desk_forms: str | None = None
    """Takes an instance, and returns the `DeskForms` of the server's page."""
    quick_limit: float | None = None
    """The server's default time limit, for a controller who is waiting."""
    identifier: str | None = None
    """Takes the `Glance` at a source that could not be read, and returns its `Kind` if it knows."""
    reads: str = ""
    """Its formats in a few words, for someone who gave a file of another kind."""
    finisher: str | None = None
    """Takes an instance and a `Run` whose method has ended with a plan, and may offer a tidier."""

    def __post_init__(self) -> None:
        if self.studies and all(method.name != sapi.METHOD for method in self.methods):
            object.__setattr__(self, "methods", (*self.methods, _sapi_method(self.studies)))
        if self.incidents:
            object.__setattr__(self, "incidents", {**self.incidents, LIFT: _LIFT_HELP})

    def read(
        self,
        source: Source,
        objective: str | None = None,
        incidents: Incidents | None = None,
        start: Source | None = None,
    ) -> Instance:
        with rare_collections(), decoding(spares_unicode=False) as decoded:
            instance = self._read_or_identify(source)
        instance.code_page = decoded.code_page if decoded.not_unicode else None
        instance.add_reading_notes([*omissions(instance.ignored), *decoded.notes])
        instance.choose_objective(objective)
        return instance.amended(incidents or {}, start)

    def _read_or_identify(self, source: Source) -> Instance:
        try:
            instance: Instance = resolve_name(self.reader)(source)
        except InputError as error:
            from recovery.plugins.kinds import misfit

            if self.identifier and (other := misfit(source, domains().values(), self)):
                raise InputError(other.where, other.problem, error.rule) from None
            raise
        return instance

    def method(self, name: str) -> Method:
        by_name = {method.name: method for method in self.methods}
        if not isinstance(name, str) or name not in by_name:
            raise InputError(
                "--method", f'there is no method "{name}". {suggest(str(name), by_name)}'
            )
        return by_name[name]


@cache
def domains() -> dict[str, Domain]:
    """Those that are installed, by name."""
    found = sorted(entry_points(group="recovery.domains"), key=lambda point: point.name)
    return {point.name: point.load() for point in found}


def _sapi_method(studies: Sequence[Study]) -> Method:
    own = {name: parameter for study in studies for name, parameter in study.parameters.items()}
    return Method(
        sapi.METHOD,
        "MILPs that decide only what a fitted model expects the incidents to affect.",
        tuple(dict.fromkeys(format_ for study in studies for format_ in study.formats)),
        "recovery.sapi.method:sapi",
        sapi.PARAMETERS | own,
        takes_sapi_model=True,
        lacks=tuple(dict.fromkeys(feature for study in studies for feature in study.lacks)),
    )


def option_name(parameter: str) -> str:
    return f"--{parameter.replace('_', '-')}"
