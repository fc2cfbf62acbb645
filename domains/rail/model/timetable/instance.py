"""A timetable as methods, explanations and charts see it. They know nothing of its files."""

from abc import abstractmethod
from collections.abc import Collection, Mapping, Sequence
from copy import copy
from functools import cached_property
from typing import Self

from domains.rail.model.graph import Graph, Plan
from domains.rail.model.instance import RailInstance, Rule, Sketch
from domains.rail.model.timetable import decoding, diagnosis
from domains.rail.model.timetable.compile import Layout, compile_timetable
from domains.rail.model.timetable.sketches import sketch_of
from domains.rail.problem.day.day import Day
from domains.rail.problem.journeys import Journeys, Visit, as_forecast, as_planned
from domains.rail.problem.timetable import Timetable
from recovery.plugins import PlanData


class TimetableInstance(RailInstance):
    format = "timetable"
    has_original = True

    def __init__(self, timetable: Timetable, day: Day) -> None:
        """`timetable` is the published one as it stands on that day."""
        self.timetable, self.day = timetable, day
        self._planned = timetable
        """The part of it that the graph has."""
        self._carried: Journeys | None = None
        self.title, self.features = timetable.title, timetable.features()

    @abstractmethod
    def journeys_in(self, plan: PlanData) -> Journeys | None:
        """The visits of a well-formed plan. None if its trains or calls are not the timetable's.

        A plan from before the latest news may run a train further, or less far. It is fitted.
        """

    @abstractmethod
    def extents_in(self, plan: PlanData) -> Journeys:
        """A valid or issued plan's published trains, each cut short as that plan has it."""

    @abstractmethod
    def visits_in(self, plan: PlanData) -> Mapping[str, Sequence[tuple[str, Visit]] | None]:
        """Each train's places and visits as a plan lists them, right or not. None if cancelled."""

    def part(self, planned: Timetable, carried: Journeys | None) -> Self:
        """A copy whose graph has only some trains. `carried` is a plan for fewer, to begin with."""
        part = copy(self)
        vars(part).pop("_compiled", None)
        part._planned, part._carried, part.is_part = planned, carried, True
        return part

    def completed(self, journeys: Journeys) -> Journeys:
        """These journeys, and the other trains' as published."""
        named = {train.name: (train, visits) for train, visits in journeys.items()}
        return dict(named.get(t.name) or (t, self._as_published[t]) for t in self.timetable.trains)

    @cached_property
    def _as_published(self) -> Journeys:
        return {train: as_planned(train) for train in self.timetable.trains}

    @cached_property
    def _compiled(self) -> tuple[Graph, Layout]:
        return compile_timetable(self._planned)

    @property
    def graph(self) -> Graph:
        return self._compiled[0]

    @property
    def layout(self) -> Layout:
        return self._compiled[1]

    def journeys_of(self, plan: Plan) -> Journeys:
        return decoding.journeys_of(self._planned, self.layout, plan)

    def sketch_of(self, journeys: Journeys) -> Sketch | None:
        return sketch_of(self._planned, *self._compiled, journeys)

    def original(self) -> Sketch | None:
        return self.sketch_of({train: as_planned(train) for train in self._planned.trains})

    def forecast(self) -> Sketch | None:
        trains = self._planned.trains
        if not any(call.start.delay for train in trains for call in train.calls[1:]):
            return None
        return self.sketch_of({train: as_forecast(train) for train in trains})

    def carried(self) -> Sketch | None:
        return self.sketch_of(self.completed(self._carried)) if self._carried else None

    def train_names(self, train: int) -> list[str]:
        return [formed.name for formed in self._planned.vehicles[train]]

    def rules(self, trains: Collection[int]) -> list[Rule]:
        return [] if self.is_part else list(diagnosis.rules_of(self.timetable, self.day, trains))

    def graph_without(self, rules: Collection[Rule]) -> Graph:
        if self.is_part:
            return self.graph
        return diagnosis.graph_without(self.timetable, self.day, rules)
