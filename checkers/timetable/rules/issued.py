"""What a plan owes to the one that was issued."""

from collections.abc import Iterator

from checkers.timetable.instance import Timetable
from checkers.timetable.plan import Plan
from checkers.timetable.rules.wording import at_event
from recovery.text.clock import format_clock, format_duration
from recovery.verdict import Violation


def settled_cancellations(plan: Plan) -> Iterator[Violation]:
    """A cancellation is not taken back once it is too late."""
    for train in dict.fromkeys(visit.train for visit in plan.visits.values()):
        if train.is_settled:
            message = f"The issued plan cancels train {train.name}, and it is too late to run it."
            first = train.calls[0]
            yield Violation("issued", message, (train.name,), first.place.name, first.entry.planned)


def notice(timetable: Timetable, plan: Plan) -> Iterator[Violation]:
    """An event is sooner than issued only with notice, unless it is pinned."""
    if timetable.notice is None:
        return
    soonest = timetable.now + timetable.notice
    for visit, verb, event, time in plan.events():
        is_sooner = event.issued is None or time < event.issued
        is_exempt = event.is_past or event.is_pinned or visit.train.is_settled
        if is_sooner and timetable.now <= time < soonest and not is_exempt:
            needed = f"{format_duration(timetable.notice)} of notice"
            fault = f"but to be sooner than issued needs {needed}, until {format_clock(soonest)}"
            yield at_event("notice", visit, verb, time, fault)
