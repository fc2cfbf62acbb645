"""The checker for an airline's own schedule. It reads the canonical JSON form, and nothing else."""

from checkers.airline.judge import check, misfits
from checkers.airline.reading import read_schedule
from checkers.airline.schedule import Schedule

__all__ = ["Schedule", "check", "misfits", "read_schedule"]
