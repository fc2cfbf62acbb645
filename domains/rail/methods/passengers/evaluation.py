"""What a plan really costs, whatever prices the search had."""

from dataclasses import replace

from domains.rail.methods.passengers import connections
from domains.rail.methods.passengers.bound import soonest_arrivals
from domains.rail.methods.passengers.network import PassengerNetwork, Routed
from domains.rail.model.timetable.instance import Timed, TimetableInstance
from domains.rail.problem.changes import changes_of
from domains.rail.problem.service.bounds import Bounds
from domains.rail.problem.service.pricing import service_changes

DIGITS = 4
"""The decimals of a cost. Beyond them, two sums for one plan may differ."""


class Evaluator:
    """Routes the passengers through plans, and prices those at their real cost."""

    def __init__(self, instance: TimetableInstance) -> None:
        self._rules, self._whole = instance.service_rules, instance.timetable.uncut
        self.network = PassengerNetwork(self._whole)
        self.soonest = soonest_arrivals(self.network, self._whole)
        self._has_unlisted_fees = self._whole.line.has_soft_capacity

    def lower_bound(self) -> float:
        """What passengers must lose, and the least that the trains cost without them."""
        trains = Bounds(self._rules).of_all() if self._rules else 0
        return round(self.network.cost(self.soonest) + (trains or 0), 6)

    def cost(self, plan: Timed, estimate: float) -> tuple[float, Routed]:
        """A plan's real cost, and its passengers' routes.

        `estimate` is the search's cost, which alone has the fees for soft capacities.
        """
        timetable, journeys = plan
        links = tuple(link for link in timetable.connections if link.kind != connections.KIND)
        real = replace(timetable, prices=self._whole.prices, connections=links)
        if self._rules and timetable.service:
            changes = tuple(service_changes(self._rules, timetable.service))
            real = replace(real, service_changes=changes)
        cost = sum(change.cost for change in changes_of(real, journeys))
        if self._has_unlisted_fees:
            cost += max(0, estimate - sum(change.cost for change in changes_of(*plan)))
        routed = self.network.route(journeys)
        return round(cost + self.network.cost(routed.arrival), DIGITS), routed
