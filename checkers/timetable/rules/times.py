"""What may be cancelled, what the past has fixed, and how early or late an event may be."""

from collections.abc import Iterator

from checkers.timetable.instance import Timetable
from checkers.timetable.plan import Plan
from checkers.timetable.rules.wording import at_event, at_visit, on_leg
from recovery.text.clock import format_clock, format_duration
from recovery.verdict import Violation


def cancellation(timetable: Timetable, plan: Plan) -> Iterator[Violation]:
    """Only a train with a price for it is cancelled."""
    for train in plan.cancelled:
        if train.cancel_cost is None and not timetable.service:
            first, who = train.calls[0], (train.name,)
            message = f'Train {train.name} is cancelled, but has no "cancel_cost".'
            yield Violation("cancellation", message, who, first.place.name, first.entry.planned)


def past_cancellations(plan: Plan) -> Iterator[Violation]:
    """A train that has started is not cancelled."""
    for train in plan.cancelled:
        made = (
            (c.place.name, e.happened_at) for c in train.calls for _, e in c.events() if e.is_past
        )
        where, when = next(made, (None, None))
        if when is not None:
            fault = f"but it already started from {where} at {format_clock(when)}"
            message = f"Train {train.name} is cancelled, {fault}."
            yield Violation("past", message, (train.name,), where, when)


def past_times(plan: Plan, now: int) -> Iterator[Violation]:
    """A past event keeps its time, and every other is at `now` or later."""
    for visit, verb, event, time in plan.events():
        if event.happened_at is None:
            if time < now:
                fault = f"but that has not happened yet and it is now {format_clock(now)}"
                yield at_event("past", visit, verb, time, fault)
        elif time != event.happened_at:
            fault = f"but that already happened at {format_clock(event.happened_at)}"
            yield at_event("past", visit, verb, time, fault)


def past_places(plan: Plan) -> Iterator[Violation]:
    """A platform or track that was entered in the past is the issued one, or else the planned."""
    for call, visit in plan.visits.items():
        if visit.platform_name != call.past_platform and call.entry.is_past:
            fault = f"but it has already taken platform {call.past_platform}"
            yield at_visit("past", visit, f"on platform {visit.platform_name}, {fault}")
    for leg in plan.legs:
        if leg.track_name != leg.run.past_track and leg.run.start.is_past:
            fault = f"but it has already taken track {leg.run.past_track}"
            yield on_leg("past", leg, f"on track {leg.track_name}, {fault}")


def early(plan: Plan) -> Iterator[Violation]:
    """No event is earlier than planned, beyond its `max_early`."""
    for visit, verb, event, time in plan.events():
        if time < event.planned - event.max_early and time != event.happened_at:
            more = f"more than {format_duration(event.max_early)} " * bool(event.max_early)
            fault = f"{more}before the planned {format_clock(event.planned)}"
            yield at_event("early", visit, verb, time, fault)


def late_train(plan: Plan) -> Iterator[Violation]:
    """An event is at least as late as its `late` incident, or a breakdown at the origin, says."""
    for visit, verb, event, time in plan.events():
        earliest = event.planned - event.max_early
        bound = event.planned + (event.late_by or 0)
        if event.late_by and earliest <= time < bound and time != event.happened_at:
            late = format_duration(event.late_by)
            fault = f"but it is {late} late and cannot before {format_clock(bound)}"
            if visit.call.arrival is None and visit.call.breakdown == event.late_by:
                fault = f"but it stands broken down there until {format_clock(bound)}"
                yield at_event("breakdown", visit, verb, time, fault)
            else:
                yield at_event("late_train", visit, verb, time, fault)


def too_late(plan: Plan) -> Iterator[Violation]:
    """An event that is still to come keeps to its `max_late`."""
    for visit, verb, event, time in plan.events():
        if (
            event.max_late is not None
            and time > event.planned + event.max_late
            and not event.is_past
        ):
            fault = (
                f"more than {format_duration(event.max_late)} after {format_clock(event.planned)}"
            )
            yield at_event("max_late", visit, verb, time, fault)
