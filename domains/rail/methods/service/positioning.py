"""The empty runs that the flow may choose from."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import replace
from itertools import combinations
from typing import NamedTuple

from domains.rail.methods.service.columns import Column
from domains.rail.methods.service.trouble import Trouble
from domains.rail.problem.line import Place
from domains.rail.problem.service.empty_runs import empty_run, running_time
from domains.rail.problem.service.rules import ServiceRules
from domains.rail.problem.trains import Train

INTERVAL = 600
"""The same empty run is offered at least so many seconds apart."""
NEAREST = 2
"""From each station in each direction: how many stations, and how many yards, are weighed."""


class Way(NamedTuple):
    """A stretch of a published train that a vehicle can follow."""

    seconds: int
    like: Train
    first: int
    last: int


def ways_between(rules: ServiceRules, stations: Collection[str] | None = None) -> list[Way]:
    """The fastest from each station to each other, for each type. None stands for all stations."""
    best, patterns = dict[object, Way](), set[object]()
    for like in rules.whole.published.trains:
        stops = [
            c
            for c in like.calls
            if not c.is_pass and (stations is None or c.place.name in stations)
        ]
        types = tuple(rules.fleet.types_for(like))
        if (pattern := (types, len(like.calls), *(c.place for c in stops))) not in patterns:
            patterns.add(pattern)
            for origin, goal in combinations(stops, 2):
                way = Way(
                    running_time(like, origin.number, goal.number), like, origin.number, goal.number
                )
                key = origin.place, goal.place, types
                best[key] = min(best.get(key, way), way, key=lambda own: own.seconds)
    return sorted(best.values(), key=lambda way: way.seconds)


def empty_runs(trouble: Trouble, parts: Collection[Column], departures: int) -> Iterator[Column]:
    """Those of the base service, and runs between stations where vehicles may be out of place."""
    rules, base = trouble.rules, trouble.base
    for name, train in base.empty_runs.items():
        [working] = base.by_train[name]
        if len(passings := trouble.timings[working]) == len(train.calls):
            yield from _columns(trouble, replace(train, name=""), [passings[0].departure])
    upset = {train.name for train in trouble.upset}
    ends = [(own.train, own.first, own.last) for own in parts if own.train.name in upset]
    ends += [(own, own.calls[0].number, own.calls[-1].number) for own in base.empty_runs.values()]
    calls = (train.call(number) for train, *numbers in ends for number in numbers)
    stations = {call.place.name for call in calls} | {own.station for own in rules.whole.spares}
    step = max(INTERVAL, (trouble.ends - trouble.begins) // departures)
    soonest = max(trouble.begins, rules.whole.now + rules.whole.notice)
    trapped = defaultdict[Place, set[int]](set)
    for own in (part for part in parts if part.train.name in upset):
        place = own.train.call(own.last).place
        if not (place.can_turn or rules.fleet.can_stable(place)):
            ready = max(soonest, own.arrival + place.turn_time)
            trapped[place].update(ready + n * INTERVAL for n in range(3))
    for _, like, first, last in _nearest(rules, ways_between(rules, stations)):
        train = empty_run(rules.whole.line, like, first, last, 0)
        origin = train.calls[0].place
        if (
            not (origin.can_turn or rules.fleet.is_yard(origin))
            and trouble.alone.course(train).hindered
        ):
            continue  # the vehicle could go no other way than its train
        times = {*range(soonest, trouble.ends, step), *trapped[origin]}
        yield from _columns(trouble, train, sorted(times))


def _nearest(rules: ServiceRules, ways: list[Way]) -> Iterator[Way]:
    spares = {spare.station for spare in rules.whole.spares}
    stations, yards = defaultdict[object, int](int), defaultdict[object, int](int)
    for way in ways:
        origin, onward, goal = (
            way.like.calls[n].place for n in (way.first, way.first + 1, way.last)
        )
        key, is_yard = (origin, onward, rules.fleet.type_of(way.like)), rules.fleet.is_yard(goal)
        stations[key] += 1
        yards[key] += is_yard
        if stations[key] <= NEAREST or (is_yard and yards[key] <= NEAREST) or origin.name in spares:
            yield way


def _columns(trouble: Trouble, train: Train, departures: Collection[int]) -> Iterator[Column]:
    rules, first, last = trouble.rules, train.calls[0].number, train.calls[-1].number
    cost = rules.prices.of_running_empty(running_time(train, first, last))
    for leaves in departures:
        passings = trouble.alone.course(train).passings(first, leaves)
        is_held = any(own.departure - own.arrival > INTERVAL for own in passings[:-1])
        if len(passings) == len(train.calls) and not is_held:
            for type_ in rules.fleet.types_for(train):
                yield Column(train, first, last, type_, passings, cost)
