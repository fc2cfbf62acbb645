"""Reversing a wait in a format that has no pins: in a copy of the graph, the train may not wait."""

from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

from domains.rail.explanation.operations.paths import paths_of
from domains.rail.explanation.operations.reasons import blockers, reasoned, releases_of
from domains.rail.explanation.operations.steps import Step
from domains.rail.explanation.waits import rival_of, spells
from domains.rail.model.benchmarks.instance import BenchmarkInstance
from domains.rail.model.graph import Graph, Plan
from domains.rail.model.instance import RailInstance, Sketch
from recovery.plan.explanation import sentence
from recovery.plan.reversals import spread
from recovery.plugins import USE_AUTO, Annotated, PlanData, Reversal, Source
from recovery.text.errors import InputError
from recovery.verdict import Verdict

GRAPH_METHODS = ("auto", "search")
"""Those that know an instance only by its graph."""


class Wait(NamedTuple):
    weight: float
    who: tuple[str, str]
    """The train that waits, and its rival."""
    step: Step


def reversals(instance: BenchmarkInstance, plan: PlanData) -> Iterator[Reversal]:
    paths = reasoned(instance, plan)
    releases = releases_of(paths)
    for _, (who, rival), step in spread(wait for path in paths for wait in _waits(path)):
        ahead = [other for _, other in blockers(step, releases, step.ready)]
        if step.operations and ahead and all(_could_yield(other) for other in ahead):
            text = sentence(f"{who} does not wait for {rival} at {step.place}")
            is_made = partial(_is_reversed, instance, step, rival)
            yield Reversal(text, _Hurried(instance, step, ahead), is_made)


def _waits(path: list[Step]) -> Iterator[Wait]:
    """A path's waits, each at the step that needs the rival's resource, held there or not."""
    for held, *_ in spells(step for step in path if step.is_held and rival_of(step)):
        reason = held.binding
        assert reason
        step = held if reason.text else reason.source
        assert isinstance(step, Step)
        yield Wait(held.time - held.ready, (held.who, reason.rival), step)


def _could_yield(step: Step) -> bool:
    """A train that stands there from the outset cannot."""
    return step.latest > step.time


def _is_reversed(instance: BenchmarkInstance, waiting: Step, rival: str, plan: PlanData) -> bool:
    """The train goes before its rival, or one of them goes another way."""
    resources = {resource for resource, _ in waiting.uses}
    steps = [step for path in paths_of(instance, plan) for step in path]
    own = next((s for s in steps if not set(s.operations).isdisjoint(waiting.operations)), None)
    return own is None or not any(
        step.who == rival
        and (step.time, step.turn) < (own.time, own.turn)
        and not resources.isdisjoint(resource for resource, _ in step.uses)
        for step in steps
    )


class _Hurried(RailInstance):
    """A step must start before the trains ahead have gone. A starting plan leaves them out."""

    def __init__(self, whole: RailInstance, step: Step, ahead: Sequence[Step]) -> None:
        self._whole, self.domain, self.name = whole, whole.domain, whole.name
        self.format, self.features = whole.format, whole.features
        operations, per_second = whole.graph.operations.copy(), whole.graph.per_second
        hurried, deadline = list(step.operations), (step.time - 1) * per_second
        operations["latest"][hurried] = operations["latest"][hurried].clip(max=deadline)
        self._graph = whole.graph._replace(operations=operations)
        self._yielding = {int(operations["train"][o]) for other in ahead for o in other.operations}

    @property
    def graph(self) -> Graph:
        return self._graph

    def sketch(self, plan: Source) -> Sketch | None:
        if (whole := self._whole.sketch(plan)) is None:
            return None
        trains = self._graph.operations["train"].tolist()
        steps = [step for step in whole.steps if trains[step.choices[0]] not in self._yielding]
        return Sketch(steps, whole.kept_links, sorted({*whole.open_trains, *self._yielding}))

    def refuse_features(self, lacking: Iterable[str], method: str, fix: str = USE_AUTO) -> None:
        if method not in GRAPH_METHODS:
            raise InputError("--method", f'"{method}" cannot reverse a wait. {fix}')

    def train_names(self, train: int) -> list[str]:
        return self._whole.train_names(train)

    def check(self, plan: Source) -> Verdict:
        return self._whole.check(plan)

    def encode(self, plan: Plan) -> PlanData:
        return self._whole.encode(plan)

    def annotate(self, plan: PlanData, verdict: Verdict) -> Annotated:
        return self._whole.annotate(plan, verdict)

    def contents(self, plan: PlanData) -> list[bytes]:
        return self._whole.contents(plan)
