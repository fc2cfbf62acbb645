"""From an order of the trains to their timetables."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from domains.rail.engine.expansion import MOST_STEPS, find_path, new_expansion
from domains.rail.engine.fixed_trains import FixedTrains, new_fixed_trains
from domains.rail.engine.loading import cost_of, load
from domains.rail.engine.schedule import Schedule
from domains.rail.methods.first_plan import Start
from domains.rail.model.graph import NEVER, NONE, TICK_BITS, Plan, successors_of
from domains.rail.parameters import SPARSIFICATIONS
from recovery.solving.clock import OutOfTime

GRIDS = ((8, 1), (32, 1), (MOST_STEPS, 1), (MOST_STEPS, 4), (MOST_STEPS, 16), (MOST_STEPS, 256))
"""Ever wider time grids: their steps, and their multiple of the usual step. Most need the first."""
PRICED_GRIDS = GRIDS[2:4] + GRIDS[-1:]
WORTH_WAITING = 0.25
"""The share of the cost of waiting to a grid's edge above which a wider grid is tried."""


class GreedySolution(NamedTuple):
    """An order of the trains, and the timetables that scheduling them in that order gives."""

    order: Sequence[int]
    starts: NDArray[np.int64]
    ends: NDArray[np.int64]
    costs: NDArray[np.float64]
    """Each train's cost, with the penalties of its conflicts with earlier ones."""
    schedule: Schedule | None
    """The solution's routes and orders at their earliest times, if any times fit them."""
    cost: float

    @property
    def plan(self) -> Plan:
        return np.where(self.starts == NONE, NONE, self.starts << TICK_BITS)


class Constructor:
    """Schedules trains one by one, each on its shortest path past the earlier ones."""

    def __init__(self, start: Start) -> None:
        self._start, self._graph, settings = start, start.graph, start.run.parameters
        self._step, self._penalty = settings["step_seconds"], settings["conflict_cost"]
        sparsification = SPARSIFICATIONS.index(settings["sparsification"])
        self._expansion = new_expansion(
            self._graph, start.cost_to_go, sparsification, settings["sparsity"]
        )
        self._fixed = self._expansion.fixed
        at_entries = start.cost_to_go[self._graph.trains["entry"]]
        self._alone_and_urgency = at_entries[["base", "urgency"]].tolist()
        self._past = self._what_has_happened()
        self._may_stop = not start.run.settings.allow_conflicts
        """False until a user who allows conflicts has one whole order, however short the time."""

    def forecast(self) -> FixedTrains:
        """The times of each train if it ran alone."""
        forecast, fixed = new_fixed_trains(self._graph), self._fixed
        for train, (entry, exit_) in enumerate(self._graph.trains.tolist()):
            fixed.starts[:] = NONE
            self._schedule_train(train)
            forecast.starts[entry : exit_ + 1] = fixed.starts[entry : exit_ + 1]
            forecast.ends[entry : exit_ + 1] = fixed.ends[entry : exit_ + 1]
        return forecast

    def build(self, order: Sequence[int], like: GreedySolution | None) -> GreedySolution:
        """The solution of an order. Where it begins as `like` does, that one's times are kept."""
        graph, fixed, costs, kept = self._graph, self._fixed, np.zeros(len(order)), 0
        fixed.starts[:], fixed.ends[:] = self._past
        if like:
            kept = int(np.append(np.equal(order, like.order), False).argmin())
            is_kept = np.isin(graph.operations["train"], order[:kept])
            fixed.starts[is_kept], fixed.ends[is_kept] = like.starts[is_kept], like.ends[is_kept]
            costs = like.costs.copy()
        for train in order[kept:]:
            costs[train] = self._schedule_train(train)
        self._may_stop = True
        solution = GreedySolution(
            order, fixed.starts.copy(), fixed.ends.copy(), costs, None, costs.sum()
        )
        schedule = load(graph, solution.plan) if solution.cost < math.inf else None
        if schedule and (cost := cost_of(graph, schedule)) < math.inf:
            return solution._replace(schedule=schedule, cost=cost)
        return solution._replace(cost=max(solution.cost, self._penalty))

    def _schedule_train(self, train: int) -> float:
        if not self._start.has_time() and (self._may_stop or self._start.run.clock.interrupted):
            raise OutOfTime
        (alone, urgency), best = self._alone_and_urgency[train], math.inf
        for steps, stretch in GRIDS:
            best = min(best, self._find_path(train, steps, stretch, math.inf, best))
            if best <= alone + 1e-6 + WORTH_WAITING * urgency * steps * stretch * self._step:
                break
        for steps, stretch in PRICED_GRIDS if best == math.inf else ():
            if (best := self._find_path(train, steps, stretch, self._penalty, best)) < math.inf:
                break
        return best

    def _find_path(
        self, train: int, steps: int, stretch: int, penalty: float, most: float
    ) -> float:
        grid = self._expansion.grid
        grid["steps"], grid["step"], grid["penalty"] = steps, stretch * self._step, penalty
        return find_path(self._graph, self._expansion, train, most)

    def _what_has_happened(self) -> tuple[Plan, Plan]:
        """The starts and ends of the past. A running train holds its place until its turn."""
        operations, earliest = self._graph.operations, self._start.cost_to_go["earliest"]
        starts = self._start.inserter.fixed_starts(range(len(self._graph.trains))) >> TICK_BITS
        ends = np.minimum(starts + operations["min_duration"], NEVER)
        for operation in np.flatnonzero(starts != NONE).tolist():
            if onward := successors_of(self._graph, operation):
                ends[operation] = max(ends[operation], earliest[onward].min())
        return starts, ends
