"""Lower bounds that hold whatever the service, and whichever stops are skipped."""

import math
from functools import cached_property

from domains.rail.problem.service.estimates import Estimates
from domains.rail.problem.service.pricing import cancelling
from domains.rail.problem.service.rules import ServiceRules
from domains.rail.problem.service.told import usual_working
from domains.rail.problem.service.workings import Service


class Bounds:
    """Lower bounds on the cost of one service and of all, from each train running alone."""

    def __init__(self, rules: ServiceRules) -> None:
        self._rules = rules
        self.alone, self._skipping = Estimates(rules), Estimates(rules, skipping=True)
        self._skipping.disturbed = self.alone.disturbed

    @cached_property
    def _cheapest_skip(self) -> float:
        whole = self._rules.whole
        stops = ((t, call) for t in whole.trains for call in t.calls if whole.can_skip(t, call))
        return min((self._rules.prices.of_losing(*stop) for stop in stops), default=math.inf)

    def of_service(self, service: Service) -> float:
        """A bound for a service: with no stop skipped, or paying for one and gaining all."""
        cost = self.alone.cost(service)
        if cost <= self._cheapest_skip:
            return cost
        return min(cost, self._skipping.cost(service) + self._cheapest_skip)

    @cached_property
    def _of_trains(self) -> tuple[float, float]:
        """The trains' least costs alone: with no stop skipped, and with some."""
        least = self.alone.least_cost()
        return least, least and self._skipping.least_cost() + self._cheapest_skip

    def of_all(self, standing: float = 0) -> float | None:
        """A bound for any service. `standing` is one for the standing service, unskipped."""
        unskipped, skipped = self._of_trains
        if standing > unskipped and self._is_published():
            whole, prices = self._rules.whole, self._rules.prices
            cut = min(min(prices.cut, cancelling(self._rules, own)) for own in whole.trains)
            unskipped = min(standing, unskipped + prices.vehicle_change, max(unskipped, cut))
            skipped = skipped or self._cheapest_skip
        bound = min(unskipped, skipped)
        return round(bound, 6) if bound < math.inf else None

    def _is_published(self) -> bool:
        """Whether the standing service is the published one, so that any other pays a price."""
        whole, told = self._rules.whole, self._rules.so_far
        usual = Service.of((usual_working(whole, train) for train in whole.published.trains), {})
        return told == usual and not any(train.is_cancelled for train in whole.trains)
