"""The verdict on a timetable plan: its violations, or else its cost."""

from checkers.timetable.cost import breakdown
from checkers.timetable.instance import Timetable
from checkers.timetable.matching import match
from checkers.timetable.plan_file import read_plan
from checkers.timetable.rules import violations
from recovery.text.document import Document
from recovery.verdict import Verdict


def check(timetable: Timetable, plan: Document) -> Verdict:
    """Judges a plan file. One that breaks the format raises an InputError instead."""
    matched, found = match(timetable, read_plan(plan))
    if found := found + violations(timetable, matched):
        return Verdict(violations=found)
    return Verdict(breakdown=breakdown(timetable, matched))
