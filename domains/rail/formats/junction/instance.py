"""A junction as the core and the methods see it."""

from collections.abc import Mapping
from functools import cached_property
from itertools import accumulate
from pathlib import Path

from checkers import junction as checker
from domains.rail.formats.junction.compile import Course, compile_junction
from domains.rail.formats.junction.resolve import Journey, Train, resolve
from domains.rail.formats.to_displib import to_displib
from domains.rail.model.graph import NONE, TICK_BITS, Graph, Plan
from domains.rail.model.instance import RailInstance, Sketch, Step
from recovery.plan.changes import Change, affected
from recovery.plugins import Annotated, PlanData, Source
from recovery.text.clock import MAX_HOURS, format_clock
from recovery.text.document import Document
from recovery.text.layout import readable_json
from recovery.verdict import Verdict

PLAN_FORMAT = {"format": "recover-junction-plan", "version": 1}
Journeys = Mapping[Train, Journey]


class JunctionInstance(RailInstance):
    format = "junction"
    forms = ("displib",)

    def __init__(self, document: Document) -> None:
        self._document = document = document.composed()
        self.junction = resolve(document)
        self.title, self._rules = self.junction.title, checker.read_junction(document)

    @cached_property
    def _compiled(self) -> tuple[Graph, dict[Train, Course]]:
        return compile_junction(self.junction)

    @property
    def graph(self) -> Graph:
        return self._compiled[0]

    @property
    def courses(self) -> dict[Train, Course]:
        return self._compiled[1]

    def converted(self, form: str, target: Path) -> Mapping[Path, bytes]:
        return {target: readable_json(to_displib(self.graph, self.name)).encode()}

    def train_names(self, train: int) -> list[str]:
        return [formed.name for formed in self.junction.vehicles[train]]

    def check(self, plan: Source) -> Verdict:
        return checker.check(self._rules, checker.read_plan(Document.of(plan, "plan").composed()))

    def journeys_of(self, plan: Plan) -> Journeys:
        starts = (plan >> TICK_BITS).tolist()
        return {train: _journey(self._compiled[1][train], starts) for train in self.junction.trains}

    def encode(self, plan: Plan) -> PlanData:
        if (plan.max(initial=0) >> TICK_BITS) // 3600 > MAX_HOURS:
            problem = f"its times overflow: trains would run beyond hour {MAX_HOURS}."
            raise self._document.error((), f"{problem} Shorten its longest duration.")
        trains = []
        for train, (route, times) in self.journeys_of(plan).items():
            *enters, exit_ = map(format_clock, times)
            trains.append(
                {"name": train.name, "route": route.name, "exit": exit_, "enters": enters}
            )
        return {**PLAN_FORMAT, "trains": trains}

    def annotate(self, plan: PlanData, verdict: Verdict) -> Annotated:
        changes = []
        for train, (route, times) in (self.journeys_in(plan) or {}).items():
            if route is not (planned := train.routes[0]):
                changes.append(Change("route_change", train.name, "", planned.name, route.name, 0))
            if (delay := times[-1] - train.exit) > 0:
                exits, cost = map(format_clock, (train.exit, times[-1])), delay * train.weight
                changes.append(
                    Change(
                        "delay",
                        train.name,
                        route.circuits[-1],
                        next(exits),
                        next(exits),
                        round(cost, 6),
                    )
                )
        trains = affected(changes)
        counts = {
            "on_time": len(self.junction.trains) - trains["delay"],
            "late": trains["delay"],
            "on_other_routes": trains["route_change"],
        }
        annotated = {**PLAN_FORMAT, "cost": verdict.cost, "trains": plan["trains"]}
        return Annotated(annotated, changes, {"trains": counts})

    def sketch(self, plan: Source) -> Sketch | None:
        journeys = self.journeys_in(plan)
        return None if journeys is None else self.sketch_of(journeys)

    def sketch_of(self, journeys: Journeys) -> Sketch | None:
        """None if a train does not start where its rolling stock stands."""
        (graph, courses), steps = self._compiled, list[Step]()
        for vehicle, (entry, exit_) in zip(
            self.junction.vehicles, graph.trains.tolist(), strict=True
        ):
            turns = {entry: 0}
            for train in vehicle:
                course, (route, times) = courses[train], journeys[train]
                if train.forms and journeys[train.forms].route.circuits[0] != route.circuits[-1]:
                    return None
                for node, first in zip(course.paths[route], route.firsts, strict=False):
                    turns |= dict.fromkeys(node.operations, times[first])
                turns[course.ends[route.circuits[-1]]] = times[-1]
            turns[exit_] = 0
            steps += map(Step, accumulate(turns.values(), max), ([number] for number in turns))
        return Sketch(steps)

    def journeys_in(self, plan: Source) -> Journeys | None:
        written = {j.name: j for j in checker.read_plan(Document.of(plan, "plan").composed())}
        journeys = {}
        for train in self.junction.trains:
            own = written.get(train.name)
            route = next((r for r in train.routes if own and r.name == own.route), None)
            if not own or not route or len(own.enters) != len(route.circuits):
                return None
            journeys[train] = Journey(route, [*own.enters, own.exit])
        return journeys


def _journey(course: Course, starts: list[int]) -> Journey:
    taken = {node for node in course.nodes if starts[node.operations[0]] != NONE}
    route, path = next((route, path) for route, path in course.paths.items() if taken == set(path))
    times: list[int] = []
    for node, block in zip(path, route.blocks, strict=True):
        times += accumulate(block.running[:-1], initial=starts[node.operations[0]])
    return Journey(route, [*times, starts[course.ends[route.circuits[-1]]]])
