"""Who is on each platform and track, from when to when.

At a station, a train's direction is that of the section that it came by, or at its first call the
one that it leaves by. A call with only one time takes its platform for that instant.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from operator import attrgetter

from checkers.timetable.instance.line import Resource
from checkers.timetable.instance.trains import Call, Train
from checkers.timetable.plan import Leg, Plan, Visit

FOR_GOOD = 10**12
"""When a vehicle leaves a platform at which it ends its day."""


@dataclass(slots=True)
class Occupation:
    train: Train
    leaver: Train
    """Another train only where the vehicle turns round at the platform."""
    where: str
    direction: str
    enters: int
    leaves: int
    entry_is_past: bool
    exit_is_past: bool
    headway: int | None = None
    """The headway behind it, on a section that has one."""


Occupations = dict[Resource, list[Occupation]]


def occupations(plan: Plan) -> Occupations:
    """The occupations of each platform and track, in order of entry."""
    found: Occupations = defaultdict(list)
    for leg in plan.legs:
        if leg.track and not leg.run.is_doubled:
            found[leg.track].append(_on_track(leg))
    for platform, occupation in _on_platforms(plan):
        found[platform].append(occupation)
    for listed in found.values():
        listed.sort(key=attrgetter("enters", "leaves"))
    return found


def _on_track(leg: Leg) -> Occupation:
    train, run, section = leg.train, leg.run, leg.run.section
    headway = section.headway_behind(train.headway)
    times, past = (leg.start.departure, leg.end.arrival), (run.start.is_past, run.end.is_past)
    return Occupation(train, train, section.name, run.direction, *times, *past, headway)


def _on_platforms(plan: Plan) -> Iterator[tuple[Resource, Occupation]]:
    """A vehicle that turns round unshunted makes one occupation, in the direction it came."""
    goes_on_as = _turning_at_platforms(plan)
    covered = {visit.call for visit in goes_on_as.values()}
    for call, visit in plan.visits.items():
        if visit.platform and call not in covered and not (call.is_coupled or call.is_doubled):
            last, run = goes_on_as.get(call, visit), call.run or visit.train.calls[1].run
            assert run
            occupation = Occupation(
                visit.train,
                last.train,
                call.place.name,
                run.direction,
                visit.arrival,
                last.departure,
                call.entry.is_past,
                (last.call.departure or last.call.entry).is_past,
            )
            if call in plan.left:
                occupation.leaves, occupation.exit_is_past = FOR_GOOD, False
            yield visit.platform, occupation


def _turning_at_platforms(plan: Plan) -> dict[Call, Visit]:
    turning = {}
    for turn in plan.turn_rounds:
        end, start = plan.visits.get(turn.first.calls[-1]), plan.visits.get(turn.second.calls[0])
        if end and start and not turn.shunted and end.platform is start.platform:
            turning[end.call] = start
    return turning
