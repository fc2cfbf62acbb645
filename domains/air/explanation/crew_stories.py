"""The links that crews add to the chains of causes."""

from collections.abc import Iterator

from domains.air.explanation.crew_obstacles import not_flown, why_off, why_replaced
from domains.air.explanation.incidents import absent
from domains.air.explanation.timeline import Link, Timeline, minutes
from domains.air.problem.entities import Key
from domains.air.review.crew_view import CrewPlan
from recovery.plan.explanation import listed, sentence


def crew_changes(timeline: Timeline) -> Iterator[tuple[Key, Link]]:
    """For each published flight that a crew operates in place of another."""
    for crew in timeline.crews.affected if timeline.crews else ():
        for flight, rides in crew.new_legs:
            if not rides and (link := _change(timeline, crew, flight.key)):
                yield flight.key, link


def crew_link(timeline: Timeline, crew: CrewPlan) -> Link:
    """How a crew's day differs from its roster, and the first cause of that."""
    lines = [
        sentence(f"{crew.name} {absent(timeline, absence, crew.crew.base)}")
        for absence in crew.standing.absences
    ]
    on_board = {flight.key for flight, _ in crew.legs}
    lost = [leg.key for leg in crew.logbook.roster if leg.key not in on_board]
    operated, ridden = (
        [flight.key for flight, rides in crew.new_legs if rides == role] for role in (False, True)
    )
    clauses = [
        f"{verb} {listed([timeline.name(key) for key in keys], most=len(keys))}"
        for verb, keys in (("comes off", lost), ("operates", operated), ("deadheads on", ridden))
        if keys
    ]
    clauses += [f"has its duty extended by {minutes(size)}" for _, size in crew.extensions]
    late = (own for key in on_board if (own := timeline.departures.get(key)) and own.delay > 0)
    latest = max(late, key=lambda own: (own.delay, own.time), default=None)
    if latest and not crew.is_reassigned:
        clauses.append(f"is on {latest.name}, which is late")
    if clauses:
        lines.append(sentence(f"{crew.name} {', and '.join(clauses)}"))
    if crew.standing.absences:
        return Link(lines)
    cause = _first_cause(timeline, crew, lost, operated)
    if cause.lines or cause.onward:
        return Link(lines + cause.lines, cause.onward)
    return Link(lines, latest.flight.key if latest else None)


def _first_cause(timeline: Timeline, crew: CrewPlan, lost: list[Key], gained: list[Key]) -> Link:
    for key in lost[:1]:
        if key not in timeline.plan.flown:
            is_skipped = key in timeline.plan.skipped
            line = sentence(f"{timeline.name(key)} {not_flown(timeline, key)}")
            return Link([line] * is_skipped, key)
        if (found := why_off(timeline, crew, key)) and found.onward not in gained:
            return Link([found.obstacle(timeline, crew, key).text], found.onward)
    for key in gained:
        if obstacle := why_replaced(timeline, crew, key):
            return Link([obstacle.text], obstacle.onward)
    return Link([], next(iter(gained), None))


def _change(timeline: Timeline, crew: CrewPlan, key: Key) -> Link | None:
    if not (timeline.crews and (former := timeline.crews.replaced(crew, key))):
        return None
    line = sentence(f"{timeline.name(key)} is operated by {crew.name} in place of {former.name}")
    found = why_replaced(timeline, crew, key)
    return Link([line, found.text], found.onward) if found else Link([line])
