"""Each format's plan as paths of steps, at the plan's own times and in the format's words."""

from collections.abc import Callable, Sequence
from functools import singledispatch
from itertools import pairwise
from typing import NamedTuple

from domains.rail.explanation.operations.steps import Step
from domains.rail.explanation.operations.territory import territory_paths
from domains.rail.formats.displib import DisplibInstance
from domains.rail.formats.junction.instance import JunctionInstance
from domains.rail.formats.ras.instance import RasInstance
from domains.rail.formats.station import StationInstance
from domains.rail.model.instance import RailInstance
from recovery.plugins import PlanData
from recovery.text.clock import format_clock

_COLUMNS = ["earliest", "latest", "min_duration", "max_duration", "train", "first_use", "end_use"]


class Start(NamedTuple):
    operation: int
    time: int
    """It may be too early. The path's least durations then put it right."""
    who: str
    place: str
    route: str = ""


def paths_of(instance: RailInstance, plan: PlanData) -> list[list[Step]]:
    """Each vehicle's. A step is due when its train would make it alone, on the same path."""
    paths: list[list[Step]] = _paths(instance, plan)
    for path in paths:
        for step in path[:1]:
            step.due = step.earliest
        for before, step in pairwise(path):
            before.following, step.previous = step, before
            step.due = max(step.earliest, (before.due + before.least) * (before.who == step.who))
    return paths


@singledispatch
def _paths(instance: RailInstance, plan: PlanData) -> list[list[Step]]:
    raise NotImplementedError(instance.format)


_paths.register(RasInstance, territory_paths)


@_paths.register
def _of_displib(instance: DisplibInstance, plan: PlanData) -> list[list[Step]]:
    trains, entries = instance.data["trains"], instance.graph.trains["entry"].tolist()
    starts = []
    for event in plan["events"]:
        train, index = event["train"], event["operation"]
        uses = trains[train][index].get("resources")
        place = f"operation {index}" + (f" ({uses[0]['resource']})" if uses else "")
        starts.append(Start(entries[train] + index, event["time"], f"train {train}", place))
    return _on_graph(instance, starts, str)


@_paths.register
def _of_junction(instance: JunctionInstance, plan: PlanData) -> list[list[Step]]:
    journeys, starts = instance.journeys_in(plan) or {}, []
    for train in (train for vehicle in instance.junction.vehicles for train in vehicle):
        (route, times), course = journeys[train], instance.courses[train]
        news = f"by route {route.name}" * (route is not train.routes[0])
        for node, first in zip(course.paths[route], route.firsts, strict=False):
            for operation in node.operations:
                place = f"circuit {route.circuits[first]}"
                starts.append(Start(operation, times[first], train.name, place, news))
                news = ""
        starts.append(Start(course.ends[route.circuits[-1]], times[-1], train.name, "its exit"))
    return _on_graph(instance, starts, format_clock)


@_paths.register
def _of_station(instance: StationInstance, plan: PlanData) -> list[list[Step]]:
    sketch, starts = instance.sketch(plan), []
    assert sketch, "The plan is valid."
    times = {step.choices[0]: step.turn for step in sketch.steps}
    exits = instance.graph.trains["exit"].tolist()
    for (train, courses), exit_ in zip(instance.courses.items(), exits, strict=False):
        route, stages, first = next(course for course in courses if course.start in times)
        for operation, stage in stages.items():
            place = "the way out" if stage.is_after_dwell else "the way in"
            news = f"by route {route.name}" * (operation == first and len(courses) > 1)
            starts.append(Start(operation, times[operation], train.name, place, news))
        starts.append(Start(exit_, 0, train.name, "its exit"))
    return _on_graph(instance, starts, str)


def _on_graph(
    instance: RailInstance, starts: Sequence[Start], clock: Callable[[int], str]
) -> list[list[Step]]:
    graph, paths = instance.graph, dict[int, list[Step]]()
    uses = graph.uses[["resource", "release"]].tolist()
    rows = graph.operations[[start.operation for start in starts]]
    columns = rows[_COLUMNS]
    priced = (rows["end_piece"] > rows["first_piece"]).tolist()
    for turn, (start, row) in enumerate(zip(starts, columns.tolist(), strict=True)):
        earliest, latest, least, most, vehicle, first_use, end_use = row
        path = paths.setdefault(vehicle, [])
        step = Step(
            who=start.who,
            time=max(start.time, earliest, path[-1].time + path[-1].least if path else 0),
            due=0,
            place=start.place,
            clock=clock,
            operations=[start.operation],
            earliest=earliest,
            latest=latest,
            least=least,
            most=most,
            uses=uses[first_use:end_use],
            is_priced=priced[turn],
            route=start.route,
            turn=turn,
        )
        path.append(step)
    return list(paths.values())
