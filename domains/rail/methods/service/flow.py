"""The flow: a MILP of which parts run, how late, and how vehicles get from one to the next.

It knows no signals. Each train runs as if alone, and only the busiest places are limited.
"""

from collections.abc import Callable, Iterator, Mapping
from statistics import median

import numpy as np

from domains.rail.methods.service.circulation import Circulation
from domains.rail.methods.service.columns import Column, Parts
from domains.rail.methods.service.congestion import Congestion
from domains.rail.methods.service.positioning import empty_runs
from domains.rail.methods.service.program import Program
from domains.rail.methods.service.trouble import Detail, Trouble
from domains.rail.problem.service.empty_runs import empty_run
from domains.rail.problem.service.pricing import cancelling, losing
from domains.rail.problem.service.workings import Duty, Service, Task, service_of
from domains.rail.problem.trains import Train
from recovery.milp.diving import Diver
from recovery.solving.deadline import checkpoint

QUEUE = 4
"""A second too many at a busy place costs as much as delaying so many trains by it."""
USUAL_DELAY = 600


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
        self._is_part = np.isin(np.arange(len(milp.costs)), list(self._columns.values()))
        self._diver = Diver(milp, seconds_left)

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
        if (values := self._diver.dive(self._is_part)) is None:
            return None
        whole = self._rules.whole
        duties = self._duties(set(np.flatnonzero(values > 0.5).tolist()))
        return service_of(duties, {*whole.named, *whole.published.named})

    def _duties(self, chosen: set[int]) -> Iterator[Duty]:
        columns = [column for column, variable in self._columns.items() if variable in chosen]
        ending = {column.end: column for column in columns}
        following, vehicles = dict[Column, tuple[Column, bool]](), dict[Column, str | None]()
        for source, target, is_shunted in self._circulation.handovers(chosen):
            if isinstance(source, Column):
                following[source] = target, is_shunted
            else:
                vehicles[target] = source.name
        for column in (own for own in columns if own.start in self._rules.started):
            feeder, is_shunted, vehicles[column] = self._rules.fixed_formations[column.start]
            if feeder and feeder in ending:
                following[ending[feeder]] = column, is_shunted
        formed = {column for column, _ in following.values()}
        for column in (own for own in columns if own not in formed):
            tasks, link = [], (column, False)
            while True:
                tasks.append(self._task(*link))
                if link[0] not in following:
                    break
                link = following[link[0]]
            yield Duty(vehicles.get(column), tasks)

    def _task(self, column: Column, is_shunted: bool) -> Task:
        train, whole = column.train, self._rules.whole
        if not train.name:
            like = whole.published.named[train.like or ""]
            train = empty_run(whole.line, like, column.first, column.last, column.departure)
        return Task(train, column.first, column.last, is_shunted)
