"""Building a schedule by inserting the trains one by one."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field

import numpy as np

from domains.rail.engine.labels import Router
from domains.rail.engine.loading import insert, load
from domains.rail.engine.schedule import FAR, Schedule
from domains.rail.model.graph import NEVER, NONE, TICK_BITS, Graph, Plan
from recovery.solving.deadline import checkpoint

USUAL_PUSH_SECONDS = 1800
FIRST_HOLD_SECONDS = 600


@dataclass
class Inserter:
    """Makes first plans by routing one train after another."""

    graph: Graph
    router: Router
    failed: list[int] = field(default_factory=list)
    """The trains that could not be inserted, once for each failure."""

    def by_departure(self) -> list[int]:
        """The trains in the order in which they could first take a resource."""
        operations = self.graph.operations
        is_on_line = operations["end_use"] > operations["first_use"]
        earliest = np.where(is_on_line, self.router.cost_to_go["earliest"], FAR)
        return _ordered_by(np.minimum.reduceat(earliest, self.graph.trains["entry"]))

    def by_arrival(self) -> list[int]:
        """The trains by earliest arrival, so that a slow one follows those it would block."""
        earliest = self.router.cost_to_go["earliest"]
        earliest = np.where(earliest < NEVER, earliest, 0)
        return _ordered_by(np.maximum.reduceat(earliest, self.graph.trains["entry"]))

    def build(
        self,
        order: Sequence[int],
        push: int,
        attempts: int,
        has_time: Callable[[], bool],
        *,
        is_needed: bool = False,
    ) -> Schedule | None:
        """A schedule from inserting the trains in `order`, or None if all attempts fail.

        A train that finds no way moves up the order, and holds its starting place for longer. An
        attempt ends with the time, unless it `is_needed` for the run to have any plan.
        """
        order, fixed_starts = list(order), self.fixed_starts(order)
        holds = np.full(len(self.graph.trains), FIRST_HOLD_SECONDS * self.graph.per_second // 2)
        starts = np.maximum.reduceat(fixed_starts >> TICK_BITS, self.graph.trains["entry"])
        until = np.zeros(len(holds), np.int64)
        for _ in range(attempts):
            schedule = load(self.graph, fixed_starts, holds=until)
            schedule = schedule or load(self.graph, np.full_like(fixed_starts, NONE))
            assert schedule
            train = self.complete(schedule, order, push, lambda: is_needed or has_time())
            if train is None:
                return schedule
            if not has_time():
                break
            position = order.index(train)
            order.insert(position // 2, order.pop(position))
            holds[train] = min(2 * holds[train], NEVER)
            until[train] = (starts[train] + holds[train]) << TICK_BITS
        return None

    def complete(
        self,
        schedule: Schedule,
        order: Iterable[int],
        push: int,
        has_time: Callable[[], bool] = lambda: True,
    ) -> int | None:
        """Inserts these trains, and returns the first that finds no way or no time."""
        for train in order:
            checkpoint()
            if not has_time():
                return train
            for seconds in (push, 2 * USUAL_PUSH_SECONDS, 0, NEVER // 2):
                self.router.settings["max_push"] = min(seconds * self.graph.per_second, NEVER // 2)
                if insert(self.graph, schedule, self.router, train):
                    break
            else:
                self.failed.append(train)
                return train
        return None

    def fixed_starts(self, trains: Iterable[int]) -> Plan:
        """A plan of each train's first operations, as far as their times are fixed."""
        operations, successors = self.graph.operations, self.graph.successors
        earliest = operations["earliest"]
        is_fixed = earliest == operations["latest"]
        first, end = operations["first_successor"], operations["end_successor"]
        plan = np.full(len(operations), NONE)
        for train in trains:
            entry = self.graph.trains[train]["entry"]
            choices, path = [entry], []
            while fixed := [o for o in choices if is_fixed[o] or o == entry]:
                path.append(fixed[0])
                choices = successors[first[fixed[0]] : end[fixed[0]]].tolist()
            if is_fixed[path[-1]]:
                plan[path] = np.maximum.accumulate(earliest[path]) << TICK_BITS
        return plan


def _ordered_by(times: Plan) -> list[int]:
    order: list[int] = np.argsort(times, kind="stable").tolist()
    return order
