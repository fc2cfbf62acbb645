"""The occupation chart of the formats that have resources but no geography."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from math import isfinite
from typing import Any, NamedTuple

from scipy.sparse import coo_array
from scipy.sparse.csgraph import reverse_cuthill_mckee

from checkers import junction, ras, station
from checkers.station.judge import reservations
from domains.rail.formats.displib import DisplibInstance
from domains.rail.formats.junction.instance import JunctionInstance
from domains.rail.formats.ras.instance import RasInstance
from domains.rail.formats.station import StationInstance
from domains.rail.model.instance import RailInstance
from recovery.plugins import PlanData
from recovery.report.charts import Atlas, Axis, Bar, Bars, Look, around
from recovery.text.document import Document

MARGIN = 60
LONGEST_FOCUS = 3 * 3600
LEGEND = {Look.USUAL: "other trains", Look.LATE: "trains that are late or pay"}


class Hold(NamedTuple):
    who: str
    """Empty for a closure."""
    resource: str
    start: float
    end: float


def occupation_charts(instance: RailInstance, plan: PlanData) -> Atlas:
    holds_in, axis, caption = FORMATS[instance.format]
    holds, late = list(holds_in(instance, plan)), _late(instance, plan)
    times = (time for hold in holds if hold.who for time in hold[2:] if isfinite(time))
    first, last = around(times, MARGIN) or (0, MARGIN)
    looks = {"": Look.CLOSED} | dict.fromkeys(late, Look.LATE)
    bars = [
        Bar(who, looks.get(who, Look.USUAL), resource, start, min(end, last))
        for who, resource, start, end in holds
        if start <= last
    ]
    rows = {resource: resource for resource in _along_the_line(holds)}
    chart = Bars(title="Occupation", caption=caption, rows=rows, bars=bars)
    times_of_late = (time for bar in bars if bar.who in late for time in (bar.start, bar.end))
    focus = around(times_of_late, MARGIN, LONGEST_FOCUS) if last - first > LONGEST_FOCUS else None
    return Atlas(
        charts=[chart], axis=axis, span=(first, last), focus=focus, subject="train", legend=LEGEND
    )


def _late(instance: RailInstance, plan: PlanData) -> set[str]:
    verdict = instance.check(plan)
    changes = instance.annotate(plan, verdict).changes if verdict.valid else []
    return {change.who for change in changes if change.cost or change.kind == "delay"}


def _along_the_line(holds: Sequence[Hold]) -> list[str]:
    """Resources that a train takes in turn become neighbours, so its way looks like a staircase."""
    names = list(dict.fromkeys(hold.resource for hold in holds))
    numbers = {name: number for number, name in enumerate(names)}
    steps = {(numbers[a[1]], numbers[b[1]]) for a, b in pairwise(holds) if a.who == b.who != ""}
    if not steps:
        return names
    graph = coo_array(([1] * len(steps), tuple(zip(*steps, strict=True))), (len(names),) * 2)
    return [names[number] for number in reverse_cuthill_mckee(graph.tocsr())]


def _displib(instance: DisplibInstance, plan: PlanData) -> Iterator[Hold]:
    """A resource that the next operation keeps is one hold."""
    trains, paths = instance.data["trains"], defaultdict(list)
    for event in plan["events"]:
        train, number = event["train"], event["operation"]
        if 0 <= train < len(trains) and 0 <= number < len(trains[train]):
            uses = trains[train][number].get("resources", ())
            paths[train].append((event["time"], [use["resource"] for use in uses]))
    for train, path in paths.items():
        since = dict[str, float]()
        for time, used in [*path, (float("inf"), [])]:
            for resource in [held for held in since if held not in used]:
                yield Hold(f"train {train}", resource, since.pop(resource), time)
            since = dict.fromkeys(used, time) | since


def _junction(instance: JunctionInstance, plan: PlanData) -> Iterator[Hold]:
    routes = {(t.name, r.name): r.circuits for t in instance.junction.trains for r in t.routes}
    for journey in junction.read_plan(Document.of(plan, "plan")):
        circuits, times = routes.get((journey.name, journey.route), []), journey.enters
        for circuit, period in zip(circuits, pairwise([*times, journey.exit]), strict=False):
            yield Hold(journey.name, circuit, *period)


def _territory(instance: RasInstance, plan: PlanData) -> Iterator[Hold]:
    territory = instance.territory
    names = {frozenset((arc.west, arc.east)): arc.name for arc in territory.arcs}
    for train, movements, _ in ras.read_plan(plan):
        for ends, entry, exit_ in movements:
            if frozenset(ends) in names and entry < territory.horizon:
                yield Hold(train, names[frozenset(ends)], entry, min(exit_, territory.horizon))
    for arcs, start, end in territory.closures:
        yield from (Hold("", arc.name, start, end) for arc in arcs)


def _station(instance: StationInstance, plan: PlanData) -> Iterator[Hold]:
    place = instance.station
    for choice in station.read_plan(place, Document.of(plan, "plan")):
        if route := choice.train.routes.get(choice.route):
            for segment, (begin, end, train) in reservations(place, choice, route):
                yield Hold(train.name, place.segments[segment], begin, end)


FORMATS: dict[str, tuple[Callable[[Any, PlanData], Iterator[Hold]], Axis, str]] = {
    "displib": (_displib, Axis(), "Who holds each resource, without the release times."),
    "junction": (_junction, Axis("clock"), "When each train's head is in each track circuit."),
    "ras": (_territory, Axis("clock"), "When each train's head is on each arc."),
    "station": (_station, Axis(), "Who has reserved each segment."),
}
