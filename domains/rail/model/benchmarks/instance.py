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
    who: str
    """Empty for a closure."""
    resource: str
    start: float
    end: float


class TrainHold(NamedTuple):
    """A train is kept from going on."""

    share: float
    """Of its operations: how far it has come."""
    seconds: int


class BenchmarkInstance(RailInstance):
    has_clock = False
    """Whether its times are times of day."""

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
    """A railway whose trains have no planned times or routes, but only wishes."""

    @abstractmethod
    def without_closures(self) -> Self: ...

    @abstractmethod
    def requests(self, source: Self, plan: Plan) -> list[Request]:
        """Each train's request to run as in a plan for `source`, which is this or a copy."""
