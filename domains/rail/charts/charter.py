"""Which charts each format gets. Only a timetable has geography."""

from domains.rail.charts import resources
from domains.rail.charts.timetable import timetable_charts
from domains.rail.model.benchmarks.instance import BenchmarkInstance
from domains.rail.model.timetable.instance import TimetableInstance
from recovery.plugins import PlanData
from recovery.report.charts import Atlas


def charts(instance: TimetableInstance | BenchmarkInstance, plan: PlanData) -> Atlas:
    if isinstance(instance, TimetableInstance):
        situation = instance.situation
        ended = [fact for notice in situation.ended for fact in notice.fact.facts]
        forecasts = (notice for notice in situation.incidents if notice.flag == "forecast")
        forecast = {notice.fact.facts[0].train.name for notice in forecasts if notice.fact.facts}
        return timetable_charts(instance.timetable, instance.listed_in(plan), ended, forecast)
    return resources.occupation_charts(instance, plan)
