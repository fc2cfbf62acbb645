"""Lower bounds from trains that run alone: for one service, and for all."""

import math
from collections.abc import Iterator, Sequence
from functools import cached_property, lru_cache

from domains.rail.problem.entity import NEVER
from domains.rail.problem.remembering import remembered
from domains.rail.problem.scope import is_disturbed
from domains.rail.problem.service.course import Blocks, Course, Passing
from domains.rail.problem.service.pricing import cancelling, losing, service_changes
from domains.rail.problem.service.rules import ServiceRules
from domains.rail.problem.service.workings import Service, Working
from domains.rail.problem.trains import Train

REMEMBERED = 20_000

Timings = dict[Working, list[Passing]]
"""Each working's calls, if it is not as published. A last departure is NEVER."""


class Estimates:
    """The times and costs of services, with each train alone on the line.

    They are lower bounds, unless `blocks` are given to make them likelier.
    """

    def __init__(
        self, rules: ServiceRules, blocks: Blocks | None = None, *, skipping: bool = False
    ) -> None:
        self._rules, self._blocks, self._skipping = rules, blocks or {}, skipping
        self.course = lru_cache(REMEMBERED)(self._course)
        self.passings = lru_cache(REMEMBERED)(self._passings)
        self._least_of = lru_cache(REMEMBERED)(self._least_as_known)

    def _course(self, train: Train) -> Course:
        return Course(self._rules.whole, train, self._blocks, skipping=self._skipping)

    def _passings(self, train: Train, first: int, leaves: int) -> list[Passing]:
        return self.course(train).passings(first, leaves)

    @cached_property
    def disturbed(self) -> set[Train]:
        """The trains that cannot run as published, or have not."""
        whole, blocks = self._rules.whole, self._blocks
        return {
            train
            for train in whole.trains
            if train.like or is_disturbed(whole, train) or (blocks and _meets(train, blocks))
        }

    def timings(self, service: Service) -> Timings:
        """Each duty as early as it can be. A working that does not get to its end stops short."""
        return {
            own: passings for duty in service.duties for own, passings in self._duty(service, duty)
        }

    def _duty(
        self, service: Service, duty: Sequence[Working]
    ) -> Iterator[tuple[Working, list[Passing]]]:
        rules, arrival, call = self._rules, 0, None
        for working in duty:
            train, feeder = rules.train(service, working.train), working.formation.feeder
            ready = rules.ready(working.start, working.formation)
            if feeder and call and arrival < NEVER and working.start not in rules.started:
                ready = max(ready, arrival + rules.turning_time(call, feeder, train, working.start))
            origin, call = train.call(working.first), train.call(working.last)
            is_as_published = not train.like and train not in self.disturbed
            if is_as_published and ready <= origin.end.planned and not origin.end.max_early:
                arrival = call.start.planned
                continue
            count = working.last - working.first + 1
            passings = self.passings(train, working.first, ready)[:count]
            arrival = passings[-1].arrival if len(passings) == count else NEVER
            yield working, passings

    def cost(self, service: Service) -> float:
        """A service's cost with each train alone. Infinite if a working cannot get to its end."""
        cost = sum(change.cost for change in service_changes(self._rules, service))
        for working, passings in self.timings(service).items():
            train = self._rules.train(service, working.train)
            if len(passings) <= working.last - working.first:
                return math.inf
            cost += 0 if train.detours else self.course(train).cost_to(working.last, passings[-1])
        return cost

    def avoidable_cost(self, service: Service) -> float:
        """What the delays of a service cost beyond the least that its trains could cost in any."""
        cost = 0.0
        for working, passings in self.timings(service).items():
            train, count = self._rules.train(service, working.train), working.last - working.first
            if len(passings) <= count:
                return math.inf
            if train.like or train.detours or train.calls[-1].start.is_past:
                continue
            course, soonest = self.course(train), self.passings(train, working.first, 0)[count]
            is_whole = count == len(train.runs) and train in self.disturbed
            least = self._least_of(train) if is_whole else course.cost_to(working.last, soonest)
            cost += max(0, course.cost_to(working.last, passings[-1]) - least)
        return cost

    def least_cost(self) -> float:
        """The least cost of any service, if each train had a vehicle wherever it wanted."""
        trains = (own for own in self._rules.whole.trains if own in self.disturbed)
        return sum(self._least_of(own) for own in trains if not (own.like or own.detours))

    def _least_as_known(self, train: Train) -> float:
        """A train that has run from end to end costs the same in each later round."""
        if not (train.calls[0].end.is_past and train.calls[-1].start.is_past):
            return self._least_cost_of(train)
        inputs = self._rules.whole.prices, self._rules.told.by_train.get(train.name)
        topic = f"least cost, skipping: {self._skipping}"
        return remembered(train, topic, inputs, lambda: self._least_cost_of(train))

    def _least_cost_of(self, train: Train) -> float:
        """A train's least cost, by a shortest path over its parts that ignores some rules."""
        rules, choices = self._rules, self._rules.choices(train)
        origin, terminus = train.calls[0].number, train.calls[-1].number
        ending: dict[int, float] = {}
        for first in sorted(choices.starts):
            earlier = {last: cost for last, cost in ending.items() if last < first}
            before = min(
                (cost + self._gap(train, last + 1, first) for last, cost in earlier.items()),
                default=math.inf,
            )
            if not any(fixed < first for fixed in choices.fixed_starts):
                before = min(before, self._gap(train, origin, first) * (first > origin))
            for last, passing in enumerate(self.passings(train, first, 0), first):
                if choices.permit(first, last):
                    cost = before + self.course(train).cost_to(last, passing)
                    ending[last] = min(cost, ending.get(last, math.inf))
        costs = [
            cost + self._gap(train, last + 1, terminus) * (last < terminus)
            for last, cost in ending.items()
        ]
        return min(
            costs + [cancelling(rules, train)] * (not choices.fixed_starts), default=math.inf
        )

    def _gap(self, train: Train, first: int, last: int) -> float:
        return losing(
            self._rules, train, train.calls[train.place_of(first) : train.place_of(last) + 1]
        )


def _meets(train: Train, blocks: Blocks) -> bool:
    return any(
        start <= stay.end.planned and stay.start.planned < until
        for stay in train.stays()
        if stay.track
        for start, until in blocks.get(stay.track, ())
    )
