"""Why a flight is not flown, or not by its own aircraft."""

from collections.abc import Iterable, Sequence

from domains.air.explanation.crew_obstacles import lack_of_crew
from domains.air.explanation.obstacles import Obstacle, absence, obstacles, unfitness
from domains.air.explanation.timeline import Link, Timeline, station, tail
from domains.air.problem.entities import Flight
from domains.air.problem.limits import NO_END
from recovery.plan.explanation import sentence

CHOSEN = "Nothing at its planned time prevents it: the plan chooses to cancel it."


def why_cancelled(timeline: Timeline, flight: Flight) -> Link:
    """It goes back along the planned rotation while the aircraft fails to come."""
    lines, remark = [sentence(f"{timeline.name(flight.key)} is cancelled")], ""
    while not (found := list(obstacles(timeline, flight))):
        before, found = timeline.planned_inbound.get(flight.key), absence(timeline, flight)
        if not found:
            found = (
                _way_back(timeline, flight)
                or lack_of_crew(timeline, flight, limits_only=False)
                or [Obstacle(CHOSEN, _other_duty(timeline, flight))]
            )
            break
        if not before or before.key in timeline.plan.flown or before.key in timeline.plan.skipped:
            break
        inbound = f"on {timeline.name(before.key)}, which is cancelled"
        due = f"{tail(flight.aircraft)} was to come to {station(flight.origin)}"
        lines.append(sentence(f"{due} {inbound}"))
        remark = remark or f"its aircraft was to come {inbound}"
        flight = before
    is_settled = flight.key in timeline.problem.cancellations or any(
        pin.key == flight.key and not pin.is_flown for pin in timeline.problem.pins
    )
    own = _link(found + ([] if is_settled else lack_of_crew(timeline, flight, limits_only=True)))
    return Link(lines + own.lines, own.onward, remark or own.remark)


def why_swapped(timeline: Timeline, flight: Flight) -> Link:
    """What keeps the planned aircraft from a published flight, if anything does."""
    if any(pin.key == flight.key and pin.aircraft for pin in timeline.problem.pins):
        return Link(
            [f"A pin sets the aircraft of {timeline.name(flight.key)}."], None, "that is pinned"
        )
    found = list(unfitness(timeline, flight)) or absence(timeline, flight)
    return _link(found or [Obstacle("", _other_duty(timeline, flight))])


def _other_duty(timeline: Timeline, planned: Flight) -> str:
    """What an aircraft that is there and free does in place of one of its flights."""
    plan, name = timeline.plan, planned.aircraft or ""
    onward = next((f for f in plan.rotations[name] if f.departure >= planned.departure), None)
    leaves = onward.departure if onward else NO_END
    if any(planned.departure <= own.start < leaves for own in plan.services[name].values()):
        return f"{tail(name)} stays at {station(planned.origin)} for its maintenance"
    if onward is None:
        return f"{tail(name)} stays at {station(planned.origin)} for the night"
    if (own := plan.planned(onward.key)) and own.aircraft == name:
        return f"{tail(name)} stays at {station(planned.origin)} for {timeline.name(onward.key)}"
    return f"{tail(name)} flies {timeline.name(onward.key)} instead"


def _link(found: Sequence[Obstacle]) -> Link:
    """An order has room for two reasons."""
    remarks = _distinct(own.remark for own in found)
    onward = next((own.onward for own in found if own.onward), None)
    return Link(_distinct(own.text for own in found), onward, ", and ".join(remarks[:2]))


def _distinct(texts: Iterable[str]) -> list[str]:
    return list(dict.fromkeys(filter(None, texts)))


def _way_back(timeline: Timeline, flight: Flight) -> list[Obstacle]:
    """A round trip is cancelled whole, even if only the later flight is struck."""
    rotation = timeline.problem.rotations[flight.aircraft or ""]
    after = next((own for own in rotation if own.departure > flight.departure), None)
    if not after or after.key in timeline.plan.flown or after.key in timeline.plan.skipped:
        return []
    onward = f"was to go on with {timeline.name(after.key)}, which is cancelled too"
    found = [own._replace(remark="") for own in obstacles(timeline, after)]
    first = Obstacle(sentence(f"{tail(flight.aircraft)} {onward}"), f"its aircraft {onward}")
    return [first, *found] if found else []
