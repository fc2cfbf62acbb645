"""The instances that go straight to the operation graph, as the rest of the domain sees them."""

from abc import abstractmethod
from collections.abc import Iterator, Mapping
from typing import NamedTuple, Self

from domains.rail.model.benchmarks.passages import Passage
from domains.rail.model.benchmarks.requests import Request
from domains.rail.model.graph import Plan
from domains.rail.model.instance import RailInstance
from recovery.plugins import Instance, PlanData


class Occupation(NamedTuple):
    """The time for which a train or a closure holds a resource."""

    who: str
    """The train's name; empty for a closure."""
    resource: str
    start: float
    end: float


class TrainHold(NamedTuple):
    """A delay that a sampler gives to one train."""

    share: float
    """How far the train has come by then, as a share of its operations."""
    seconds: int


class BenchmarkInstance(RailInstance):
    """An instance with no published timetable, whose format is close to the graph."""

    has_clock = False
    """Whether the format's times are times of day."""

    @abstractmethod
    def occupations(self, plan: PlanData) -> Iterator[Occupation]:
        """Who holds each resource in a well-formed plan, be it valid or not."""

    @abstractmethod
    def passages(self, plan: PlanData) -> list[list[Passage]]:
        """Each vehicle's path in a valid plan."""


class OperationsInstance(BenchmarkInstance):
    """An instance whose file lists the graph's operations."""

    @abstractmethod
    def delayed(self, delays: Mapping[int, TrainHold]) -> Instance:
        """A copy in which these trains of the graph are held up."""


class TerritoryInstance(BenchmarkInstance):
    """A railway whose trains have no planned times or routes, only wanted arrivals."""

    @abstractmethod
    def without_closures(self) -> Self: ...

    @abstractmethod
    def requests(self, source: Self, plan: Plan) -> list[Request]:
        """Each train's request to run as in a plan for `source`, which is this or a copy."""
