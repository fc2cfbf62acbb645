"""A territory as the core and the methods see it."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from itertools import pairwise
from typing import Any, Self
from xml.etree import ElementTree

from checkers import ras as checker
from checkers.ras.judge import costs_by_train
from checkers.ras.plan import Journey
from checkers.ras.territory import Train
from domains.rail.formats.ras.compile import Course, compile_territory
from domains.rail.formats.ras.prices import PER_SECOND, millis
from domains.rail.model.graph import NONE, TICK_BITS, Graph, Plan
from domains.rail.model.instance import RailInstance, Sketch, Step
from recovery.plan.changes import Change
from recovery.plugins import Annotated, PlanData, Source
from recovery.text.clock import format_clock
from recovery.verdict import Verdict


class RasInstance(RailInstance):
    format = "ras"

    def __init__(self, territory: checker.Territory) -> None:
        self._territory, self.title = territory, territory.name

    @property
    def territory(self) -> checker.Territory:
        return self._territory

    def without_closures(self) -> Self:
        return type(self)(replace(self._territory, closures=[]))

    @cached_property
    def _compiled(self) -> tuple[Graph, dict[Train, Course]]:
        return compile_territory(self._territory)

    @property
    def graph(self) -> Graph:
        return self._compiled[0]

    @property
    def courses(self) -> dict[Train, Course]:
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
        """With the movements beyond the horizon, which the file leaves out."""
        times, trains = (plan >> TICK_BITS).tolist(), list[dict[str, Any]]()
        for train, course in self.courses.items():
            places = [*course.arcs.items(), ((NONE, NONE), course.arrivals)]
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
        for number, train in enumerate(self.courses):
            path = list(self._steps(number, train, journeys[train.name]))
            if all(step.choices for step in path):
                steps += path
            else:
                open_trains.append(number)
        return Sketch(steps, open_trains=open_trains)

    def _steps(self, number: int, train: Train, journey: Journey) -> Iterator[Step]:
        graph, course = self.graph, self.courses[train]
        entry, exit_ = graph.trains[number].item()
        ahead = [(course.arcs.get(m.ends, []), m.entry, m.exit) for m in journey.movements]
        last = (course.arrivals, ahead[-1][2], 0.0) if ahead else ([course.never_starts], 0.0, 0.0)
        step = Step(0, [entry])
        yield step
        for operations, start, end in [*ahead, last, ([exit_], 0.0, 0.0)]:
            rows = graph.operations[list(step.choices)]
            onward = {
                n for r in rows for n in graph.successors[r["first_successor"] : r["end_successor"]]
            }
            fitting = [o for o in operations if o in onward]
            in_time = [o for o in fitting if millis(end) <= graph.operations[o]["latest_end"]]
            yield (step := Step(max(step.turn, millis(start)), in_time or fitting))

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


def _seconds(time: float) -> str:
    return f"{time:.3f}".rstrip("0").rstrip(".")
