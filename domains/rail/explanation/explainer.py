"""What the plugin offers. A timetable has words of its own; other formats share the graph's."""

from collections.abc import Iterator, Sequence

from domains.rail.explanation import operations, timetable
from domains.rail.explanation.operations import hurrying
from domains.rail.explanation.timetable.news import news_of
from domains.rail.explanation.timetable.opposites import opposites
from domains.rail.explanation.timetable.reasons import reasoned
from domains.rail.model.benchmarks.instance import BenchmarkInstance
from domains.rail.model.timetable.instance import TimetableInstance
from recovery.plan.explanation import Action, Courses, Explanation
from recovery.plan.reversals import by_pins
from recovery.plugins import PlanData, Reversal


def explain(instance: TimetableInstance | BenchmarkInstance, plan: PlanData) -> Explanation:
    if isinstance(instance, TimetableInstance):
        return timetable.explain(instance, plan)
    return operations.explain(instance, plan)


def write_orders(
    instance: TimetableInstance | BenchmarkInstance, plan: PlanData
) -> Sequence[Action]:
    if isinstance(instance, TimetableInstance):
        return timetable.explain(instance, plan, has_causes=False).actions
    return operations.explain(instance, plan).actions


def write_news(instance: TimetableInstance | BenchmarkInstance) -> str:
    return news_of(instance) if isinstance(instance, TimetableInstance) else ""


def reverse(instance: TimetableInstance | BenchmarkInstance, plan: PlanData) -> Iterator[Reversal]:
    if isinstance(instance, TimetableInstance):
        movements = reasoned(*timetable.timed(instance, plan))
        return by_pins(instance, plan, opposites(movements))
    return hurrying.reversals(instance, plan)


def trace(instance: TimetableInstance | BenchmarkInstance, plan: PlanData) -> Courses:
    if isinstance(instance, TimetableInstance):
        return timetable.trace(instance, plan)
    return operations.trace(instance, plan)
