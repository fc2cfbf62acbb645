"""The checker for an airline's own schedule. It reads the canonical JSON form, and nothing else."""

from checkers.airline.judge import check, misfits
from checkers.airline.schedule import Schedule, read_schedule

__all__ = ["Schedule", "check", "misfits", "read_schedule"]
