"""The checker for the timetable format, which `docs/timetable-format.md` describes."""

from checkers.timetable.instance import Timetable, read_timetable
from checkers.timetable.judge import check, excess
from checkers.timetable.passengers.losses import PassengerVerdict
from checkers.timetable.plan_file import read_plan

__all__ = ["PassengerVerdict", "Timetable", "check", "excess", "read_plan", "read_timetable"]
