"""The station format, between its files and the operation graph."""

from collections.abc import Iterator
from functools import cached_property

from checkers import station as checker
from checkers.station.judge import reservations
from checkers.station.problem import Train
from domains.rail.formats.station.compile import (
    FOR_GOOD,
    Subgraph,
    compile_station,
    least_end,
    stages_of,
)
from domains.rail.model.benchmarks.instance import (
    BenchmarkInstance,
    Occupation,
)
from domains.rail.model.benchmarks.passages import OperationStart, Passage, passages_on
from domains.rail.model.graph import NONE, TICK_BITS, Graph, Plan
from domains.rail.model.instance import Sketch, Step
from recovery.plan.changes import Change
from recovery.plugins import Annotated, PlanData, Source
from recovery.text.document import Document
from recovery.verdict import Verdict

WORDS = {"end_sum": "sum of the end times", "makespan": "end of the last train"}


class StationInstance(BenchmarkInstance):
    format = "station"
    objectives = tuple(checker.OBJECTIVES)
    words = WORDS

    def __init__(self, source: str, text: str) -> None:
        self._station = checker.read_station(source, text)
        self._stages = stages_of(self._station)

    @cached_property
    def _compiled(self) -> tuple[Graph, dict[Train, list[Subgraph]]]:
        return compile_station(self._station, self._stages, self.objective)

    @property
    def graph(self) -> Graph:
        return self._compiled[0]

    @property
    def subgraphs(self) -> dict[Train, list[Subgraph]]:
        return self._compiled[1]

    def train_names(self, train: int) -> list[str]:
        return [own.name for own in self._station.trains[train : train + 1]]

    def check(self, plan: Source) -> Verdict:
        return checker.check(self._station, Document.of(plan, "plan"), self.objective or "end_sum")

    def encode(self, plan: Plan) -> PlanData:
        times, lists = (plan >> TICK_BITS).tolist(), list[tuple[int, int, int]]()
        for exit_, subgraphs in zip(
            self.graph.trains["exit"], self._compiled[1].values(), strict=False
        ):
            route, _, start = next(
                subgraph for subgraph in subgraphs if times[subgraph.start] != NONE
            )
            lists.append((times[start], route.number, times[exit_] - times[start] - route.duration))
        keys = "wm_start", "wm_route", "wm_dwell"
        return {key: [row[column] for row in lists] for column, key in enumerate(keys)}

    def annotate(self, plan: PlanData, verdict: Verdict) -> Annotated:
        """The plan with its cost. The changes are the trains that end later than alone."""
        changes = []
        for train, number, start, dwell in checker.read_plan(self._station, Document("plan", plan)):
            route, alone = train.routes[number], least_end(train)
            if (end := start + route.duration + dwell) > alone:
                cost = end - alone if self.objective == "end_sum" else 0
                changes.append(Change("delay", train.name, route.name, str(alone), str(end), cost))
        counts = {"on_time": len(self._station.trains) - len(changes), "late": len(changes)}
        return Annotated({**verdict.breakdown, **plan}, changes, {"trains": counts})

    def sketch(self, plan: Source) -> Sketch | None:
        graph, subgraphs = self._compiled
        turns = dict.fromkeys(graph.trains["entry"].tolist(), 0)
        for train, number, start, dwell in checker.read_plan(
            self._station, Document.of(plan, "plan")
        ):
            if number not in train.routes:
                return None
            subgraph = next(
                subgraph for subgraph in subgraphs[train] if subgraph.route.number == number
            )
            for operation, stage in subgraph.stages.items():
                time = max(0, start) + stage.offset + max(0, dwell) * stage.is_after_dwell
                turns[operation] = min(time, FOR_GOOD) if operation >= subgraph.start else 0
        turns |= dict.fromkeys(graph.trains["exit"].tolist(), FOR_GOOD)
        return Sketch([Step(turn, [operation]) for operation, turn in turns.items()])

    def occupations(self, plan: PlanData) -> Iterator[Occupation]:
        station = self._station
        for choice in checker.read_plan(station, Document.of(plan, "plan")):
            if route := choice.train.routes.get(choice.route):
                for segment, (begin, end, train) in reservations(station, choice, route):
                    yield Occupation(train.name, station.segments[segment], begin, end)

    def passages(self, plan: PlanData) -> list[list[Passage]]:
        sketch, starts = self.sketch(plan), []
        assert sketch, "The plan is valid."
        times = {step.choices[0]: step.turn for step in sketch.steps}
        exits = self.graph.trains["exit"].tolist()
        for (train, subgraphs), exit_ in zip(self.subgraphs.items(), exits, strict=False):
            route, stages, first = next(
                subgraph for subgraph in subgraphs if subgraph.start in times
            )
            for operation, stage in stages.items():
                place = "the way out" if stage.is_after_dwell else "the way in"
                routing = f"by route {route.name}" * (operation == first and len(subgraphs) > 1)
                starts.append(
                    OperationStart(operation, times[operation], train.name, place, routing)
                )
            starts.append(OperationStart(exit_, 0, train.name, "its exit"))
        return passages_on(self.graph, starts)
