"""Which charts each format gets. Only a timetable has geography."""

from domains.rail.charts import resources
from domains.rail.charts.timetable import timetable_charts
from domains.rail.model.benchmarks.instance import BenchmarkInstance
from domains.rail.model.timetable.instance import TimetableInstance
from recovery.plugins import PlanData
from recovery.report.charts import Atlas


def charts(instance: TimetableInstance | BenchmarkInstance, plan: PlanData) -> Atlas:
    if isinstance(instance, TimetableInstance):
        ended = [fact for notice in instance.situation.ended for fact in notice.fact.facts]
        return timetable_charts(instance.timetable, instance.listed_in(plan), ended)
    return resources.occupation_charts(instance, plan)
