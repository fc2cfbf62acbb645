"""What the plugin offers. A timetable has words of its own; other formats share the graph's."""

from domains.rail.explanation import operations, timetable
from domains.rail.formats.timetable.instance import TimetableInstance
from domains.rail.model.instance import RailInstance
from recovery.plan.explanation import Courses, Explanation
from recovery.plugins import PlanData


def explain(instance: RailInstance, plan: PlanData) -> Explanation:
    if isinstance(instance, TimetableInstance):
        return timetable.explain(instance, plan)
    return operations.explain(instance, plan)


def trace(instance: RailInstance, plan: PlanData) -> Courses:
    if isinstance(instance, TimetableInstance):
        return timetable.trace(instance, plan)
    return operations.trace(instance, plan)
