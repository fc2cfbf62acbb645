"""The services of a small line that wait for a trial, found by a random walk over their bounds."""

import heapq
import math
from collections.abc import Sequence
from random import Random

from domains.rail.methods.service.rebuilding import Rebuilder
from domains.rail.problem.service.bounds import Bounds
from domains.rail.problem.service.rules import ServiceRules
from domains.rail.problem.service.workings import Service

REBUILDS = 40
"""How many in a round."""
LEADERS = 12
"""So many of those with the least bounds are rebuilt further."""
WALKING, FROM_BEST = 0.4, 0.3
"""The shares of the rebuilds that start from the walk's service, and from the best so far."""
NEAR = 0.2
TEMPERATURE = 0.08
"""As a share of the best cost: the rise in its bound that the walk accepts one time in three."""


class Shortlist:
    def __init__(self, rules: ServiceRules, bounds: Bounds, start: Service, seed: int) -> None:
        self._rules, self._bounds = rules, bounds
        self._rebuilder, self._random = Rebuilder(rules, seed), Random(seed)
        self._seen: dict[object, float | None] = {}
        """The bound of each service, or None if it breaks a rule."""
        self._waiting: list[tuple[float, int, Service]] = []
        self._walker, self._walker_bound = start, math.inf
        self._near, self.barren_rounds = math.inf, 0
        """How many rounds in a row have found no new service whose bound is near the best cost."""
        self.bare = self._rebuilder.bare()

    def explore(self, best: Sequence[Service], least: float) -> None:
        """Adds services near the `best` of those tried, of which the cheapest costs `least`."""
        random, others = self._random, [*best, *(own[2] for own in self._waiting[:LEADERS])]
        others.append(self.bare)
        self._near, self.barren_rounds = (1 + NEAR) * least, self.barren_rounds + 1
        for _ in range(REBUILDS):
            is_walking = (draw := random.random()) < WALKING
            parents = best[:1] if best and draw > 1 - FROM_BEST else others
            parent = self._walker if is_walking else random.choice(parents)
            service = self._rebuilder.near(parent)
            if (bound := self._add(service)) is not None and is_walking:
                allowance = TEMPERATURE * min(least, self._walker_bound) * random.expovariate(1)
                if self._walker_bound == math.inf or bound <= self._walker_bound + allowance:
                    self._walker, self._walker_bound = service, bound

    def add_reshunted(self, service: Service) -> None:
        """A bound hardly tells these from the service, but they may be timed much better."""
        for other in self._rebuilder.reshunted(service):
            self._add(other)

    def _add(self, service: Service) -> float | None:
        if (identity := service.identity) not in self._seen:
            bound = self._bounds.of_service(service) if self._rules.allow(service) else None
            self._seen[identity] = bound
            if bound is not None and bound < math.inf:
                self.barren_rounds *= bound > self._near
                heapq.heappush(self._waiting, (bound, len(self._seen), service))
        return self._seen[identity]

    def take(self, least: float) -> Service | None:
        """The one with the least bound, if that is below the cost to beat."""
        is_worth_it = self._waiting and self._waiting[0][0] < least - 1e-6
        return heapq.heappop(self._waiting)[2] if is_worth_it else None
