"""Where courses run: their nodes, and their tracks."""

from collections.abc import Iterator, Mapping, Sequence

from checkers.elizabeth.incident import Incident
from checkers.elizabeth.line import DIRECTIONS, Line
from checkers.elizabeth.plan import Plan
from checkers.elizabeth.rules.wording import fault
from checkers.elizabeth.workings import UNKNOWN, Working
from recovery.verdict import Violation


def ways(incident: Incident, plan: Plan, workings: Mapping[str, Working]) -> Iterator[Violation]:
    for name, calls in plan.courses.items():
        if name not in workings:
            problem = "its nodes are not one stretch of its planned ones"
            if name not in incident.line.courses:
                problem = "an added course must follow links, in one direction"
            yield fault("route", name, calls[0].node, calls[0].departure, problem)
    for name, realized in incident.realized.items():
        if name not in plan.courses and (min(realized) or realized[0].departure is not None):
            yield Violation("past", f"{name} has started, and cannot be cancelled.", (name,))


def tracks(line: Line, unit: Sequence[Working]) -> Iterator[Violation]:
    """A track is one of its direction. At a course's ends it may be one of the other."""
    for working in unit:
        last = len(working.calls) - 1
        for place, (call, past) in enumerate(zip(working.calls, working.past, strict=True)):
            ways = [working.direction] if working.direction and 0 < place < last else DIRECTIONS
            if past is UNKNOWN and not any(has_track(line, call.node, w, call.track) for w in ways):
                problem = f'it has no track "{call.track}" there'
                yield fault("track", working.name, call.node, call.arrival, problem)


def has_track(line: Line, node: str, direction: str, track: str) -> bool:
    planned = line.planned_tracks.get((node, direction), ())
    return track in planned or track in line.nodes[node].tracks[direction]
