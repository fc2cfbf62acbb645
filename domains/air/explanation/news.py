"""The words for an incident or a pin that a round has lifted or replaced."""

from functools import partial

from domains.air.explanation.timeline import station, tail
from domains.air.model.instance import AirInstance
from domains.air.problem import facts
from domains.air.problem.problem import Problem
from domains.air.review.crew_view import crew_name
from recovery.situation.lifts import news_clause
from recovery.situation.notices import Notice

_BACK = {
    facts.SICK: "is fit again",
    facts.LATE: "is no longer late",
    facts.OUT_OF_HOURS: "is no longer out of hours",
}


def news_of(instance: AirInstance) -> str:
    return news_clause(instance, instance.situation, partial(wording, instance.problem))


def wording(problem: Problem, notice: Notice[facts.Fact], is_lifted: bool) -> str:
    """Unless it `is_lifted`, the notice is the one that has replaced another."""
    name, fate = problem.names.in_sentence, "is lifted" if is_lifted else "is revised"
    match notice.fact:
        case facts.Absence(crew, reason):
            who = crew_name(problem, crew)
            return f"{who} {_BACK[reason]}" if is_lifted else f"the absence of {who} {fate}"
        case facts.Outage(aircraft) if is_lifted:
            return f"{tail(aircraft)} is serviceable again"
        case facts.Outage(aircraft):
            return f"the outage of {tail(aircraft)} {fate}"
        case facts.CapacityCut(airport) as cut:
            if cut.bars_arrivals and is_lifted:
                return f"{station(airport)} has reopened"
            return f"the {'closure' if cut.bars_arrivals else 'limit'} at {station(airport)} {fate}"
        case facts.Delay(key) if is_lifted:
            return f"{name(key)} is no longer reported late"
        case facts.Cancellation(key) if is_lifted:
            return f"{name(key)} is no longer reported as cancelled"
        case facts.Delay(key) | facts.Cancellation(key) | facts.Diversion(key):
            return f"the report on {name(key)} is {'taken back' if is_lifted else 'revised'}"
        case facts.Slot(key):
            return f"the slot of {name(key)} {fate}"
        case facts.Deferral(aircraft) if is_lifted:
            return f"the maintenance of {tail(aircraft)} is no longer put off"
        case facts.Pin(_, key):
            return f"a pin on {name(key)} {fate}"
    return ""
