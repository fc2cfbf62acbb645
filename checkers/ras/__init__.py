"""The checker for the RAS 2012 movement planner; see `docs/contest-formats.md`."""

from checkers.ras.judge import check
from checkers.ras.plan import read_plan
from checkers.ras.reading import read_territory
from checkers.ras.territory import Territory

__all__ = ["Territory", "check", "read_plan", "read_territory"]
