"""An incident's folder and its plans on one side, and a timetable on the other."""

from collections.abc import Sequence
from copy import copy
from dataclasses import replace
from functools import cached_property
from itertools import pairwise
from pathlib import Path
from typing import Self

from checkers import elizabeth as checker
from domains.rail.formats.elizabeth import plans
from domains.rail.formats.elizabeth.skipping import early_skipping
from domains.rail.formats.elizabeth.tables import tables_of
from domains.rail.formats.elizabeth.translation import Translation, still_to_run
from domains.rail.model.graph import NONE, Plan
from domains.rail.model.instance import Sketch
from domains.rail.model.timetable.instance import TimetableInstance
from domains.rail.problem.day.day import Day
from domains.rail.problem.journeys import Journeys, ListedTrain, as_planned
from domains.rail.problem.service.workings import Service
from recovery.plan.tables import TimeAxis
from recovery.plugins import Annotated, PlanData, Source
from recovery.text.whole import reading_whole
from recovery.verdict import Verdict

WORDS = {"frequency": "long wait between trains", "vehicle_change": "change of vehicle"}


class ElizabethInstance(TimetableInstance):
    time_axis = TimeAxis()
    format = "elizabeth"
    currency = "GBP"
    words = WORDS
    has_bound = False
    cancels_in_graph = False
    aftermath = 900

    def __init__(self, folder: Path) -> None:
        self._incident = incident = checker.read_incident(folder)
        self._translation = Translation(incident)
        super().__init__(self._translation.timetable(), Day(incident.now))
        self._planned = still_to_run(self.timetable)
        self.inputs, self.ignored = incident.files, incident.ignored
        self.add_reading_notes(incident.notes)

    @cached_property
    def due_times(self) -> Sequence[int]:
        due = [0] * len(self.graph.operations)
        for stay, options in self.layout.options.items():
            for option in options:
                due[option.operation] = stay.start.planned
        return due

    def tie_breaks(self, plan: Plan) -> float:
        return self.timetable.prices.platform_change * int((plan[self._changes] != NONE).sum())

    @cached_property
    def _changes(self) -> list[int]:
        """The operations on another track than planned."""
        stays = self.layout.options.items()
        return [
            o.operation for stay, options in stays for o in options if o.track is not stay.track
        ]

    def guess(self) -> Sketch | None:
        if not any(train.detours for train in self._planned.trains):
            return None
        return self.sketch_of({t: as_planned(t) for t in early_skipping(self._planned.trains)})

    def check(self, plan: Source) -> Verdict:
        return checker.check(self._incident, _read(plan))

    def plan_data(self, plan: Source) -> PlanData:
        return _read(plan)._asdict()

    def encode(self, plan: Plan) -> PlanData:
        return plans.written(self._incident, self.timetable, self.journeys_of(plan))._asdict()

    def annotate(self, plan: PlanData, verdict: Verdict) -> Annotated:
        return Annotated(plan, *plans.changes(self._incident, _read(plan)))

    def as_in(self, plan: PlanData) -> Self:
        """The instance without the turn-rounds that a plan from elsewhere has re-linked."""
        pairs = {pair for names in _read(plan).duties.values() for pair in pairwise(names)}
        other, turns = copy(self), self.timetable.turn_rounds
        kept = tuple(turn for turn in turns if (turn.first.name, turn.second.name) in pairs)
        other.timetable = replace(self.timetable, turn_rounds=kept)
        return self if len(kept) == len(turns) else other

    def journeys_in(self, plan: PlanData) -> Journeys | None:
        return plans.journeys_in(self._translation.courses, self.timetable, _read(plan))

    def workings_in(self, plan: PlanData) -> tuple[Service, Journeys]:
        journeys = self.journeys_in(plan) or {}
        return plans.service_of(journeys), journeys

    def listed_in(self, plan: PlanData) -> Sequence[ListedTrain]:
        return list(plans.listed_in(self.timetable, _read(plan)))

    def sketch(self, plan: Source) -> Sketch | None:
        journeys = plans.modelled(self._planned, _read(plan))
        return None if journeys is None else self.sketch_of(journeys)

    def default_output(self) -> str:
        return f"{self.name}.plan"

    def outputs(self, output: Path) -> list[Path]:
        return checker.plan_files(output)

    def contents(self, plan: PlanData) -> list[bytes]:
        return tables_of(_read(plan))


def _read(plan: Source) -> checker.Plan:
    first = checker.plan_files(plan)[0].name if isinstance(plan, Path) and plan.is_dir() else ""
    with reading_whole(plan, first):
        return checker.read_plan(plan)
