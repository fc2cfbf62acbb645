"""Services near a given one: a few duties are cut off, and drawn up again at random."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import combinations
from random import Random

from domains.rail.problem.service.empty_runs import empty_run
from domains.rail.problem.service.rules import ServiceRules
from domains.rail.problem.service.workings import Duty, End, Service, Task, service_of
from domains.rail.problem.trains import Train

MOST_DUTIES = 3
RUN_EMPTY, STOP = 0.15, 0.1
"""The chances of each at a step of a duty. Otherwise it takes a part, if any is left."""
AS_USUAL = 0.6
"""The chance of the train that is due next, and that of running it as far as it may."""


@dataclass
class _Draft:
    """A duty, and where its vehicle stands."""

    vehicle: str | None
    type: str | None
    station: str
    tasks: list[Task]


class Rebuilder:
    def __init__(self, rules: ServiceRules, seed: int) -> None:
        self._rules, self._random = rules, Random(seed)
        self._parts = defaultdict[str, list[Task]](list)
        """By the station where they start, in order of time, and the longest first."""
        self._ways = defaultdict[str, list[Task]](list)
        for train in rules.whole.trains:
            choices = rules.choices(train)
            for first, last in combinations((call.number for call in train.calls), 2):
                if choices.permit(first, last):
                    self._parts[train.call(first).place.name].append(Task(train, first, last))
        for parts in self._parts.values():
            parts.sort(key=lambda part: (part.train.call(part.first).end.planned, -part.last))
        for like in rules.whole.published.trains:
            for origin, goal in combinations((own for own in like.calls if not own.is_pass), 2):
                self._ways[origin.place.name].append(Task(like, origin.number, goal.number))

    def near(self, service: Service) -> Service:
        """It may break the rules."""
        drafts, random = list(self._drafts(service)), self._random
        open_ = random.sample(drafts, random.randint(1, min(MOST_DUTIES, len(drafts))))
        for draft in open_:
            self._cut_off(draft)
        while open_:
            draft = random.choice(open_)
            if random.random() < STOP or not self._extend(draft, drafts):
                open_ = [own for own in open_ if own is not draft]
        whole = self._rules.whole
        duties = (Duty(draft.vehicle, draft.tasks) for draft in drafts if draft.tasks)
        return service_of(duties, {*whole.named, *whole.published.named})

    def _drafts(self, service: Service) -> Iterator[_Draft]:
        rules, used = self._rules, set[str | None]()
        for duty in service.duties:
            trains = [rules.train(service, own.train) for own in duty]
            tasks = [
                Task(replace(t, name="") if t.name in service.empty_runs else t, a, b, formed[1])
                for t, (_, a, b, formed) in zip(trains, duty, strict=True)
            ]
            used.add(vehicle := duty[0].formation.vehicle)
            station = trains[0].call(duty[0].first).place.name
            yield _Draft(vehicle, rules.type_of(service, duty), station, tasks)
        for name, station, type_, *_ in rules.fleet.vehicles.values():
            if name not in used:
                yield _Draft(name, type_, station, [])
        for train in (own for own in rules.whole.trains if not own.like):
            start = End(train.name, train.calls[0].number)
            if start not in rules.started and rules.may_have_own_vehicle(train, start):
                yield _Draft(None, rules.fleet.type_of(train), train.calls[0].place.name, [])

    def _cut_off(self, draft: _Draft) -> None:
        """A part that has started is taken off too, so that it may end elsewhere."""
        started = sum((own.train.name, own.first) in self._rules.started for own in draft.tasks)
        del draft.tasks[self._random.randint(max(0, started - 1), len(draft.tasks)) :]

    def _extend(self, draft: _Draft, drafts: list[_Draft]) -> bool:
        rules, random, last = self._rules, self._random, draft.tasks[-1] if draft.tasks else None
        station = last.train.call(last.last).place.name if last else draft.station
        taken = [task for own in drafts for task in own.tasks]
        parts = [
            part
            for part in self._parts[station]
            if draft.type in rules.fleet.types_for(part.train)
            and not any(_overlap(part, other) for other in taken)
        ]
        if self._ways[station] and random.random() < RUN_EMPTY * (1 if parts else 2):
            like, first, end, _ = random.choice(self._ways[station])
            leaves = last.train.call(last.last).start.planned if last else rules.whole.now
            task = Task(empty_run(rules.whole.line, like, first, end, leaves), first, end)
        elif parts:
            task = self._pick(parts)
        else:
            return False
        draft.tasks.append(task._replace(is_shunted=bool(last and self._shunts(last, task))))
        return True

    def _pick(self, parts: list[Task]) -> Task:
        random = self._random
        train: Train = (parts[0] if random.random() < AS_USUAL else random.choice(parts)).train
        own = [part for part in parts if part.train is train]
        return own[0] if random.random() < AS_USUAL else random.choice(own)

    def _shunts(self, last: Task, task: Task) -> bool:
        rules, end = self._rules, End(last.train.name, last.last)
        start = End(task.train.name, task.first)
        if fixed := rules.fixed_formations.get(start):
            return fixed.is_shunted
        if rules.is_put_away(last.train, end):
            return True
        return rules.may_shunt(last.train, end, start) and self._random.random() < 0.5


def _overlap(one: Task, other: Task) -> bool:
    return one.train is other.train and one.first <= other.last and other.first <= one.last
