"""What the core asks of an instance, whatever its domain."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from pkgutil import resolve_name
from typing import TYPE_CHECKING, Any, NamedTuple

from recovery.plan.changes import Change, Counts
from recovery.plan.explanation import Courses, Explanation
from recovery.plan.forms import DeskForms
from recovery.sapi import study as sapi
from recovery.sapi.study import Study
from recovery.situation.notices import Kind, Notice
from recovery.situation.reading import LIFT, PIN_FLAGS, amended, restored
from recovery.situation.reading import NOW as NOW
from recovery.situation.record import Record
from recovery.situation.situation import Present, Situation
from recovery.text.bulk import rare_collections
from recovery.text.document import Document
from recovery.text.encodings import decoding
from recovery.text.errors import InputError, suggest
from recovery.verdict import Verdict

if TYPE_CHECKING:
    from recovery.plugins.domain import Domain

PlanData = Mapping[str, Any]
"""A plan in the user's format."""
Source = Path | Mapping[str, Any]
"""A file or a folder, or what it would hold."""
Incidents = Mapping[str, Sequence[str]]
"""What the user wrote after each flag."""
USE_AUTO = "Use --method auto."
PASSING_FLAGS = (NOW, "pin", "protect")
"""They hold for one run. Other flags stay with its plan, for the next."""


class Annotated(NamedTuple):
    plan: PlanData
    """With its checked cost written in, where the format has a place for that."""
    changes: list[Change]
    counts: Counts


class Reversal(NamedTuple):
    """The opposite of one of a plan's decisions."""

    text: str
    instance: "Instance"
    """It leads a method to plans that have the opposite."""
    is_made: Callable[[PlanData], bool]


class Instance(ABC):
    """A validated problem. It translates between its methods' plans and the user's format."""

    domain: "Domain"
    format: str
    name: str
    title: str | None = None
    inputs: Sequence[Path] = ()
    notes: Sequence[str] = ()
    """Warnings of what is legal but probably not meant."""
    ignored: Sequence[str] = ()
    """What its files have that no plan takes into account, each such as `the table "crews"`."""
    reading_notes: Sequence[str] = ()
    """Those of the notes that are about its files, and so hold under any incidents."""
    code_page: str | None = None
    """The one in which those of its files that are not Unicode were read."""
    words: Mapping[str, str] = {}
    """What people call a cost's term, a state or a kind of change, if not by its name."""
    features: Collection[str] = ()
    """What it uses that some methods lack."""
    objectives: Sequence[str] = ()
    """What a plan's cost may be, if the format leaves that open. The first is the usual one."""
    objective: str | None = None
    forms: Sequence[str] = ()
    """Those in which `converted` can write it."""
    situation: Situation[Any] = Situation()
    """An instance that was just read has the one that its files describe."""
    _published: "Instance | None" = None

    @property
    def published(self) -> "Instance":
        """The instance as it was read, with no flag and no issued plan."""
        return self._published or self

    @property
    def issued(self) -> PlanData | None:
        """The plan that it continues."""
        return self.situation.issued

    @property
    def flags(self) -> Incidents:
        """The incidents by flag, for a plan that records no more than these."""
        takes_files = self.domain.file_flags
        return _flags_of(n for n in self.situation.incidents if n.flag not in takes_files)

    def amended(self, incidents: Incidents, start: Source | None = None) -> "Instance":
        """With these flags. If they give the present, the plan to `start` from was issued."""
        known = self.domain.incidents
        for name in set(incidents).difference(known):
            problem = f"{self.domain.name} has no such incident."
            raise InputError(f"--{name}", f"{problem} {suggest(str(name), known)}")
        if not incidents:
            return self
        published, situation = self.published, self.situation
        with rare_collections(), decoding() as decoded:
            flags, feed_notes = published.with_feeds_read(incidents)
            if start is not None and NOW in flags:
                issued = self.plan_data(start)
                situation = restored(published, published.situation, self.record_in(issued), issued)
            instance = self.under(amended(published, situation, flags))
        files = (Path(text) for name in self.domain.file_flags for text in incidents.get(name, ()))
        instance.inputs = [*instance.inputs, *files]
        instance.add_reading_notes([*self.reading_notes, *decoded.notes, *feed_notes])
        return instance

    def as_recorded(self, plan: Source) -> "Instance":
        """The instance in the situation that a plan records."""
        published = self.published
        record = self.record_in(self.plan_data(plan))
        if record == Record():
            return self.under(published.situation) if self._published else self
        return self.under(restored(published, published.situation, record, record.issued))

    def without_pins(self) -> "Instance | None":
        """None if it has no pins."""
        if not self.situation.pins:
            return None
        return self.under(self.situation.without(lambda notice: notice.kind == "pin"))

    def under(self, situation: Situation[Any]) -> "Instance":
        """The published instance in another situation. Every copy is made here."""
        published = self.published
        with rare_collections():
            instance = published.in_situation(situation)
        instance._published, instance.domain, instance.code_page = (
            published,
            self.domain,
            self.code_page,
        )
        instance.name, instance.inputs, instance.ignored = self.name, self.inputs, self.ignored
        if "situation" not in vars(instance):
            instance.situation = situation
        instance.add_reading_notes(self.reading_notes)
        instance.choose_objective(self.objective)
        return instance

    def with_feeds_read(self, flags: Incidents) -> tuple[Incidents, Sequence[str]]:
        """The flags, with what each file reports in place of its path; and notes on those files."""
        return flags, ()

    def read_now(self, text: str) -> Present:
        """A ValueError says how to write the present. By default, any may follow any other."""
        return Present(0, text)

    def read_flag(self, flag: str, text: str, so_far: Situation[Any]) -> Notice[Any]:
        """A ValueError says how to write the flag. By default, no news replaces any other."""
        kind: Kind = "pin" if flag in PIN_FLAGS else "incident"
        return Notice(kind, flag, text, None, frozenset([(flag, text)]))

    def in_situation(self, situation: Situation[Any]) -> "Instance":
        """A new instance. It may set its own `situation`, to leave out the pins that are past."""
        flags = _flags_of(situation.notices) | (
            {NOW: [situation.now.text]} if situation.now else {}
        )
        if situation.issued is not None:
            return self.continuing(situation.issued, flags)
        return self.with_incidents(flags)

    def record_in(self, plan: PlanData) -> Record:
        """The situation that a plan records. By default, only its `flags_in`."""
        return Record.of_flags(self.flags_in(plan))

    def add_reading_notes(self, notes: Sequence[str]) -> None:
        self.reading_notes = notes
        self.notes = [*notes, *(note for note in self.notes if note not in notes)]

    def verdict_on(self, plan: Source) -> Verdict:
        """`check`, for a plan from outside: a note says if its files are not in Unicode."""
        with decoding() as decoded:
            verdict = self.check(plan)
        return (
            replace(verdict, notes=[*verdict.notes, *decoded.notes]) if decoded.notes else verdict
        )

    def with_incidents(self, incidents: Incidents) -> "Instance":
        """A new instance, for a domain that reads its flags only here."""
        problem = f"the {self.format} format takes no incidents. Write them into the file."
        raise InputError(f"--{next(iter(incidents), LIFT)}", problem)

    def continuing(self, issued: PlanData, incidents: Incidents) -> "Instance":
        """Like `with_incidents`, but the issued plan is the past and the original."""
        problem = f"the {self.format} format cannot be planned again from a given time."
        raise InputError(f"--{NOW}", f"{problem} Leave the option out.")

    def flags_in(self, plan: PlanData) -> Incidents:
        """The `flags` that a plan records."""
        return {}

    def plan_data(self, plan: Source) -> PlanData:
        """What a well-formed plan holds, be it valid or not. By default, one JSON file."""
        self.check(plan)
        data: PlanData = Document.of(plan, "plan").composed().data
        return data

    def explain(self, plan: PlanData) -> Explanation:
        if self.domain.explainer is None:
            return Explanation([], {})
        with rare_collections():
            explanation: Explanation = resolve_name(self.domain.explainer)(self, plan)
        return explanation

    def courses_in(self, plan: PlanData) -> Courses:
        return resolve_name(self.domain.tracer)(self, plan) if self.domain.tracer else {}

    def reversals(self, plan: PlanData) -> Iterator[Reversal]:
        if self.domain.reverser:
            yield from resolve_name(self.domain.reverser)(self, plan)

    def desk_forms(self) -> DeskForms:
        function = self.domain.desk_forms
        return resolve_name(function)(self) if function else DeskForms((), {})

    def exporter(self, name: str, path: Path) -> Callable[[PlanData], bytes]:
        """What makes that file of a plan. It is asked for before solving, to fail early."""
        raise InputError(f"--{name}", f"the {self.format} format has none. Leave the option out.")

    def converted(self, form: str, target: Path) -> Mapping[Path, bytes]:
        """Its files in one of its `forms`."""
        raise NotImplementedError

    def choose_objective(self, name: str | None) -> None:
        """Before anything else is asked of the instance."""
        if name is not None and not self.objectives:
            problem = f"the {self.format} format has only one. Leave the option out."
            raise InputError("--objective", problem)
        if name is not None and name not in self.objectives:
            problem = f'the {self.format} format has no objective "{name}".'
            raise InputError("--objective", f"{problem} {suggest(str(name), self.objectives)}")
        self.objective = name or next(iter(self.objectives), None)

    def refuse_features(self, lacking: Iterable[str], method: str, fix: str = USE_AUTO) -> None:
        if used := [feature for feature in lacking if feature in self.features]:
            problem = f'"{method}" cannot model what {self.name} has: {", ".join(used)}.'
            raise InputError("--method", f"{problem} {fix}")

    @property
    def studies(self) -> dict[str, Study]:
        return {study.name: study for study in self.domain.studies if self.format in study.formats}

    def study(self, name: str | None = None) -> Study:
        studies = self.studies
        if not studies:
            raise InputError(self.name, f"the {self.format} format has no SAPI. Name another.")
        if name is not None and name not in studies:
            problem = f'the {self.format} format has no events "{name}".'
            raise InputError("--events", f"{problem} {suggest(name, studies)}")
        study = studies[name or next(iter(studies))]
        self.refuse_features(study.lacks, sapi.METHOD)
        return study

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


def omissions(ignored: Sequence[str]) -> list[str]:
    """The note on an instance's `ignored`, if it needs one. Summaries and pages set it apart."""
    return [f"Ignored, and so not taken into account: {'; '.join(ignored)}."] if ignored else []


def _flags_of(notices: Iterable[Notice[Any]]) -> dict[str, list[str]]:
    flags: dict[str, list[str]] = {}
    for notice in notices:
        flags.setdefault(notice.flag, []).append(notice.text)
    return flags
