"""Which platforms and tracks a train may use, and how they join."""

from collections.abc import Iterator
from itertools import pairwise

from checkers.timetable.instance.line import Junction
from checkers.timetable.plan import Plan
from checkers.timetable.rules.wording import at_visit, on_leg
from recovery.verdict import Violation


def platform(plan: Plan) -> Iterator[Violation]:
    """A train uses a platform that exists and is allowed to it."""
    for call, visit in plan.visits.items():
        if visit.platform_name is not None and visit.platform_name not in call.allowed_platforms:
            fault = _only(call.allowed_platforms) if visit.platform else "which does not exist"
            yield at_visit("platform", visit, f"on platform {visit.platform_name}, {fault}")


def track(plan: Plan) -> Iterator[Violation]:
    """A train uses a track that exists and is allowed to it."""
    for leg in plan.legs:
        allowed = leg.run.allowed_tracks
        if not leg.track:
            yield on_leg("track", leg, f"on track {leg.track_name}, which does not exist")
        elif leg.track_name not in allowed and leg.track.is_open_to(leg.run.direction):
            yield on_leg("track", leg, f"on track {leg.track_name}, {_only(allowed)}")


def direction(plan: Plan) -> Iterator[Violation]:
    """No train runs against a one-way track."""
    for leg in plan.legs:
        if leg.track and not leg.track.is_open_to(leg.run.direction):
            yield on_leg("direction", leg, f"against the one-way track {leg.track_name}")


def route_to_platform(plan: Plan) -> Iterator[Violation]:
    """A train's track reaches its platform at both ends. Any track reaches an assigned one."""
    for leg in plan.legs:
        if not leg.track or not leg.track.platforms:
            continue
        for visit in leg.start, leg.end:
            if visit.call.assigned:
                continue
            if visit.platform and not leg.track.reaches(visit.where, str(visit.platform_name)):
                fault = f"on platform {visit.platform_name}, which {leg.track.label} does not reach"
                yield at_visit("route", visit, fault)


def route_at_junction(plan: Plan) -> Iterator[Violation]:
    """A junction joins the track before it to the track after it."""
    for before, after in pairwise(plan.legs):
        place = before.end.call.place
        if not isinstance(place, Junction) or not before.track or not after.track:
            continue
        if not place.joins(before.track_name, after.track_name):
            fault = f"but no route leads from {before.track.label} to {after.track.label}"
            yield at_visit("route", before.end, fault)


def _only(allowed: tuple[str, ...]) -> str:
    return f"but may use only {' or '.join(allowed)}"
