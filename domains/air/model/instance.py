"""What methods, explanations and charts need of an air instance, whatever its format."""

from abc import abstractmethod
from collections.abc import Sequence
from datetime import UTC, datetime
from functools import cached_property

from domains.air.model.compile import Compiler
from domains.air.model.decode import crew_legs, decode
from domains.air.model.network import Network
from domains.air.model.solution import Solution
from domains.air.problem.facts import Incident
from domains.air.problem.plan import Plan
from domains.air.problem.plan_view import PlanView
from domains.air.problem.problem import Problem
from domains.air.problem.zones import minutes_of
from recovery.kernels.jit import Records
from recovery.plan.comparison import Assessment
from recovery.plan.tables import TimeAxis
from recovery.plugins import Instance, Source


class AirInstance(Instance):
    """An airline's problem in one situation, with its network."""

    problem: Problem
    time_axis = TimeAxis(60, minutes_of(datetime.fromtimestamp(0, UTC)), "UTC")

    @abstractmethod
    def plan_in(self, plan: Source) -> Plan:
        """What a plan's files say. Raises InputError if they are malformed."""

    @abstractmethod
    def with_other_incidents(self, incidents: Sequence[Incident]) -> "AirInstance":
        """The instance as if its files had these incidents in place of their own."""

    def assess(self, plan: Source) -> Assessment:
        """Until one is issued, each plan numbers its own created flights."""
        if not (assessment := super().assess(plan)).verdict.valid:
            return assessment
        view = PlanView(self.problem, self.plan_in(plan))
        created = (flight for key, flight in view.flown.items() if view.is_created(key))
        creations = {
            view.names.label(own.key): f"{own.aircraft}@{own.departure}" for own in created
        }
        return assessment._replace(creations=creations)

    @cached_property
    def compiler(self) -> Compiler:
        return Compiler(self.problem)

    @property
    def network(self) -> Network:
        return self.compiler.network

    def decode(self, plan: Source) -> Solution:
        """A user's plan as arrays. It may break rules, but names only what exists."""
        return decode(self.compiler, self.plan_in(plan))

    def rostered_legs(self) -> Records:
        """The crews' legs in the published rosters."""
        rosters = self.problem.crewing.rosters if self.problem.crewing else {}
        return crew_legs(self.compiler, rosters, self.compiler.flight_numbers)
