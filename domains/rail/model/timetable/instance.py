"""A timetable as methods, explanations and charts see it. They know nothing of its files."""

from abc import abstractmethod
from collections.abc import Collection, Container, Sequence
from copy import copy
from functools import cached_property
from typing import NamedTuple, Self

from domains.rail.model.graph import Graph, Plan
from domains.rail.model.instance import RailInstance, Rule, Sketch
from domains.rail.model.timetable import decoding, diagnosis
from domains.rail.model.timetable.compile import Layout, compile_timetable
from domains.rail.model.timetable.sketches import sketch_of
from domains.rail.problem.day.day import Day
from domains.rail.problem.day.issued import is_plainly_void
from domains.rail.problem.day.situating import as_it_stands
from domains.rail.problem.journeys import Journeys, ListedTrain, as_forecast, as_planned
from domains.rail.problem.service.reworking import worked
from domains.rail.problem.service.workings import Service
from domains.rail.problem.timetable import Timetable
from recovery.plugins import PlanData


class Timed(NamedTuple):
    """A plan: a timetable, worked with some service if it may change that, and its visits."""

    timetable: Timetable
    journeys: Journeys


class TimetableInstance(RailInstance):
    format = "timetable"
    has_original = True

    def __init__(self, timetable: Timetable, day: Day) -> None:
        """`timetable` is the published one as it stands on that day."""
        self.timetable, self.service_rules = as_it_stands(timetable, day)
        self.day, self._planned = day, self.timetable
        """The part of it that the graph has."""
        self._carried: Journeys | None = None
        self._is_reworked = False
        self.title, self.features = timetable.title, timetable.features()
        self.cancels_in_graph = self.service_rules is None

    @abstractmethod
    def journeys_in(self, plan: PlanData) -> Journeys | None:
        """The visits of a well-formed plan. None if its trains or calls are not the timetable's.

        A plan from before the latest news may run a train further, or less far. It is fitted.
        """

    def service_in(self, plan: PlanData) -> Service | None:
        """A well-formed plan's service, if the timetable may change that and the plan fits it."""
        return None

    @abstractmethod
    def workings_in(self, plan: PlanData) -> tuple[Service, Journeys]:
        """A valid or issued plan against the published trains, whatever has happened since."""

    @abstractmethod
    def listed_in(self, plan: PlanData) -> Sequence[ListedTrain]:
        """The entries of a well-formed plan."""

    def is_issued_void(self) -> bool:
        return is_plainly_void(self.timetable)

    def as_in(self, plan: PlanData) -> Self:
        """The instance with its timetable worked as a well-formed plan has it."""
        service = self.service_in(plan)
        if service is None or (service == self.timetable.service and not service.empty_runs):
            return self
        return self.working(service)

    def working(self, service: Service, skipping: Container[str] = ()) -> Self:
        """A copy with another service. A search weighs skipping the stops of the trains named."""
        assert self.service_rules, "The timetable may change its service."
        other = self._with_graph_of(worked(self.service_rules, service, skipping))
        other.timetable, other._is_reworked = other._planned, True
        vars(other).pop("_as_published", None)
        return other

    def repriced(self, whole: Timetable) -> Self:
        """A copy for the uncut timetable with other prices, or further links that may break."""
        timetable, rules = as_it_stands(whole, self.day)
        other = self._with_graph_of(timetable)
        other.timetable, other.service_rules = timetable, rules
        vars(other).pop("_as_published", None)
        return other

    def part(self, planned: Timetable) -> Self:
        """A copy whose graph has only some trains."""
        part = self._with_graph_of(planned)
        part.is_part = True
        return part

    def _with_graph_of(self, planned: Timetable) -> Self:
        other = copy(self)
        vars(other).pop("_compiled", None)
        other._planned, other._carried = planned, None
        return other

    def carrying(self, journeys: Journeys | None) -> Self:
        """A copy with the same graph, whose methods begin with this plan for some of its trains."""
        other = copy(self)
        other._compiled, other._carried = self._compiled, journeys
        return other

    def timed(self, plan: Plan | Timed) -> Timed:
        """A method's plan, whichever form it has."""
        return plan if isinstance(plan, Timed) else Timed(self.timetable, self.journeys_of(plan))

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
        if self.is_part or self._is_reworked:
            return []
        return list(diagnosis.rules_of(self.timetable, self.day, trains))

    def graph_without(self, rules: Collection[Rule]) -> Graph:
        if self.is_part or self._is_reworked:
            return self.graph
        return diagnosis.graph_without(self.timetable, self.day, rules)
