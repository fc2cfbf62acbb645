"""From the columns that the flow has chosen to each vehicle's duty."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import groupby
from typing import NamedTuple

from domains.rail.methods.service.circulation import Handover
from domains.rail.methods.service.columns import Column
from domains.rail.methods.service.positioning import Way, ways_between
from domains.rail.problem.line import Place
from domains.rail.problem.service.empty_runs import empty_run, running_time
from domains.rail.problem.service.rules import ServiceRules
from domains.rail.problem.service.workings import Duty, Task

IN_HAND = 300
"""An empty run from a yard may leave so much sooner than it must."""


class _Step(NamedTuple):
    column: Column
    is_shunted: bool


def duties_of(
    rules: ServiceRules, columns: Collection[Column], handovers: Iterable[Handover]
) -> Iterator[Duty]:
    ending = {column.end: column for column in columns}
    following, vehicles = dict[Column, _Step](), dict[Column, str | None]()
    for source, target, is_shunted in handovers:
        if isinstance(source, Column):
            following[source] = _Step(target, is_shunted)
        else:
            vehicles[target] = source.name
    for column in (own for own in columns if own.start in rules.started):
        feeder, is_shunted, vehicles[column] = rules.fixed_formations[column.start]
        if feeder and feeder in ending:
            following[ending[feeder]] = _Step(column, is_shunted)
    formed = {step.column for step in following.values()}
    for column in (own for own in columns if own not in formed):
        steps = [_Step(column, False)]
        while steps[-1].column in following:
            steps.append(following[steps[-1].column])
        yield Duty(vehicles.get(column), list(_tasks(rules, steps)))


def _tasks(rules: ServiceRules, steps: Sequence[_Step]) -> Iterator[Task]:
    soonest = rules.whole.now + rules.whole.notice
    rows = [list(row) for _, row in groupby(steps, lambda step: bool(step.column.train.name))]
    for row, after in zip(rows, [*rows[1:], None], strict=True):
        if row[0].column.train.name:
            yield from (Task(own.train, own.first, own.last, is_shunted) for own, is_shunted in row)
            continue
        legs = _joined(rules, row)
        for number, (way, step) in enumerate(legs):
            is_waiting = step.is_shunted or (row is rows[0] and not number)
            leaves = step.column.departure
            if after and number == len(legs) - 1 and is_waiting:
                turning = _goal(row[-1].column).turn_time
                leaves = max(leaves, after[0].column.departure - turning - way.seconds)
            train = empty_run(rules.whole.line, way.like, way.first, way.last, leaves)
            train = replace(train, ready=max(soonest, leaves - IN_HAND)) if is_waiting else train
            yield Task(train, way.first, way.last, step.is_shunted)


def _joined(rules: ServiceRules, row: Sequence[_Step]) -> list[tuple[Way, _Step]]:
    """Empty runs in a row are one, where a published train goes that way."""
    first, last = row[0].column, row[-1].column
    origin, goal = first.train.calls[0].place.name, _goal(last).name
    for way in ways_between(rules, {origin, goal}) if len(row) > 1 else ():
        ends = way.like.calls[way.first].place.name, way.like.calls[way.last].place.name
        if ends == (origin, goal) and first.type in rules.fleet.types_for(way.like):
            return [(way, row[0])]
    return [(_way_of(rules, step.column), step) for step in row]


def _way_of(rules: ServiceRules, column: Column) -> Way:
    like, ends = rules.whole.published.named[column.train.like or ""], (column.first, column.last)
    return Way(running_time(like, *ends), like, *ends)


def _goal(column: Column) -> Place:
    return column.train.calls[-1].place
