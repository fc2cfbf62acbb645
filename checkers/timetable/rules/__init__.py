"""The rules of a timetable plan, one function each."""

from checkers.timetable.instance import Timetable
from checkers.timetable.occupations import occupations
from checkers.timetable.plan import Plan
from checkers.timetable.rules import (
    capacity,
    durations,
    issued,
    links,
    pins,
    routes,
    spacing,
    times,
)
from recovery.verdict import Violation


def violations(timetable: Timetable, plan: Plan) -> list[Violation]:
    """Rule by rule, in the order of the format's table."""
    occupied = occupations(timetable, plan)
    return [
        *times.cancellation(plan),
        *times.past_cancellations(plan),
        *times.past_times(plan, timetable.now),
        *times.past_places(plan),
        *times.early(plan),
        *times.late_train(plan),
        *times.too_late(plan),
        *durations.least_run(plan),
        *durations.max_run(plan),
        *durations.least_dwell(plan),
        *durations.max_dwell(plan),
        *routes.platform(plan),
        *routes.track(plan),
        *routes.direction(plan),
        *routes.route_to_platform(plan),
        *routes.route_at_junction(plan),
        *spacing.closed(occupied),
        *spacing.separation_and_headway(timetable, occupied),
        *capacity.capacity(timetable, occupied),
        *capacity.sidings(timetable, plan),
        *links.connection(timetable, plan),
        *links.turn_round(timetable, plan),
        *pins.pins(timetable, plan),
        *issued.settled_cancellations(plan),
        *issued.notice(timetable, plan),
    ]
