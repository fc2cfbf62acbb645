"""The standing service: what runs if nobody acts. A vehicle runs empty where its train is lost."""

from collections.abc import Iterator, Sequence

from domains.rail.problem.service.empty_runs import empty_run
from domains.rail.problem.service.rules import ServiceRules
from domains.rail.problem.service.told import what_is_left
from domains.rail.problem.service.workings import Duty, Service, Task, Working, service_of


def standing_service(rules: ServiceRules) -> Service:
    """The issued or published service, mended where incidents have cut it.

    A pin, or a train that is seen where it was not to run, may leave it against the rules.
    """
    told, whole = rules.told, rules.whole
    is_whole = told == rules.so_far and not any(train.is_cancelled for train in whole.trains)
    if is_whole and all(duty[0].formation.feeder is None for duty in told.duties):
        return told
    duties = (own for duty in told.duties for own in _Mender(rules, duty).duties())
    return service_of(duties, {*whole.named, *whole.published.named})


class _Mender:
    """Mends one vehicle's duty, with empty runs for the stretches that incidents have cut off."""

    def __init__(self, rules: ServiceRules, duty: Sequence[Working]) -> None:
        self._rules, self._duty = rules, duty
        self._vehicle, self._tasks = duty[0].formation.vehicle, list[Task]()
        self._has_vehicle = duty[0].formation.feeder is None
        self._lost: list[Working] = []
        """The stretches since the last task that no train runs any more."""

    def duties(self) -> Iterator[Duty]:
        rules = self._rules
        for working in self._duty:
            train = rules.whole.named.get(working.train)
            if not train or train.is_cancelled or not (left := what_is_left(train, working)):
                self._lose(working)
                continue
            self._lose(working._replace(last=left.first))
            is_cut_off = bool(self._lost) or not self._has_vehicle or not self._is_linked(left)
            if is_cut_off and rules.may_have_own_vehicle(train, left.start):
                yield from self._ended()
                self._vehicle, self._tasks, self._has_vehicle = None, [], True
            if self._has_vehicle:
                self._run_lost_stretches()
                self._add(Task(train, left.first, left.last, left.formation.is_shunted), left)
                self._lose(Working(working.train, left.last, working.last))
        yield from self._ended()

    def _is_linked(self, working: Working) -> bool:
        last = self._tasks[-1] if self._tasks else None
        return working.formation.feeder == (last and (last.train.name, last.last))

    def _lose(self, stretch: Working) -> None:
        """Notes a stretch that no train runs. Stretches that lead round in a circle are dropped."""
        if stretch.first < stretch.last:
            self._lost.append(stretch)
            origins = [self._station(own.train, own.first) for own in self._lost]
            if (goal := self._station(stretch.train, stretch.last)) in origins:
                del self._lost[origins.index(goal) :]

    def _station(self, name: str, number: int) -> str:
        whole = self._rules.whole
        return (whole.published.named.get(name) or whole.named[name]).call(number).place.name

    def _run_lost_stretches(self) -> None:
        whole = self._rules.whole
        for name, first, last, formation in self._lost:
            like = whole.published.named[name]
            empty = empty_run(whole.line, like, first, last, like.calls[first].end.planned)
            self._add(Task(empty, first, last, formation.is_shunted), None)
        self._lost = []

    def _add(self, task: Task, working: Working | None) -> None:
        """Appends a task. A new turn-round is shunted if it must be, or that is in nobody's way."""
        if self._tasks and not (working and self._is_linked(working)):
            train, first, last, _ = self._tasks[-1]
            end = Working(train.name, first, last).end
            is_wanted = task.is_shunted or train.call(last).place.sidings is None
            is_shunted = is_wanted and self._rules.may_shunt(train, end)
            task = task._replace(is_shunted=is_shunted or self._rules.is_put_away(train, end))
        self._tasks.append(task)

    def _ended(self) -> Iterator[Duty]:
        if self._tasks:
            train, first, last, _ = self._tasks[-1]
            working = Working(train.name, first, last)
            if self._rules.is_left(train, working.end) or not self._rules.may_end_day(
                train, working
            ):
                self._run_lost_stretches()
            yield Duty(self._vehicle, self._tasks)
        self._lost = []
