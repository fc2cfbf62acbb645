"""The flow: a MILP of which parts run, how late, and how vehicles get from one to the next.

It knows no signals. Each train runs as if alone, and only the busiest places are limited.
"""

from collections.abc import Callable, Mapping
from statistics import median

import numpy as np

from domains.rail.methods.service.circulation import Circulation
from domains.rail.methods.service.columns import Column, Parts
from domains.rail.methods.service.congestion import Congestion
from domains.rail.methods.service.duties import duties_of
from domains.rail.methods.service.positioning import empty_runs
from domains.rail.methods.service.program import Program
from domains.rail.methods.service.trouble import Detail, Trouble
from domains.rail.problem.service.pricing import cancelling, losing
from domains.rail.problem.service.workings import Service, service_of
from domains.rail.problem.trains import Train
from recovery.arrays import Floats
from recovery.milp.diving import Diver, Solution
from recovery.solving.deadline import checkpoint

QUEUE = 4
"""A second too many at a busy place costs as much as delaying so many trains by it."""
USUAL_DELAY = 600
WINDOW = 3600


class Flow:
    def __init__(self, trouble: Trouble, detail: Detail, seconds_left: Callable[[], float]) -> None:
        self._trouble, self._rules, self._program = trouble, trouble.rules, Program()
        self._columns: dict[Column, int] = {}
        parts, offset = Parts(trouble, detail), 0.0
        for train in self._rules.whole.trains:
            checkpoint()
            offset += self._add_train(train, {own: self._add(own) for own in parts.of(train)})
        for column in list(empty_runs(trouble, self._columns, detail.empty_departures)):
            self._add(column)
        congestion = Congestion(trouble, self._columns)
        for column, variable in self._columns.items():
            congestion.add(column, variable)
        checkpoint()
        self._circulation = Circulation(trouble, self._program, self._columns, congestion)
        self._limits = congestion.limits(self._program, QUEUE * self._delay_rate())
        milp = self._program.milp(offset + parts.connections_price)
        self._ranks = np.full(len(milp.costs), 2)
        for column, variable in self._columns.items():
            self._ranks[variable] = not column.train.name
        self._diver = Diver(milp, seconds_left)
        self._solution: Solution | None = None

    def _add(self, column: Column) -> int:
        self._columns[column] = self._program.choice(column.cost)
        return self._columns[column]

    def _add_train(self, train: Train, columns: Mapping[Column, int]) -> float:
        """Adds the rows on one train's parts. Returns what its columns' costs count from."""
        rules, program, choices = self._rules, self._program, self._rules.choices(train)

        def covering(first: int, last: int) -> list[tuple[int, float]]:
            return [(v, 1) for own, v in columns.items() if own.first <= first and last <= own.last]

        usual = 0 if train.like else losing(rules, train, train.calls)
        price = 0 if train.like else cancelling(rules, train) - usual
        cancelled = (
            program.choice(
                price + rules.whole.prices.instability_of_cancelling(train) * (not train.like)
            ),
            1,
        )
        firsts = {column.first for column in columns}
        for first in firsts:
            program.row([*covering(first, first), cancelled], 1 if len(firsts) == 1 else 0, 1)
        if len(firsts) != 1:
            program.row([*((variable, 1) for variable in columns.values()), cancelled], 1)
        for stretch in choices.needed:
            program.row(covering(*stretch), 1)
        for first in choices.fixed_starts:
            program.row(((v, 1) for own, v in columns.items() if own.first == first), 1)
        for last in choices.fixed_ends:
            program.row(((v, 1) for own, v in columns.items() if own.last == last), 1)
        return usual

    def _delay_rate(self) -> float:
        """What a second of delay costs a usual train."""
        prices, near = self._rules.whole.prices, self._trouble.near
        costs = [
            sum(prices.delay_at(train, call)(USUAL_DELAY) for call in train.calls)
            for train in self._rules.whole.trains
            if train.name in near and not train.like
        ]
        return median(costs or [0]) / USUAL_DELAY

    def propose(self, share: float) -> Service | None:
        """A service in which trains fill this share of each busy place at most, or pay for more."""
        self._diver.set_row_uppers({limit.row: limit.at(share) for limit in self._limits})
        self._solution = self._diver.dive(self._ranks)
        return self._service(self._solution.values) if self._solution else None

    def improve(self, has_time: Callable[[], bool]) -> Service | None:
        """A better proposal than the last, if diving again in each stretch of the day finds one."""
        if not (first := self._solution):
            return None
        trouble, best = self._trouble, first
        for start in range(trouble.begins - WINDOW // 2, trouble.eases, WINDOW // 2):
            if not has_time():
                break
            kept = [
                variable
                for column, variable in self._columns.items()
                if best.values[variable] > 0.5 and column.train.name in trouble.near
                if column.arrival < start or column.departure > start + WINDOW
            ]
            best = self._diver.dive(self._ranks, kept, best.cost - 1) or best
        self._solution = best
        return None if best is first else self._service(best.values)

    def _service(self, values: Floats) -> Service:
        whole, chosen = self._rules.whole, set(np.flatnonzero(values > 0.5).tolist())
        columns = [column for column, variable in self._columns.items() if variable in chosen]
        duties = duties_of(self._rules, columns, self._circulation.handovers(chosen))
        return service_of(duties, {*whole.named, *whole.published.named})
