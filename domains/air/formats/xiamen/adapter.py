"""The contest's workbook as the core sees it. Its plan is the contest's one CSV file."""

import os
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import NoReturn

from checkers import xiamen as checker
from checkers.xiamen import plan as official
from domains.air.formats.words import WORDS
from domains.air.formats.xiamen.bookings import bookings_of
from domains.air.formats.xiamen.plan_reader import plan_of
from domains.air.formats.xiamen.plan_writer import plan_text
from domains.air.formats.xiamen.translation import problem_of
from domains.air.model.encode import encode
from domains.air.model.instance import AirInstance
from domains.air.model.solution import Solution
from domains.air.problem.facts import Incident
from domains.air.problem.features import features_of
from domains.air.problem.plan import Plan
from domains.air.review import Review
from recovery.plan.changes import Change
from recovery.plan.forms import DeskForms
from recovery.plugins import Annotated, PlanData, Reversal, Source
from recovery.situation.reading import LIFT, NOW, Incidents
from recovery.text.books import SPREADSHEET_SUFFIXES
from recovery.text.bulk import rare_collections
from recovery.text.errors import InputError
from recovery.text.files import read_text
from recovery.verdict import Verdict

PLAN_FILE = "plan.csv"
"""A plan's name in a folder, and in a dict of texts."""
ONLY_THE_WORKBOOK = "in the Xiamen contest only the workbook counts. Leave the option out."
CONTEST_WORDS = {
    "passengers_not_carried": "passengers not carried",
    "passenger_delay": "passengers' delay",
    "remainder": "the rest of the contest's cost",
}


class XiamenInstance(AirInstance):
    """The contest's instance, which takes no incidents or pins."""

    format = "xiamen"
    name = "instance"
    words = WORDS | CONTEST_WORDS

    @rare_collections()
    def __init__(self, contest: checker.Contest) -> None:
        self._contest, self._bookings = contest, bookings_of(contest)
        self.problem = problem_of(contest, self._bookings)
        self.features = features_of(self.problem)

    def with_incidents(self, incidents: Incidents) -> NoReturn:
        raise InputError(f"--{next(iter(incidents), LIFT)}", ONLY_THE_WORKBOOK)

    def continuing(self, issued: PlanData, incidents: Incidents) -> NoReturn:
        raise InputError(f"--{NOW}", ONLY_THE_WORKBOOK)

    def with_other_incidents(self, incidents: Sequence[Incident]) -> NoReturn:
        raise InputError(
            self.name, "the Xiamen contest has only its typhoon. Name another instance."
        )

    def reversals(self, plan: PlanData) -> Iterator[Reversal]:
        """No reversals, since each would need a pin."""
        return iter(())

    def desk_forms(self) -> DeskForms:
        return DeskForms((), {})

    @rare_collections()
    def check(self, plan: Source) -> Verdict:
        return checker.check(self._contest, self._entries(plan))

    def plan_data(self, plan: Source) -> PlanData:
        text, source = _text_of(plan)
        checker.read_plan(self._contest, text, source)
        return {PLAN_FILE: text}

    @rare_collections()
    def plan_in(self, plan: Source) -> Plan:
        return plan_of(self._contest, self._bookings, self.problem, self._entries(plan))

    @rare_collections()
    def encode(self, plan: Solution) -> PlanData:
        found = encode(self.compiler, plan)
        return {PLAN_FILE: plan_text(self._contest, self._bookings, self.problem, found)}

    def annotate(self, plan: PlanData, verdict: Verdict) -> Annotated:
        """A plan's changes and counts, without positions: the contest asks only for a type."""
        review = Review(self.compiler, self.plan_in(plan))
        changes = [change for change in review.changes() if change.kind != "end_position"]
        if rest := round((verdict.cost or 0) - sum(change.cost for change in changes), 3):
            how = "priced trip by trip", "priced flight by flight"
            changes.append(Change("remainder", "all passengers", "", *how, rest))
        counts = {kind: own for kind, own in review.counts().items() if kind != "aircraft"}
        return Annotated(plan, changes, counts)

    def default_output(self) -> str:
        return f"{self.name}.plan.csv"

    def outputs(self, output: Path) -> list[Path]:
        if output.suffix.lower() in (*SPREADSHEET_SUFFIXES, ".json", ".zip"):
            raise InputError(
                str(output), "the contest's plan is CSV. Name a .csv file or a folder."
            )
        return [output if output.suffix.lower() == ".csv" else output / PLAN_FILE]

    def contents(self, plan: PlanData) -> list[bytes]:
        return [plan[PLAN_FILE].encode()]

    def _entries(self, plan: Source) -> official.Plan:
        return checker.read_plan(self._contest, *_text_of(plan))


def _text_of(plan: Source) -> tuple[str, str]:
    """A plan's text, and its name for messages."""
    if isinstance(plan, Path):
        path = plan / PLAN_FILE if os.path.isdir(plan) else plan  # noqa: PTH112 (it raises nothing)
        if path.suffix.lower() in SPREADSHEET_SUFFIXES:
            raise InputError(str(path), "the contest's plan is no workbook. Name a CSV file.")
        return read_text(path), str(path)
    texts = list(plan.items()) if isinstance(plan, Mapping) else []
    if len(texts) != 1 or not isinstance(texts[0][1], str):
        fix = f'Pass its CSV file, or {{"{PLAN_FILE}": text}}.'
        raise InputError("plan", f"this is no plan for the Xiamen contest. {fix}")
    return texts[0][1], str(texts[0][0])
