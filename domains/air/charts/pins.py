"""The pins that keep a flight as a chart shows it."""

from domains.air.problem.entities import Key
from domains.air.problem.plan_view import PlanView
from recovery.plan.explanation import Pin
from recovery.report.charts import PinOffer
from recovery.text.values import quoted


def flight_pins(plan: PlanView, key: Key) -> list[PinOffer]:
    """The pins of a flight's departure and its aircraft, or of its cancellation."""
    if (flight := plan.flown.get(key)) is None:
        return _offers(plan, key, {"the cancellation": ",cancelled"})
    leaves = plan.names.stamp(flight.departure, flight.origin)
    details = {
        "the departure": f"={leaves}",
        f"aircraft {flight.aircraft}": f",aircraft={quoted(flight.aircraft or '')}",
    }
    return _offers(plan, key, details)


def crew_pins(plan: PlanView, key: Key, crew: str) -> list[PinOffer]:
    return _offers(plan, key, {f"crew {crew}": f",crew={quoted(crew)}"})


def _offers(plan: PlanView, key: Key, details: dict[str, str]) -> list[PinOffer]:
    """A flight that has left takes no pin, and a created one only once it is issued."""
    problem = plan.problem
    if key in problem.past or key not in problem.known_flights:
        return []
    name = quoted(problem.names.directory.label(key), but="@")
    return [PinOffer(what, Pin("pin", name + detail)) for what, detail in details.items()]
