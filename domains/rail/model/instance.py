"""What a rail format gives the methods."""

from abc import abstractmethod
from collections.abc import Collection, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from domains.rail.model.graph import NEVER, Graph, Plan
from recovery.plan.tables import Table
from recovery.plugins import Instance, PlanData, Source
from recovery.text.layout import readable_json


class Step(NamedTuple):
    """One operation of a sketch."""

    turn: int
    """The step's rank. On each resource lower turns go first; along a path they never fall."""
    choices: Sequence[int]
    """Operations that differ only in their time windows, the earliest first."""


class Sketch(NamedTuple):
    """A plan's paths and orders, without its times."""

    steps: Sequence[Step]
    kept_links: Sequence[bool] | None = None
    open_trains: Sequence[int] = ()
    """The trains that have no steps, since the plan does not take them to their ends."""


class Rule(NamedTuple):
    """Something in the user's file that may stand in the way of a plan."""

    name: str
    place: tuple[Any, ...]
    """Where the rule stands in the instance, so that `graph_without` can find it."""
    trains: tuple[str, ...] = ()
    """The names of the trains that the rule ties to each other."""
    advice: str = ""


class RailInstance(Instance):
    """A rail instance of any format, as the methods see it."""

    has_original = False
    """Whether the format has a published plan from before the disruption."""
    is_part = False
    """Whether the graph has only the trains that a disruption reaches."""

    cancels_in_graph = True
    """False if a service says which trains run, so that no path turns off early to the exit."""
    aftermath = NEVER
    """For how long after the last event that pays for being late a move may begin."""
    has_bound = True
    """Whether the graph has every decision of the format, so that its bounds hold for that."""

    @property
    def due_times(self) -> Sequence[int]:
        """When each operation is planned to start, if the original orders may not fit the past."""
        return ()

    @property
    @abstractmethod
    def graph(self) -> Graph: ...

    @abstractmethod
    def train_names(self, train: int) -> list[str]:
        """The user's names for a train of the graph, which may be a vehicle that forms several."""

    @abstractmethod
    def sketch(self, plan: Source) -> Sketch | None:
        """A plan's paths and orders, or None if it does not give each train a path."""

    def rules(self, trains: Collection[int]) -> list[Rule]:
        """The rules that bear on these trains, and that `graph_without` can leave out."""
        return []

    def graph_without(self, rules: Collection[Rule]) -> Graph:
        """The graph of the same trains without these rules, to see which leave no plan."""
        return self.graph

    def original(self) -> Sketch | None:
        """The plan from before the disruption, if the format has one and its paths are open."""
        return None

    def forecast(self) -> "Sketch | None":
        """The original routes, in the order in which live data expects the trains."""
        return None

    def tie_breaks(self, plan: Plan) -> float:
        """The part of a plan's cost in the graph that the format does not charge."""
        return 0

    def guess(self) -> Sketch | None:
        """Other paths than the original ones that are worth a first plan, at their `due_times`."""
        return None

    def carried(self) -> Sketch | None:
        """The best plan of a smaller part of the day, from which this part starts."""
        return None

    def tabulated(self, plan: PlanData) -> Mapping[str, Table]:
        """A valid plan as tables, by the names of their data frames."""
        return {}

    def default_output(self) -> str:
        return f"{self.name}.plan.json"

    def outputs(self, output: Path) -> list[Path]:
        return [output]

    def contents(self, plan: PlanData) -> list[bytes]:
        return [readable_json(plan).encode()]
