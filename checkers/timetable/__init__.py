"""The checker for the timetable format, written from `docs/timetable-format.md` alone."""

from checkers.timetable.instance import Timetable, read_timetable
from checkers.timetable.judge import check

__all__ = ["Timetable", "check", "read_timetable"]
