"""Services near a given one: a few duties are cut off, and drawn up again at random."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import combinations
from random import Random

from domains.rail.problem.service.empty_runs import empty_run
from domains.rail.problem.service.rules import ServiceRules
from domains.rail.problem.service.workings import OWN_VEHICLE, Duty, End, Service, Task, service_of
from domains.rail.problem.trains import Train

MOST_DUTIES = 3
RUN_EMPTY, STOP = 0.15, 0.1
"""The chances of each at a step of a duty. Otherwise it takes a part, if any is left."""
RUN_EMPTY_IF_IDLE, TO_OPEN_PART = 0.4, 0.6
AS_USUAL = 0.6
"""The chance of the train that is due next, and that of running it as far as it may."""


@dataclass
class _Draft:
    """A duty, and where its vehicle stands."""

    vehicle: str | None
    type: str | None
    station: str
    tasks: list[Task]
    started: Task | None = None
    """A part that was taken off though it has started. It comes next, but may end elsewhere."""


class Rebuilder:
    def __init__(self, rules: ServiceRules, seed: int) -> None:
        self._rules, self._random = rules, Random(seed)
        self._empty_runs: dict[object, Train] = {}
        self._names = {*rules.whole.named, *rules.whole.published.named}
        self._parts = defaultdict[str, list[Task]](list)
        """By the station where they start, in order of time, and the longest first."""
        self._ways = defaultdict[tuple[str, str | None], list[Task]](list)
        """For empty runs, by station and type of vehicle: one of any that are alike."""
        for train in rules.whole.trains:
            choices = rules.choices(train)
            for first, last in combinations((call.number for call in train.calls), 2):
                if choices.permit(first, last):
                    self._parts[train.call(first).place.name].append(Task(train, first, last))
        for parts in self._parts.values():
            parts.sort(key=lambda part: (part.train.call(part.first).end.planned, -part.last))
        ways: dict[object, Task] = {}
        for like in rules.whole.published.trains:
            for origin, goal in combinations((own for own in like.calls if not own.is_pass), 2):
                stays = like.stays()[2 * origin.number : 2 * goal.number + 1]
                runs = (run.least for run in like.runs[origin.number : goal.number])
                way = *((own.track, own.allowed) for own in stays), *runs, like.runs[0].headway
                task = Task(like, origin.number, goal.number)
                for type_ in rules.fleet.types_for(like):
                    if ways.setdefault((type_, way), task) is task:
                        self._ways[origin.place.name, type_].append(task)

    def near(self, service: Service) -> Service:
        """It may break the rules."""
        drafts, random = list(self._drafts(service)), self._random
        open_ = random.sample(drafts, random.randint(1, min(MOST_DUTIES, len(drafts))))
        for draft in open_:
            self._cut_off(draft)
        while open_:
            draft = random.choice(open_)
            is_done = not draft.started and random.random() < STOP
            if is_done or not self._extend(draft, drafts):
                open_ = [own for own in open_ if own is not draft]
        duties = (Duty(draft.vehicle, draft.tasks) for draft in drafts if draft.tasks)
        found = service_of(duties, self._names)
        runs = {name: self._known(train) for name, train in found.empty_runs.items()}
        return Service(found.workings, runs)

    def _known(self, empty: Train) -> Train:
        """One object for equal empty runs, so that what is worked out for it is found again."""
        first, last, leaves = (
            empty.calls[0].number,
            empty.calls[-1].number,
            empty.calls[0].end.planned,
        )
        if (key := (empty.name, empty.like, first, last, leaves)) not in self._empty_runs:
            whole = self._rules.whole
            like = whole.published.named[empty.like or ""]
            self._empty_runs[key] = empty_run(whole.line, like, first, last, leaves, empty.name)
        return self._empty_runs[key]

    def bare(self) -> Service:
        """Only what has started runs. It may have a plan where no service near the usual has."""
        started = [own for own in self._rules.so_far.workings if own.start in self._rules.started]
        sources = {None, *(own.end for own in started)}
        workings = (
            own if own.formation.feeder in sources else own._replace(formation=OWN_VEHICLE)
            for own in started
        )
        return Service.of(workings, {})

    def reshunted(self, service: Service) -> Iterator[Service]:
        """Each with one unpublished turn-round shunted that was not, or the other way round."""
        for number, working in enumerate(service.workings):
            formation = working.formation
            if formation.feeder and formation != self._rules.usual(working.start):
                other = formation._replace(is_shunted=not formation.is_shunted)
                workings = list(service.workings)
                workings[number] = working._replace(formation=other)
                yield Service(tuple(workings), service.empty_runs)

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
        started = sum((own.train.name, own.first) in self._rules.started for own in draft.tasks)
        kept = self._random.randint(max(0, started - 1), len(draft.tasks))
        draft.started = draft.tasks[kept] if kept < started else None
        del draft.tasks[kept:]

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
        ways, started, draft.started = self._ways[station, draft.type], draft.started, None
        if started:
            own = self._parts[station]
            task = random.choice([p for p in own if p[:2] == started[:2]] or [started])
        elif ways and random.random() < (RUN_EMPTY if parts else RUN_EMPTY_IF_IDLE):
            like, first, end, _ = random.choice(self._to_open_parts(ways, taken) or ways)
            leaves = last.train.call(last.last).start.planned if last else rules.whole.now
            task = Task(empty_run(rules.whole.line, like, first, end, leaves), first, end)
        elif parts:
            task = self._pick(parts)
        else:
            return False
        draft.tasks.append(task._replace(is_shunted=bool(last and self._shunts(last, task))))
        return True

    def _to_open_parts(self, ways: list[Task], taken: list[Task]) -> list[Task]:
        """Sometimes, the empty runs that lead to where a train lacks a vehicle."""
        if self._random.random() >= TO_OPEN_PART:
            return []
        return [
            way
            for way in ways
            for parts in [self._parts[way.train.call(way.last).place.name]]
            if any(not any(_overlap(part, other) for other in taken) for part in parts)
        ]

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
