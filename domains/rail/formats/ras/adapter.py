"""The RAS format, between its files and the operation graph."""

from collections.abc import Hashable, Iterator
from dataclasses import replace
from functools import cached_property
from itertools import pairwise
from typing import Any, Self
from xml.etree import ElementTree

from checkers import ras as checker
from checkers.ras.judge import costs_by_train
from checkers.ras.plan import Journey
from checkers.ras.territory import SEPARATION, SIDING, Train
from domains.rail.formats.ras.compile import Subgraph, compile_territory
from domains.rail.formats.ras.prices import PER_SECOND, millis
from domains.rail.model.benchmarks.instance import (
    Occupation,
    TerritoryInstance,
)
from domains.rail.model.benchmarks.passages import Passage
from domains.rail.model.benchmarks.requests import Request, Stop
from domains.rail.model.graph import NONE, TICK_BITS, Graph, Plan, successors_of
from domains.rail.model.instance import Sketch, Step
from recovery.plan.changes import Change
from recovery.plugins import Annotated, PlanData, Source
from recovery.text.clock import format_clock
from recovery.verdict import Verdict

ROUNDING = 0.05
"""The seconds by which a plan's running times may be off, since plans round them."""
WORDS = {
    "schedule": "late at a scheduled node",
    "want_time": "far from the wanted arrival",
    "unpreferred": "on the other direction's track",
}


class RasInstance(TerritoryInstance):
    format = "ras"
    has_clock = True
    words = WORDS

    def __init__(self, territory: checker.Territory) -> None:
        self._territory, self.title = territory, territory.name

    def without_closures(self) -> Self:
        return type(self)(replace(self._territory, closures=[]))

    @cached_property
    def _compiled(self) -> tuple[Graph, dict[Train, Subgraph]]:
        return compile_territory(self._territory)

    @property
    def graph(self) -> Graph:
        return self._compiled[0]

    @property
    def subgraphs(self) -> dict[Train, Subgraph]:
        return self._compiled[1]

    def train_names(self, train: int) -> list[str]:
        return [list(self._territory.trains)[train]]

    def check(self, plan: Source) -> Verdict:
        return checker.check(self._territory, checker.read_plan(plan))

    def plan_data(self, plan: Source) -> PlanData:
        trains = [
            {
                "id": name,
                "movements": [
                    {"arc": f"({start},{end})", "entry": entry, "exit": exit_}
                    for (start, end), entry, exit_ in movements
                ],
                "destination": arrival,
            }
            for name, movements, arrival in checker.read_plan(plan)
        ]
        return {"territory": self._territory.name, "trains": trains}

    def encode(self, plan: Plan) -> PlanData:
        """The plan, with the movements beyond the horizon, which the file leaves out."""
        times, trains = (plan >> TICK_BITS).tolist(), list[dict[str, Any]]()
        for train, subgraph in self.subgraphs.items():
            places = [*subgraph.arcs.items(), ((NONE, NONE), subgraph.arrivals)]
            taken = [
                (ends, times[o] / PER_SECOND)
                for ends, own in places
                for o in own
                if times[o] != NONE
            ]
            movements = [
                {"arc": f"({start},{end})", "entry": entry, "exit": exit_}
                for ((start, end), entry), (_, exit_) in pairwise(taken)
            ]
            arrives = taken and taken[-1][1] <= self._territory.horizon
            arrival = taken[-1][1] if arrives else None
            trains.append({"id": train.name, "movements": movements, "destination": arrival})
        return {"territory": self._territory.name, "trains": trains}

    def annotate(self, plan: PlanData, verdict: Verdict) -> Annotated:
        journeys = {journey.train: journey for journey in checker.read_plan(plan)}
        changes, counts = [], dict.fromkeys(("arrived", "under_way", "not_started"), 0)
        for train, costs in costs_by_train(self._territory, [*journeys.values()]).items():
            _, movements, arrival = journeys[train.name]
            state = "arrived" if arrival is not None else "not_started"
            if arrival is None and movements and movements[0].entry < self._territory.horizon:
                state = "under_way"
            counts[state] += 1
            where, wanted = (
                f"{train.origin} - {train.destination}",
                format_clock(max(0, int(train.want))),
            )
            new = state.replace("_", " ") if arrival is None else format_clock(int(arrival))
            priced = ((term, round(cost, 2)) for term, cost in costs.items())
            changes += [Change(term, train.name, where, wanted, new, c) for term, c in priced if c]
        return Annotated(plan, changes, {"trains": counts})

    def sketch(self, plan: Source) -> Sketch | None:
        journeys = {journey.train: journey for journey in checker.read_plan(plan)}
        if journeys.keys() != self._territory.trains.keys():
            return None
        steps, open_trains = list[Step](), []
        for number, train in enumerate(self.subgraphs):
            path = list(self._steps(number, train, journeys[train.name]))
            if all(step.choices for step in path):
                steps += path
            else:
                open_trains.append(number)
        return Sketch(steps, open_trains=open_trains)

    def _steps(self, number: int, train: Train, journey: Journey) -> Iterator[Step]:
        graph, subgraph = self.graph, self.subgraphs[train]
        entry, exit_ = graph.trains[number].item()
        ahead = [(subgraph.arcs.get(m.ends, []), m.entry, m.exit) for m in journey.movements]
        last = (
            (subgraph.arrivals, ahead[-1][2], 0.0) if ahead else ([subgraph.never_starts], 0.0, 0.0)
        )
        step = Step(0, [entry])
        yield step
        for operations, start, end in [*ahead, last, ([exit_], 0.0, 0.0)]:
            onward = {n for choice in step.choices for n in successors_of(graph, choice)}
            fitting = [o for o in operations if o in onward]
            in_time = [o for o in fitting if millis(end) <= graph.operations[o]["latest_end"]]
            yield (step := Step(max(step.turn, millis(start)), in_time or fitting))

    def occupations(self, plan: PlanData) -> Iterator[Occupation]:
        territory = self._territory
        names = {frozenset((arc.west, arc.east)): arc.name for arc in territory.arcs}
        for train, movements, _ in checker.read_plan(plan):
            for ends, entry, exit_ in movements:
                if frozenset(ends) in names and entry < territory.horizon:
                    yield Occupation(
                        train, names[frozenset(ends)], entry, min(exit_, territory.horizon)
                    )
        for arcs, start, end in territory.closures:
            yield from (Occupation("", arc.name, start, end) for arc in arcs)

    def passages(self, plan: PlanData) -> list[list[Passage]]:
        """Each train's path in whole seconds. The graph would end some at the horizon."""
        trains = self._territory.trains
        return [list(self._passages(trains[own.train], own)) for own in checker.read_plan(plan)]

    def _passages(self, train: Train, journey: Journey) -> Iterator[Passage]:
        territory = self._territory
        arcs = {train.ends_of(arc): arc for arc in territory.arcs}
        movements = [
            movement for movement in journey.movements if movement.entry < territory.horizon
        ]

        def passage(time: float, place: str) -> Passage:
            return Passage(who=train.name, time=_second(time), place=place)

        for ends, entry, exit_ in movements:
            arc = arcs[ends]
            own = passage(entry, f"{'siding' if arc.kind == SIDING else 'arc'} {arc.name}")
            running = territory.running_time(train, arc) + (arc.kind == SIDING)
            is_unhindered = exit_ - entry <= running + ROUNDING
            own.least = _second(exit_ if is_unhindered else entry + running) - own.time
            own.earliest, own.uses = _second(train.entry), [(arc, SEPARATION)]
            own.operations = self.subgraphs[train].arcs.get(ends, ())
            ended = (_second(end) for closed, _, end in territory.closures if arc in closed)
            own.reopens = max((end for end in ended if end <= own.time), default=0)
            yield own
        for (_, node), _, exit_ in movements[-1:]:
            yield passage(exit_, f"node {node}")

    def requests(self, source: Self, plan: Plan) -> list[Request]:
        """Each train's request. Its stops are the origin, the scheduled nodes and the end."""
        starts, requests = (plan >> TICK_BITS).tolist(), []
        for train, subgraph in self.subgraphs.items():
            reference, stops = source.subgraphs[train], []
            for node in dict.fromkeys([train.origin, *train.schedule, train.destination]):
                times = [starts[n] for n in reference.leaving(node) if starts[n] != NONE]
                stops += [Stop(subgraph.leaving(node), time) for time in times]
            planned = {
                a for a, own in reference.arcs.items() if any(starts[n] != NONE for n in own)
            }
            first = {arc for arc in subgraph.arcs if arc[0] == train.origin}
            last = {arc for arc in subgraph.arcs if arc[1] == train.destination}
            segments: dict[Hashable, list[int]] = {
                arc: own for arc, own in subgraph.arcs.items() if own
            }
            requests.append(Request(segments, first, last, planned, stops, {}))
        return requests

    def default_output(self) -> str:
        return f"{self.name}.plan.xml"

    def contents(self, plan: PlanData) -> list[bytes]:
        solution = ElementTree.Element("solution", territory=plan["territory"])
        trains = ElementTree.SubElement(solution, "trains")
        for train in plan["trains"]:
            element = ElementTree.SubElement(trains, "train", id=train["id"])
            listed = ElementTree.SubElement(element, "movements")
            for movement in train["movements"]:
                if movement["entry"] < self._territory.horizon:
                    times = {key: _seconds(movement[key]) for key in ("entry", "exit")}
                    ElementTree.SubElement(listed, "movement", {"arc": movement["arc"], **times})
            if train["destination"] is not None:
                ElementTree.SubElement(listed, "destination", entry=_seconds(train["destination"]))
        ElementTree.indent(solution, "\t")
        return [ElementTree.tostring(solution, "unicode").encode() + b"\n"]


def _second(time: float) -> int:
    return int(time + ROUNDING)


def _seconds(time: float) -> str:
    return f"{time:.3f}".rstrip("0").rstrip(".")
