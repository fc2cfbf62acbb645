"""The checker for Xiamen Airlines' typhoon contest; see `docs/contest-formats.md`."""

from checkers.xiamen.contest import Contest
from checkers.xiamen.judge import check
from checkers.xiamen.plan import read_plan
from checkers.xiamen.workbook import read_contest

__all__ = ["Contest", "check", "read_contest", "read_plan"]
