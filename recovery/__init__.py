"""Checked recovery plans for disrupted timetables. These names are the whole public API."""

from recovery.api import check, read, solve
from recovery.solving.result import Result
from recovery.text.errors import InputError
from recovery.verdict import Verdict, Violation

__all__ = ["InputError", "Result", "Verdict", "Violation", "check", "read", "solve"]
