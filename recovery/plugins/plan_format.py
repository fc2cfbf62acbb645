"""How an instance's plans are read, checked and written."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from recovery.plan.changes import Change, Counts
from recovery.plan.data import PlanData, Source
from recovery.plan.margins import Margin
from recovery.plugins.description import Description
from recovery.text.document import Document
from recovery.text.encodings import decoding
from recovery.text.errors import InputError
from recovery.verdict import Verdict


class Annotated(NamedTuple):
    plan: PlanData
    """With its checked cost and its situation written in, where the format has a place for them."""
    changes: list[Change]
    counts: Counts


class PlanFormat(Description, ABC):
    """Translates between the methods' plans and the user's format."""

    @abstractmethod
    def check(self, plan: Source) -> Verdict:
        """The verdict of the format's independent checker. It ignores what the plan records."""

    @abstractmethod
    def encode(self, plan: Any) -> PlanData:
        """A method's plan in the user's format."""

    @abstractmethod
    def annotate(self, plan: PlanData, verdict: Verdict) -> Annotated:
        """A valid plan, and how it differs from the published one."""

    @abstractmethod
    def default_output(self) -> str:
        """The name of the plan when the user gives none."""

    @abstractmethod
    def outputs(self, output: Path) -> list[Path]:
        """All the files that make up a plan written to `output`."""

    @abstractmethod
    def contents(self, plan: PlanData) -> list[bytes]:
        """What goes into each of `outputs`."""

    def margins(self, plan: PlanData) -> Sequence[Margin]:
        """Those who are closest to a limit in a valid plan, the closest first."""
        return ()

    def notes_on(self, plan: PlanData) -> Sequence[str]:
        """What a controller should know before issuing this valid plan. It must be quick."""
        return ()

    def plan_data(self, plan: Source) -> PlanData:
        """What a well-formed plan holds, be it valid or not. By default, one JSON file."""
        self.check(plan)
        data: PlanData = Document.of(plan, "plan").composed().data
        return data

    def verdict_on(self, plan: Source) -> Verdict:
        """`check`, for a plan from outside: a note says if its files are not in Unicode."""
        with decoding() as decoded:
            verdict = self.check(plan)
        return (
            replace(verdict, notes=[*verdict.notes, *decoded.notes]) if decoded.notes else verdict
        )

    def exporter(self, name: str, path: Path) -> Callable[[PlanData], bytes]:
        """What makes one of the domain's `exports` of a plan. It is asked for before solving."""
        raise InputError(f"--{name}", f"the {self.format} format has none. Leave the option out.")
