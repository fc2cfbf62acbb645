"""The checker for the RAS 2022 contest on the Elizabeth line; see `docs/contest-formats.md`."""

from checkers.elizabeth.cost import breakdown
from checkers.elizabeth.incident import Incident, read_incident
from checkers.elizabeth.judge import check
from checkers.elizabeth.plan import Plan, plan_files, read_plan

__all__ = ["Incident", "Plan", "breakdown", "check", "plan_files", "read_incident", "read_plan"]
