"""How a domain declares itself. Loading one must be quick, so it names its functions as hooks."""

import re
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from importlib import resources
from importlib.metadata import entry_points
from pathlib import Path
from typing import TYPE_CHECKING, Any, Generic

from recovery.parameters import Parameter, defaults
from recovery.plan.data import PlanData, Source
from recovery.plan.explanation import Action, Courses, Explanation
from recovery.plan.forms import DeskForms
from recovery.plan.reversals import Reversal
from recovery.plan.tables import Table
from recovery.plugins import study as sapi
from recovery.plugins.description import omissions
from recovery.plugins.hooks import Hook, Late, loaded
from recovery.plugins.importing import Importer
from recovery.plugins.situated import Situated
from recovery.plugins.study import Study
from recovery.shadowing import require_unhidden
from recovery.situation.reading import LIFT, Incidents
from recovery.text.bulk import rare_collections
from recovery.text.encodings import decoding
from recovery.text.errors import InputError, suggest
from recovery.text.files import files_of
from recovery.text.flaws import in_brief

# An instance and a run both know their domain, so a domain is only told their types.
if TYPE_CHECKING:
    from click import Command
    from typing_extensions import TypeVar

    from recovery.text.glance import Glance, Kind

    InstanceType = TypeVar("InstanceType", bound=Situated, default=Any)
    RunType = TypeVar("RunType", default=Any)
else:
    from typing import TypeVar

    InstanceType, RunType = TypeVar("InstanceType"), TypeVar("RunType")

_LIFT_HELP = 'The id of an incident or a pin that has ended, or "all".'


@dataclass(frozen=True)
class Method(Generic[RunType]):
    name: str
    summary: str
    formats: tuple[str, ...]
    function: Hook[Callable[[Any, RunType], None]]
    """Takes an instance of one of the `formats` and a `Run`, to which it offers its plans."""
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
    function: Hook[Callable[..., Mapping[str, Any]]]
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
class Domain(Generic[InstanceType, RunType]):
    """Annotate one as `"Domain[MyInstance, Run]"` for a type checker to check its hooks."""

    name: str
    summary: str
    recognises: Callable[[Source], bool]
    """Whether to read a source that the user named, judged from the outside."""
    lists: Callable[[Path], bool]
    """Whether a member of a folder looks like an instance, and not a plan or a stray file."""
    reader: Hook[Callable[[Source], InstanceType]]
    methods: Sequence[Method[RunType]]
    examples: str
    """The package that holds the example instances."""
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
    """The flags among `incidents` that name a file."""
    carried_flags: Collection[str] = ()
    """The `file_flags` whose content a plan's record carries. Their notices name no file."""
    exports: Mapping[str, str] = field(default_factory=dict)
    """Likewise, the flags that name a further file to write the plan to."""
    importers: Mapping[str, Hook["Command"]] = field(default_factory=dict)
    """The subcommands of `recover import`."""
    imports: Mapping[str, Importer] = field(default_factory=dict)
    """The functions behind those, for the desk."""
    explainer: Hook[Callable[[InstanceType, PlanData], Explanation]] | None = None
    """Explains a valid plan, or the issued one, which may no longer be valid."""
    order_writer: Hook[Callable[[InstanceType, PlanData], Sequence[Action]]] | None = None
    """Gives the `explainer`'s orders alone, if that is quicker. A desk waits for them."""
    news_writer: Hook[Callable[[InstanceType], str]] | None = None
    """Gives a plain clause on what a round has lifted or replaced, for a withdrawal's reason."""
    reverser: Hook[Callable[[InstanceType, PlanData], Iterable[Reversal]]] | None = None
    """Yields the opposites of a valid plan's decisions, the most promising first."""
    tracer: Hook[Callable[[InstanceType, PlanData], Courses]] | None = None
    """Gives a valid plan's courses. It is needed if changes do not tell plans apart."""
    charter: Hook[Callable[[InstanceType, PlanData], Any]] | None = None
    """Gives the `Atlas` of charts for any plan's report."""
    tabulator: Hook[Callable[[InstanceType, PlanData], Mapping[str, Table]]] | None = None
    """Gives a valid plan as tables, by the names of their data frames."""
    desk_forms: Hook[Callable[[InstanceType], DeskForms]] | None = None
    """Gives the forms of the server's page."""
    quick_limit: float | None = None
    """The server's default time limit, for a controller who is waiting."""
    identifier: Hook[Callable[["Glance"], "Kind | None"]] | None = None
    """Names the kind of a source that could not be read, if it knows."""
    reads: str = ""
    """The formats in a few words, for someone who gave a file of another kind."""
    finisher: Hook[Callable[[InstanceType, RunType], None]] | None = None
    """Is given a run whose method has ended with a plan, and may offer a tidier one."""
    keeper: Hook[Callable[[InstanceType, RunType], None]] | None = None
    """Offers the issued or else the published plan with its decisions kept, and only times moved.
    It offers none if they cannot be kept. The server proposes a plan by what it gains over that."""
    rehearsal: Hook[Callable[[], None]] | None = None
    """Calls each of the domain's compiled kernels, for `recover compile`."""

    def __post_init__(self) -> None:
        if self.studies and all(method.name != sapi.METHOD for method in self.methods):
            object.__setattr__(self, "methods", (*self.methods, _sapi_method(self.studies)))
        if self.incidents:
            object.__setattr__(self, "incidents", {**self.incidents, LIFT: _LIFT_HELP})

    @property
    def package(self) -> str:
        """The top-level package that has the domain's reader."""
        name = str(self.reader) if isinstance(self.reader, str | Late) else self.reader.__module__
        return re.split("[.:]", name)[0]

    @property
    def example_folder(self) -> Path:
        """It is looked for beside the domain's package, since a user's may have its name."""
        home = Path(str(resources.files(self.package))).parent
        beside = home.joinpath(*self.examples.split("."))
        return beside if beside.is_dir() else Path(str(resources.files(self.examples)))

    def read(
        self,
        source: Source,
        objective: str | None = None,
        incidents: Incidents | None = None,
        start: Source | None = None,
    ) -> InstanceType:
        """The instance, with these flags on top of what the plan to `start` from records."""
        with rare_collections(), decoding(spares_unicode=False) as decoded:
            instance = self._read_or_identify(source)
        instance.domain = self
        instance.code_page = decoded.code_page if decoded.not_unicode else None
        notes = [*omissions(instance.ignored), *decoded.notes, *in_brief(instance.flaws)]
        instance.add_reading_notes(notes)
        instance.choose_objective(objective)
        return instance.amended(incidents or {}, start)

    def _read_or_identify(self, source: Source) -> InstanceType:
        try:
            return loaded(self.reader)(source)
        except InputError as error:
            from recovery.plugins.kinds import misfit

            if self.identifier and (other := misfit(source, domains().values(), self)):
                raise InputError(other.where, other.problem, error.rule) from None
            raise

    def method(self, name: str) -> Method[RunType]:
        by_name = {method.name: method for method in self.methods}
        if not isinstance(name, str) or name not in by_name:
            raise InputError(
                "--method", f'there is no method "{name}". {suggest(str(name), by_name)}'
            )
        return by_name[name]


@cache
def domains() -> dict[str, Domain]:
    """The domains that are installed, by name."""
    require_unhidden()
    found = sorted(entry_points(group="recovery.domains"), key=lambda point: point.name)
    return {point.name: point.load() for point in found}


def _sapi_method(studies: Sequence[Study]) -> Method:
    own = {name: parameter for study in studies for name, parameter in study.parameters.items()}
    return Method(
        sapi.METHOD,
        "MILPs that decide only what a fitted model expects the incidents to affect.",
        tuple(dict.fromkeys(format_ for study in studies for format_ in study.formats)),
        "recovery.sapi.method:sapi",  # by name, since it builds on this package
        sapi.PARAMETERS | own,
        takes_sapi_model=True,
        lacks=tuple(dict.fromkeys(feature for study in studies for feature in study.lacks)),
    )


def option_name(parameter: str) -> str:
    return f"--{parameter.replace('_', '-')}"
