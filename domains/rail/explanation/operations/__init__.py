"""A plan explained by its operation graph. A train is due when it would be if alone."""

from collections import defaultdict
from collections.abc import Iterator

from domains.rail.explanation.operations.paths import paths_of
from domains.rail.explanation.operations.reasons import reasoned
from domains.rail.explanation.operations.steps import Step
from domains.rail.explanation.waits import remark_on, spells
from domains.rail.model.benchmarks.instance import BenchmarkInstance
from recovery.plan.causes import chains
from recovery.plan.explanation import Action, Courses, Explanation, sentence
from recovery.plan.roots import CHOSEN
from recovery.plugins import PlanData
from recovery.verdict import Verdict


def explain(instance: BenchmarkInstance, plan: PlanData) -> Explanation:
    trains = _by_train(reasoned(instance, plan))
    changes = instance.annotate(plan, Verdict()).changes
    late = {change.who for change in changes if change.kind == "delay"}
    worst = (max(reversed(steps), key=_gravity) for steps in trains.values())
    causes = chains(step for step in worst if step.delay > 0 or step.who in late)
    actions = [action for steps in trains.values() for action in _actions(steps)]
    on_time = [who for who in trains if who not in causes]
    return Explanation(sorted(actions, key=lambda action: action.time), causes, on_time)


def trace(instance: BenchmarkInstance, plan: PlanData) -> Courses:
    return {
        who: [f"{step.route} {step.does}".strip() for step in steps]
        for who, steps in _by_train(paths_of(instance, plan)).items()
    }


def _by_train(paths: list[list[Step]]) -> dict[str, list[Step]]:
    trains = defaultdict[str, list[Step]](list)
    for path in paths:
        for step in path:
            if step.who:
                trains[step.who].append(step)
    return trains


def _gravity(step: Step) -> tuple[bool, int]:
    return step.is_priced and step.delay > 0, step.delay


def _actions(steps: list[Step]) -> Iterator[Action]:
    for step in steps:
        if step.route:
            yield step.action(step.ready, f"Send {step.who} {step.route}", sentence(CHOSEN))
    for spell in spells(step for step in steps if step.is_held):
        first, last = spell[0], spell[-1]
        order = f"Hold {first.who} before {first.place} until {first.clock(first.time)}"
        remark = remark_on(first) + f" as far as {last.place}" * (last.place != first.place)
        yield first.action(
            first.ready, "; ".join(filter(None, [order, remark])), sentence(remark or CHOSEN)
        )
