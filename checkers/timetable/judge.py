"""The verdict on a timetable plan: its violations, or else its cost."""

from collections.abc import Iterator

from checkers.timetable.cost import breakdown
from checkers.timetable.instance import Timetable
from checkers.timetable.matching import match
from checkers.timetable.occupations import occupations
from checkers.timetable.passengers.losses import PassengerVerdict
from checkers.timetable.passengers.services import Served
from checkers.timetable.plan import Plan
from checkers.timetable.plan_file import read_plan
from checkers.timetable.rules import capacity, violations
from recovery.text.document import Document
from recovery.verdict import Verdict


def check(timetable: Timetable, plan: Document) -> Verdict:
    """Judges a plan file. One that breaks the format raises an InputError instead."""
    matched, found = match(timetable, read_plan(plan))
    if found := [*found, *violations(timetable, matched)]:
        return Verdict(violations=found)
    terms = breakdown(timetable, matched)
    if not timetable.passengers:
        return Verdict(breakdown=terms)
    account = timetable.passengers.account(_served(matched))
    return PassengerVerdict(
        (), account.terms | terms, [account.sentence()], account.counts, account.losses
    )


def _served(plan: Plan) -> Iterator[Served]:
    for part in (own for own in plan.parts if not own.train.like):
        stops = (visit for visit in part.visits if not (visit.call.passes or visit.is_skipped))
        yield part.published, [(stop.call.number, stop.arrival, stop.departure) for stop in stops]


def excess(timetable: Timetable, valid_plan: Document) -> list[capacity.Excess]:
    """The stays that pay for a soft capacity."""
    matched, _ = match(timetable, read_plan(valid_plan))
    return list(capacity.excess(timetable, matched, occupations(matched)))
