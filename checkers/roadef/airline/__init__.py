"""An airline's own schedule: tables with headings, read into the problem that the rules judge."""

from checkers.roadef.airline.names import Names, Schedule
from checkers.roadef.airline.plan import PLAN_FILES, read_plan
from checkers.roadef.airline.schedule import read_schedule

__all__ = ["PLAN_FILES", "Names", "Schedule", "read_plan", "read_schedule"]
