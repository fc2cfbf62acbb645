"""How many aircraft may be on the ground at an airport.

An aircraft stands from its landing until just before it leaves. Aircraft that are all there
already, or on their way, break no limit. Incidents replace the airport's number, and of several the
lowest holds.
"""

from collections import defaultdict
from collections.abc import Sequence
from math import inf

from checkers.airline.plan import Plan
from checkers.airline.rules.wording import Violations
from checkers.airline.situation import Situation
from checkers.airline.stays import Stay, stays
from checkers.airline.times import minutes_of
from recovery.text.words import counted
from recovery.verdict import Violation


def violations(day: Situation, plan: Plan) -> Violations:
    cuts = defaultdict(list)
    for cut in day.facts["capacity"]:
        if cut["stands"] is not None:
            period = minutes_of(cut["start"]), minutes_of(cut["end"])
            cuts[cut["airport"]].append((*period, cut["stands"]))
    by_airport = defaultdict(list)
    for name, rotation in plan.rotations.items():
        if not (aircraft := day.schedule.aircraft[name]).is_surface:
            for stay in stays(aircraft, rotation):
                by_airport[stay.airport].append(stay)
    for airport, own in by_airport.items():
        if airport in cuts or day.schedule.airport(airport).stands < inf:
            yield from _overfull(day, airport, own, cuts[airport])


def _overfull(
    day: Situation, airport: str, own: Sequence[Stay], cuts: Sequence[tuple[int, int, int]]
) -> Violations:
    """An airport can only become too full when an aircraft lands or its stands change."""
    schedule = day.schedule
    times = {day.start, *(stay.start for stay in own), *(t for cut in cuts for t in cut[:2])}
    for time in sorted(time for time in times if day.start <= time <= schedule.end):
        in_force = [stands for start, end, stands in cuts if start <= time < end]
        stands = min(in_force, default=schedule.airport(airport).stands)
        there = [stay for stay in own if stay.start <= time < stay.end]
        if len(there) > stands and any(s.came_by and s.came_by not in day.past for s in there):
            names = tuple(stay.aircraft for stay in there)
            has = f"{airport} has {len(names)} aircraft on the ground ({', '.join(names)})"
            limit = f"only {counted(stands, 'stand')}" if stands else "no stand"
            message = f"{has} at {schedule.moment(time, airport)}, but {limit}."
            yield Violation("stands", message, names, airport, time)
