"""The occupation chart of the formats that have resources but no geography."""

from collections.abc import Sequence
from itertools import pairwise
from math import isfinite

from scipy.sparse import coo_array
from scipy.sparse.csgraph import reverse_cuthill_mckee

from domains.rail.model.benchmarks.instance import BenchmarkInstance, Occupation
from recovery.plugins import PlanData
from recovery.report.charts import Atlas, Axis, Bar, Bars, Look, around

MARGIN = 60
LONGEST_FOCUS = 3 * 3600
LEGEND = {Look.USUAL: "other trains", Look.LATE: "trains that are late or pay"}
CAPTIONS = {
    "displib": "Who holds each resource, without the release times.",
    "junction": "When each train's head is in each track circuit.",
    "ras": "When each train's head is on each arc.",
    "station": "Who has reserved each segment.",
}


def occupation_charts(instance: BenchmarkInstance, plan: PlanData) -> Atlas:
    axis, caption = Axis("clock") if instance.has_clock else Axis(), CAPTIONS[instance.format]
    holds, late = list(instance.occupations(plan)), _late(instance, plan)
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


def _late(instance: BenchmarkInstance, plan: PlanData) -> set[str]:
    verdict = instance.check(plan)
    changes = instance.annotate(plan, verdict).changes if verdict.valid else []
    return {change.who for change in changes if change.cost or change.kind == "delay"}


def _along_the_line(holds: Sequence[Occupation]) -> list[str]:
    """Resources that a train takes in turn become neighbours, so its way looks like a staircase."""
    names = list(dict.fromkeys(hold.resource for hold in holds))
    numbers = {name: number for number, name in enumerate(names)}
    steps = {(numbers[a[1]], numbers[b[1]]) for a, b in pairwise(holds) if a.who == b.who != ""}
    if not steps:
        return names
    graph = coo_array(([1] * len(steps), tuple(zip(*steps, strict=True))), (len(names),) * 2)
    return [names[number] for number in reverse_cuthill_mckee(graph.tocsr())]
