"""The verdict on a timetable plan: its violations, or else its cost."""

from checkers.timetable.cost import breakdown
from checkers.timetable.instance import Timetable
from checkers.timetable.matching import match
from checkers.timetable.occupations import occupations
from checkers.timetable.plan_file import read_plan
from checkers.timetable.rules import capacity, violations
from checkers.timetable.settled import NOTHING, Settled
from recovery.text.document import Document
from recovery.verdict import Verdict


def check(timetable: Timetable, plan: Document, settled: Settled = NOTHING) -> Verdict:
    """Judges a plan file. One that breaks the format raises an InputError instead."""
    written = read_plan(plan)
    matched, found = match(timetable, settled.rest_of(written))
    if found := [*settled.violations(written), *found, *violations(timetable, matched)]:
        return Verdict(violations=found)
    return Verdict(breakdown=breakdown(timetable, matched))


def excess(
    timetable: Timetable, valid_plan: Document, settled: Settled = NOTHING
) -> list[capacity.Excess]:
    """The stays that pay for a soft capacity."""
    matched, _ = match(timetable, settled.rest_of(read_plan(valid_plan)))
    return list(capacity.excess(timetable, occupations(timetable, matched)))
