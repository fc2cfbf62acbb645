"""The rules of the graph, each as a reason why a step is no earlier."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

from domains.rail.explanation.operations.paths import paths_of
from domains.rail.explanation.operations.steps import Step
from domains.rail.explanation.waits import Releases
from domains.rail.model.benchmarks.instance import BenchmarkInstance
from recovery.plan.causes import Reason
from recovery.plan.explanation import sentence
from recovery.plugins import PlanData
from recovery.text.clock import format_duration


def reasoned(instance: BenchmarkInstance, plan: PlanData) -> list[list[Step]]:
    """Each vehicle's path. Its late steps have their reasons."""
    paths = paths_of(instance, plan)
    releases, links = releases_of(paths), _links(instance, paths)
    for path in paths:
        for step in reversed(path):
            if step.delay > 0:
                step.give([*_own(step), *_behind(step, releases), *links.get(step, ())])
                if not step.binding:
                    step.give([*step.reasons, *_pull(step)])
    return paths


def releases_of(paths: list[list[Step]]) -> Releases[Step]:
    return Releases(
        (resource, following.time + release, step)
        for path in paths
        for step, following in pairwise(path)
        for resource, release in step.uses
    )


def blockers(step: Step, releases: Releases[Step], after: int) -> Iterator[tuple[int, Step]]:
    """The other trains' steps that free its resources after some time, and when."""
    for resource, _ in step.uses:
        for time, other in releases.between(resource, after, step.time):
            if other.who != step.who and (other.time, other.turn) < (step.time, step.turn):
                yield time, other


def _own(step: Step) -> Iterator[Reason]:
    if before := step.previous:
        is_formed = before.who not in ("", step.who)
        text = sentence(f"{step.who} is formed by {before.who}, which {before.does}") * is_formed
        yield Reason(before.time + before.least, text, before)
    if step.reopens:
        text = (
            f"{step.who} waits for {step.place}, which is closed until {step.clock(step.reopens)}"
        )
        yield Reason(
            step.reopens,
            sentence(text),
            remark=f"{step.place} is closed until {step.clock(step.reopens)}",
        )


def _behind(step: Step, releases: Releases[Step]) -> Iterator[Reason]:
    before = step.previous
    ready = max(step.due, before.time + before.least if before else 0)
    # In a rigid run of operations, the wait shows at the start but its cause lies here.
    is_rigid = before is not None and before.most == before.least
    found = blockers(step, releases, ready - (is_rigid and ready > step.due))
    if last := max(found, key=lambda pair: pair[0], default=None):
        time, other = last
        text = f"{step.who} waits for {step.place} until {step.clock(time)}: {other.who} goes first"
        yield Reason(time, sentence(text), other.following, f"{other.who} goes first", other.who)


def _pull(step: Step) -> Iterator[Reason]:
    """A train that may not wait further on is held here. Later steps have their reasons."""
    here = step
    while (later := here.following) and later.time - here.time == here.most:
        if reason := later.awaited:
            yield reason._replace(time=step.time, text="", source=later)
            return
        here = later


def _links(instance: BenchmarkInstance, paths: list[list[Step]]) -> dict[Step, list[Reason]]:
    steps = {number: step for path in paths for step in path for number in step.operations}
    reasons = defaultdict[Step, list[Reason]](list)
    for least, _, _, *ends in instance.graph.links.tolist():
        source, target = (
            next((steps[o] for o in range(*span) if o in steps), None)
            for span in (ends[:2], ends[2:])
        )
        if source and target:
            gap = f", and {format_duration(least)} must pass" * bool(least)
            text = sentence(f"{target.who} waits for {source.who}, which {source.does}{gap}")
            remark = f"it waits for {source.who}"
            reasons[target].append(Reason(source.time + least, text, source, remark))
    return reasons
