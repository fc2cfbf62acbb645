"""DISPLIB problems, which are operation graphs already, and their solutions."""

import json
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from copy import deepcopy
from functools import cached_property
from typing import Any

import numpy as np

from checkers import displib as checker
from domains.rail.model.benchmarks.instance import (
    Occupation,
    OperationsInstance,
    TrainHold,
)
from domains.rail.model.benchmarks.passages import OperationStart, Passage, passages_on
from domains.rail.model.builder import GraphBuilder
from domains.rail.model.graph import NEVER, NONE, TICK_BITS, Graph, Plan, horizon
from domains.rail.model.instance import Rule, Sketch, Step
from recovery.plan.changes import Change, TimeText, affected
from recovery.plan.costs import FREE, CostCurve, Piece
from recovery.plugins import Annotated, Instance, PlanData, Source
from recovery.text.document import Document
from recovery.verdict import Verdict

WORDS = {"increment": "fixed penalties"}


class DisplibInstance(OperationsInstance):
    format = "displib"
    words = WORDS

    def __init__(self, document: Document) -> None:
        self._document = document
        self._problem = checker.read_problem(document)
        self.notes = self._problem.notes
        self._curves = {
            place: CostCurve((Piece(term.threshold, term.coeff, term.increment),))
            for place, term in self._problem.terms.items()
        }

    @property
    def data(self) -> Any:
        """What the problem's file holds."""
        return self._document.data

    @cached_property
    def graph(self) -> Graph:
        return self.graph_without(())

    def rules(self, trains: Collection[int]) -> list[Rule]:
        bounds, resources = [], []
        for train in sorted(trains):
            for index, operation in enumerate(self._problem.trains[train]):
                resources += [use["resource"] for use in operation.get("resources", ())]
                if "start_ub" in operation:
                    name = f'"start_ub" of train {train}, operation {index}'
                    bounds.append(Rule(name, (train, index)))
        return bounds + [Rule(f'resource "{name}"', (name,)) for name in dict.fromkeys(resources)]

    def graph_without(self, rules: Collection[Rule]) -> Graph:
        builder, waived = GraphBuilder(), {rule.place for rule in rules}
        for train, operations in enumerate(self._problem.trains):
            entry = len(builder)
            for index, operation in enumerate(operations):
                uses, latest = operation.get("resources", ()), operation.get("start_ub", NEVER)
                if waived:
                    uses = [use for use in uses if (use["resource"],) not in waived]
                    latest = NEVER if (train, index) in waived else latest
                number = builder.add_operation(
                    earliest=operation.get("start_lb", 0),
                    latest=latest,
                    min_duration=operation.get("min_duration", 0),
                    uses=[(use["resource"], use.get("release_time", 0), 0, 0) for use in uses],
                    curve=self._curves.get((train, index), FREE),
                )
                builder.successors[number] = [entry + to for to in operation["successors"]]
            builder.end_train()
        graph = builder.build()
        if horizon(graph) >= NEVER:
            problem = f"its times and durations add up to more than {NEVER:,}, which overflows."
            fix = "Count time from the start of the day, or in a larger unit."
            raise self._document.error(("trains",), f"{problem} {fix}")
        return graph

    def train_names(self, train: int) -> list[str]:
        return [f"train {train}"]

    def check(self, plan: Source) -> Verdict:
        return checker.check(self._problem, Document.of(plan, "plan"))

    def encode(self, plan: Plan) -> PlanData:
        taken = np.flatnonzero(plan != NONE)
        taken = taken[np.argsort(plan[taken], kind="stable")]
        trains = self.graph.operations["train"][taken]
        columns = (plan[taken] >> TICK_BITS, trains, taken - self.graph.trains["entry"][trains])
        rows = zip(*(column.tolist() for column in columns), strict=True)
        return {"events": [{"time": t, "train": i, "operation": o} for t, i, o in rows]}

    def annotate(self, plan: PlanData, verdict: Verdict) -> Annotated:
        """The plan with its cost. With no original plan, the changes are the priced delays."""
        changes = []
        for event in plan["events"]:
            train, operation, time = event["train"], event["operation"], event["time"]
            if (curve := self._curves.get((train, operation))) and (cost := curve(time)):
                who, where, due = f"train {train}", f"operation {operation}", curve.pieces[0].start
                times = TimeText.of(due, str(due)), TimeText.of(time, str(time))
                changes.append(Change("delay", who, where, *times, cost))
        late = affected(changes)["delay"]
        counts = {"trains": {"on_time": len(self._problem.trains) - late, "late": late}}
        return Annotated(
            {"objective_value": verdict.cost, "events": plan["events"]}, changes, counts
        )

    def sketch(self, plan: Source) -> Sketch | None:
        document = Document.of(plan, "plan")
        checker.check(self._problem, document)
        trains, entries = self._problem.trains, self.graph.trains["entry"].tolist()
        allowed, steps = {train: [0] for train in range(len(trains))}, []
        for turn, event in enumerate(document.data["events"]):
            train, operation = event["train"], event["operation"]
            if operation not in allowed.get(train, ()):
                return None
            allowed[train] = trains[train][operation]["successors"]
            steps.append(Step(turn, [entries[train] + operation]))
        return None if any(allowed.values()) else Sketch(steps)

    def occupations(self, plan: PlanData) -> Iterator[Occupation]:
        """Who holds each resource. Operations in a row that keep it are one hold."""
        trains, paths = self.data["trains"], defaultdict(list)
        for event in plan["events"]:
            train, number = event["train"], event["operation"]
            if 0 <= train < len(trains) and 0 <= number < len(trains[train]):
                uses = trains[train][number].get("resources", ())
                paths[train].append((event["time"], [use["resource"] for use in uses]))
        for train, path in paths.items():
            since = dict[str, float]()
            for time, used in [*path, (float("inf"), [])]:
                for resource in [held for held in since if held not in used]:
                    yield Occupation(f"train {train}", resource, since.pop(resource), time)
                since = dict.fromkeys(used, time) | since

    def passages(self, plan: PlanData) -> list[list[Passage]]:
        trains, entries = self.data["trains"], self.graph.trains["entry"].tolist()
        starts = []
        for event in plan["events"]:
            train, index = event["train"], event["operation"]
            uses = trains[train][index].get("resources")
            place = f"operation {index}" + (f" ({uses[0]['resource']})" if uses else "")
            starts.append(
                OperationStart(entries[train] + index, event["time"], f"train {train}", place)
            )
        return passages_on(self.graph, starts)

    def delayed(self, delays: Mapping[int, TrainHold]) -> Instance:
        data = deepcopy(self.data)
        for train, (share, seconds) in delays.items():
            operations = data["trains"][train]
            held = int(share * len(operations))
            released = max(own.get("start_lb", 0) for own in operations[: held + 1]) + seconds
            for operation in (own for own in operations[held:] if "start_ub" not in own):
                operation["start_lb"] = max(operation.get("start_lb", 0), released)
        return self.domain.read(data)

    def contents(self, plan: PlanData) -> list[bytes]:
        return [json.dumps(plan).replace(" {", "\n{").encode() + b"\n"]
