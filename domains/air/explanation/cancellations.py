"""Why a flight is not flown, or not by its own aircraft."""

from collections.abc import Iterable, Sequence

from domains.air.explanation.crew_obstacles import lack_of_crew
from domains.air.explanation.obstacles import Obstacle, absence, obstacles, unfitness
from domains.air.explanation.timeline import Link, Timeline, station, tail
from domains.air.problem.entities import Flight
from domains.air.problem.limits import NO_END
from recovery.plan.explanation import sentence
from recovery.plan.roots import Lead, Root

UNFORCED = "Nothing at its planned time prevents it: the plan chooses to cancel it."


def why_cancelled(timeline: Timeline, flight: Flight) -> Link:
    """It goes back along the planned rotation while the aircraft fails to come."""
    lines, remark = [sentence(f"{timeline.name(flight.key)} is cancelled")], ""
    while not (found := list(obstacles(timeline, flight))):
        before, found = timeline.planned_inbound.get(flight.key), absence(timeline, flight)
        if not found:
            found = (
                _way_back(timeline, flight)
                or lack_of_crew(timeline, flight, limits_only=False)
                or [_other_duty(timeline, flight)._replace(text=UNFORCED)]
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
    # A remark on the flight before is not the root cause in other words.
    return Link(
        lines + own.lines,
        own.onward,
        remark or own.remark,
        [Lead(flight.key)] if remark else own.leads,
    )


def why_swapped(timeline: Timeline, flight: Flight) -> Link:
    """What keeps the planned aircraft from a published flight, if anything does."""
    if any(pin.key == flight.key and pin.aircraft for pin in timeline.problem.pins):
        root = Root(f"a pin sets the aircraft of {timeline.name(flight.key)}")
        return Link([sentence(root.clause)], None, "that is pinned", [Lead(root)])
    found = list(unfitness(timeline, flight)) or absence(timeline, flight)
    return _link(found or [_other_duty(timeline, flight)])


def _other_duty(timeline: Timeline, planned: Flight) -> Obstacle:
    """What an aircraft that is there and free does in place of one of its flights."""
    plan, name = timeline.plan, planned.aircraft or ""
    onward = next((f for f in plan.rotations[name] if f.departure >= planned.departure), None)
    leaves = onward.departure if onward else NO_END
    stays = f"{tail(name)} stays at {station(planned.origin)}"
    if any(planned.departure <= own.start < leaves for own in plan.services[name].values()):
        return Obstacle("", f"{stays} for its maintenance")
    if onward is None:
        return Obstacle("", f"{stays} for the night")
    if (own := plan.planned(onward.key)) and own.aircraft == name:
        return Obstacle("", f"{stays} for {timeline.name(onward.key)}")
    return Obstacle("", f"{tail(name)} flies {timeline.name(onward.key)} instead", need=onward.key)


def _link(found: Sequence[Obstacle]) -> Link:
    """An order has room for two reasons."""
    remarks = _distinct(own.remark for own in found)
    onward = next((own.onward for own in found if own.onward), None)
    leads = [lead for own in found for lead in own.leads]
    return Link(_distinct(own.text for own in found), onward, ", and ".join(remarks[:2]), leads)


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
    text = sentence(f"{tail(flight.aircraft)} {onward}")
    first = Obstacle(text, f"its aircraft {onward}", need=after.key)
    return [first, *found] if found else []
