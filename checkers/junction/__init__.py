"""The checker for the junction format, written from `docs/junction-format.md` alone."""

from checkers.junction.instance import Junction, read_junction
from checkers.junction.judge import check
from checkers.junction.plan import read_plan

__all__ = ["Junction", "check", "read_junction", "read_plan"]
