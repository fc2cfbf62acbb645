"""The verdict on a timetable plan: its violations, or else its cost."""

from checkers.timetable.cost import breakdown
from checkers.timetable.instance import Timetable
from checkers.timetable.matching import match
from checkers.timetable.occupations import occupations
from checkers.timetable.plan_file import read_plan
from checkers.timetable.rules import capacity, violations
from recovery.text.document import Document
from recovery.verdict import Verdict


def check(timetable: Timetable, plan: Document) -> Verdict:
    """Judges a plan file. One that breaks the format raises an InputError instead."""
    matched, found = match(timetable, read_plan(plan))
    if found := [*found, *violations(timetable, matched)]:
        return Verdict(violations=found)
    return Verdict(breakdown=breakdown(timetable, matched))


def excess(timetable: Timetable, valid_plan: Document) -> list[capacity.Excess]:
    """The stays that pay for a soft capacity."""
    matched, _ = match(timetable, read_plan(valid_plan))
    return list(capacity.excess(timetable, matched, occupations(matched)))
