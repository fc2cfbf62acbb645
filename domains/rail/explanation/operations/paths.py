"""A benchmark's plan as paths of steps."""

from itertools import pairwise

from domains.rail.explanation.operations.steps import Step
from domains.rail.model.benchmarks.instance import BenchmarkInstance
from recovery.plugins import PlanData
from recovery.text.clock import format_clock


def paths_of(instance: BenchmarkInstance, plan: PlanData) -> list[list[Step]]:
    """Each vehicle's path. A step is due when its train would make it alone, on the same path."""
    clock = format_clock if instance.has_clock else str
    paths = [
        [Step(**vars(passage), due=passage.earliest, clock=clock) for passage in path]
        for path in instance.passages(plan)
    ]
    for before, step in (pair for path in paths for pair in pairwise(path)):
        before.following, step.previous = step, before
        step.due = max(step.earliest, (before.due + before.least) * (before.who == step.who))
    return paths
