"""A plan's courses, each set beside its planned calls and its past."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from checkers.elizabeth.courses import Call
from checkers.elizabeth.incident import Incident, Realized
from checkers.elizabeth.line import Course
from checkers.elizabeth.plan import Plan

UNKNOWN = Realized()


class Working(NamedTuple):
    """A course as a plan runs it."""

    name: str
    calls: Sequence[Call]
    course: Course | None
    """The planned course; None for an added one."""
    first: int
    """The place of its first call among the planned ones."""
    past: Sequence[Realized]
    """What is known of each of the working's calls."""
    direction: str | None
    """The direction; None for an added course that keeps to single tracks."""
    origin: str
    """Where it takes its unit from: the planned node, if the record of its past starts later."""

    @property
    def planned(self) -> Sequence[Call]:
        """The planned call for each of the working's calls. An added course has none."""
        return self.course.calls[self.first : self.first + len(self.calls)] if self.course else ()

    @property
    def has_started(self) -> bool:
        return self.past[0].departure is not None


def workings_in(incident: Incident, plan: Plan) -> Mapping[str, Working]:
    """The courses that keep to a stretch of their planned way, and the added ones on links."""
    return {own.name: own for name in plan.courses for own in _matched(incident, plan, name)}


def _matched(incident: Incident, plan: Plan, name: str) -> Iterator[Working]:
    calls, course = plan.courses[name], incident.line.courses.get(name)
    nodes = [call.node for call in calls]
    if course is None:
        ways = {incident.line.links.get(link) for link in pairwise(nodes)} - {"BOTH"}
        turns_back = any(one == other for one, other in zip(nodes, nodes[2:], strict=False))
        if None not in ways and len(ways) < 2 and not turns_back:
            direction = next(iter(ways), None)
            yield Working(name, calls, None, 0, [UNKNOWN] * len(calls), direction, nodes[0])
        return
    planned, realized = [call.node for call in course.calls], incident.realized.get(name, {})
    for first in range(len(planned) - len(nodes) + 1):
        if planned[first : first + len(nodes)] == nodes:
            past = [realized.get(first + place, UNKNOWN) for place in range(len(nodes))]
            origin = planned[0 if realized else first]
            yield Working(name, calls, course, first, past, course.direction, origin)
            return
