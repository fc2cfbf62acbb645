"""The words for an incident or a pin that a round has lifted or replaced."""

from functools import partial
from typing import Any

from domains.rail.explanation.timetable.extents import extent, located
from domains.rail.model.timetable.instance import TimetableInstance
from domains.rail.problem import facts
from domains.rail.problem.entity import NEVER
from domains.rail.problem.line import Line
from recovery.situation.lifts import news_clause
from recovery.situation.notices import Notice
from recovery.text.clock import format_clock


def news_of(instance: TimetableInstance) -> str:
    line = instance.timetable.published.line
    return news_clause(instance, instance.situation, partial(wording, line))


def wording(line: Line, notice: Notice[Any], is_lifted: bool) -> str:
    """Unless it `is_lifted`, the notice is the one that has replaced another."""
    stated = notice.fact.facts
    fate = "is lifted" if is_lifted else "is revised"
    match next(iter(stated), None):
        case facts.TrackIncident(until=until) as first:
            where, is_closure = located(extent(line, stated)), isinstance(first, facts.Closure)
            if is_closure and is_lifted:
                return f"the line has reopened {where}"
            if not is_lifted and until < NEVER:
                fate = f"now ends at {format_clock(until)}"
            return f"the {'closure' if is_closure else 'speed restriction'} {where} {fate}"
        case facts.ReplacementBus(bus=bus):
            buses = f"the buses {located(bus.ends)}"
            return f"{buses} {'are no longer needed' if is_lifted else 'have other times'}"
        case facts.Late(train=train) if is_lifted:
            return f"{train.name} is no longer reported late"
        case facts.Cancellation(train=train) if is_lifted:
            return f"{train.name} is no longer reported as cancelled"
        case facts.Pin(train=train):
            return f"a pin on {train.name} {fate}"
        case facts.Incident() as first if trains := facts.trains_of(first):
            return f"the report on {trains[0].name} is {'taken back' if is_lifted else 'revised'}"
    return ""
