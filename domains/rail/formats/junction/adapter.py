"""The junction format, between its files and the problem."""

from collections.abc import Iterator, Mapping
from itertools import pairwise
from pathlib import Path

from checkers import junction as checker
from checkers.junction.plan import Journey as WrittenJourney
from domains.rail.formats.displib.conversion import to_displib
from domains.rail.formats.junction.resolve import resolve
from domains.rail.model.benchmarks.instance import (
    Occupation,
)
from domains.rail.model.benchmarks.passages import OperationStart, Passage, passages_on
from domains.rail.model.graph import TICK_BITS, Plan
from domains.rail.model.instance import Sketch
from domains.rail.model.junction.instance import JunctionInstance
from domains.rail.problem.junction import Journey, Journeys
from recovery.plan.changes import Change, TimeText, affected
from recovery.plan.tables import TimeAxis
from recovery.plugins import Annotated, PlanData, Source
from recovery.text.clock import MAX_HOURS, format_clock
from recovery.text.document import Document
from recovery.text.layout import readable_json
from recovery.verdict import Verdict

PLAN_FORMAT = {"format": "recover-junction-plan", "version": 1}


class JunctionAdapter(JunctionInstance):
    time_axis = TimeAxis()
    forms = ("displib",)

    def __init__(self, document: Document) -> None:
        self._document = document = document.composed()
        super().__init__(resolve(document))
        self._rules = checker.read_junction(document)

    def converted(self, form: str, target: Path) -> Mapping[Path, bytes]:
        return {target: readable_json(to_displib(self.graph, self.name)).encode()}

    def check(self, plan: Source) -> Verdict:
        return checker.check(self._rules, _read(plan))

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
                exits = TimeText.of(train.exit), TimeText.of(times[-1])
                cost = round(delay * train.weight, 6)
                changes.append(Change("delay", train.name, route.circuits[-1], *exits, cost))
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

    def occupations(self, plan: PlanData) -> Iterator[Occupation]:
        routes = {(t.name, r.name): r.circuits for t in self.junction.trains for r in t.routes}
        for journey in _read(plan):
            circuits, times = routes.get((journey.name, journey.route), []), journey.enters
            for circuit, period in zip(circuits, pairwise([*times, journey.exit]), strict=False):
                yield Occupation(journey.name, circuit, *period)

    def passages(self, plan: PlanData) -> list[list[Passage]]:
        journeys, starts = self.journeys_in(plan) or {}, []
        for train in (train for vehicle in self.junction.vehicles for train in vehicle):
            (route, times), subgraph = journeys[train], self.subgraphs[train]
            routing = f"by route {route.name}" * (route is not train.routes[0])
            for node, first in zip(subgraph.paths[route], route.firsts, strict=False):
                for operation in node.operations:
                    place = f"circuit {route.circuits[first]}"
                    starts.append(
                        OperationStart(operation, times[first], train.name, place, routing)
                    )
                    routing = ""
            starts.append(
                OperationStart(subgraph.ends[route.circuits[-1]], times[-1], train.name, "its exit")
            )
        return passages_on(self.graph, starts)

    def journeys_in(self, plan: Source) -> Journeys | None:
        written = {j.name: j for j in _read(plan)}
        journeys = {}
        for train in self.junction.trains:
            own = written.get(train.name)
            route = next((r for r in train.routes if own and r.name == own.route), None)
            if not own or not route or len(own.enters) != len(route.circuits):
                return None
            journeys[train] = Journey(route, [*own.enters, own.exit])
        return journeys


def _read(plan: Source) -> list[WrittenJourney]:
    return checker.read_plan(Document.of(plan, "plan").composed())
