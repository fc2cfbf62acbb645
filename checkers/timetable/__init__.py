"""The checker for the timetable format, written from `docs/timetable-format.md` alone."""

from checkers.timetable.instance import Timetable, read_timetable
from checkers.timetable.judge import check, excess

__all__ = ["Timetable", "check", "excess", "read_timetable"]
