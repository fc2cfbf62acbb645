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
    service,
    spacing,
    times,
    vehicles,
)
from recovery.verdict import Violation


def violations(timetable: Timetable, plan: Plan) -> list[Violation]:
    """Rule by rule, in the order of the manual's tables."""
    occupied = occupations(plan)
    return [
        *times.cancellation(timetable, plan),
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
        *spacing.separation_and_headway(plan, occupied),
        *capacity.capacity(timetable, plan, occupied),
        *capacity.sidings(timetable, plan),
        *links.connection(timetable, plan),
        *links.turn_round(plan),
        *pins.pins(timetable, plan),
        *issued.settled_cancellations(plan),
        *issued.notice(timetable, plan),
        *_of_service(timetable, plan),
    ]


def _of_service(timetable: Timetable, plan: Plan) -> list[Violation]:
    if not (standing := timetable.service) or not plan.is_complete:
        return []
    return [
        *service.past_parts(standing, plan),
        *service.past_skips(standing, plan),
        *service.part_ends(timetable, standing, plan),
        *service.skips(timetable, standing, plan),
        *vehicles.vehicle(standing, plan),
        *service.breakdowns(timetable, plan),
        *vehicles.failed_vehicles(standing, plan),
        *vehicles.shunting(standing, plan),
        *vehicles.end_of_day(standing, plan),
    ]
