"""The checker for the timetable format, written from `docs/timetable-format.md` alone."""

from checkers.timetable.instance import Timetable, read_timetable
from checkers.timetable.judge import check, excess
from checkers.timetable.settled import Settled

__all__ = ["Settled", "Timetable", "check", "excess", "read_timetable"]
