"""A RAS plan as paths of steps, in whole seconds. The graph would end some at the horizon."""

from collections.abc import Iterator

from checkers.ras.plan import Journey, read_plan
from checkers.ras.territory import SEPARATION, SIDING, Train
from domains.rail.explanation.operations.steps import Step
from domains.rail.formats.ras.instance import RasInstance
from recovery.plugins import PlanData
from recovery.text.clock import format_clock

ROUNDING = 0.05
"""In seconds: plans round their running times."""


def territory_paths(instance: RasInstance, plan: PlanData) -> list[list[Step]]:
    trains = instance.territory.trains
    return [list(_steps(instance, trains[own.train], own)) for own in read_plan(plan)]


def _steps(instance: RasInstance, train: Train, journey: Journey) -> Iterator[Step]:
    territory = instance.territory
    arcs = {train.ends_of(arc): arc for arc in territory.arcs}
    movements = [movement for movement in journey.movements if movement.entry < territory.horizon]

    def step(time: float, place: str) -> Step:
        return Step(who=train.name, time=_second(time), due=0, place=place, clock=format_clock)

    for ends, entry, exit_ in movements:
        arc = arcs[ends]
        own = step(entry, f"{'siding' if arc.kind == SIDING else 'arc'} {arc.name}")
        running = territory.running_time(train, arc) + (arc.kind == SIDING)
        is_unhindered = exit_ - entry <= running + ROUNDING
        own.least = _second(exit_ if is_unhindered else entry + running) - own.time
        own.earliest, own.uses = _second(train.entry), [(arc, SEPARATION)]
        own.operations = instance.courses[train].arcs.get(ends, ())
        ended = (_second(end) for closed, _, end in territory.closures if arc in closed)
        own.reopens = max((end for end in ended if end <= own.time), default=0)
        yield own
    for (_, node), _, exit_ in movements[-1:]:
        yield step(exit_, f"node {node}")


def _second(time: float) -> int:
    return int(time + ROUNDING)
