"""The reference timetable, train by train, in terms of the graph's operations."""

from collections.abc import Collection, Hashable, Mapping, Sequence
from typing import NamedTuple

from domains.rail.formats.ras.instance import RasInstance
from domains.rail.model.graph import NONE, TICK_BITS, Plan
from domains.rail.model.timetable.instance import TimetableInstance
from domains.rail.problem.trains import Stay


class Stop(NamedTuple):
    operations: Collection[int]
    """Those that begin with the departure, or at the end with the arrival."""
    time: int


class Request(NamedTuple):
    """One train. A segment is a track of the network, with its operations."""

    segments: Mapping[Hashable, Sequence[int]]
    first: Collection[Hashable]
    last: Collection[Hashable]
    planned: Collection[Hashable]
    stops: Sequence[Stop]
    crowding: Mapping[int, float]
    """The operations that exceed a soft capacity, and its price."""


def of_timetable(instance: TimetableInstance) -> list[Request]:
    layout, requests = instance.layout, []
    for train in instance.timetable.trains:
        detoured: list[Stay] = [stay for d in train.detours for stay in (*d.calls, *d.runs)]
        segments, crowding = dict[Hashable, list[int]](), dict[int, float]()
        for stay in *train.stays(), *detoured:
            for option in layout.options.get(stay, ()):
                segments.setdefault((stay, option.track), []).append(option.operation)
                crowding |= {option.operation: option.lanes.fee} if option.lanes.fee else {}
        *calls, last = train.calls
        stops = [Stop(layout.departure_of(train, c), c.end.planned) for c in calls if not c.is_pass]
        stops.append(Stop(layout.start_of(last), last.start.planned))
        ends = ({(call, o.track) for o in layout.options[call]} for call in (calls[0], last))
        planned = {(stay, stay.track) for stay in train.stays()}
        requests.append(Request(segments, next(ends), next(ends), planned, stops, crowding))
    return requests


def of_territory(instance: RasInstance, source: RasInstance, plan: Plan) -> list[Request]:
    """The plan is one of `source`. The stops are the origin, the scheduled nodes and the end."""
    starts, requests = (plan >> TICK_BITS).tolist(), []
    for train, course in instance.courses.items():
        reference, stops = source.courses[train], []
        for node in dict.fromkeys([train.origin, *train.schedule, train.destination]):
            times = [starts[n] for n in reference.leaving(node) if starts[n] != NONE]
            stops += [Stop(course.leaving(node), time) for time in times]
        planned = {a for a, own in reference.arcs.items() if any(starts[n] != NONE for n in own)}
        first = {arc for arc in course.arcs if arc[0] == train.origin}
        last = {arc for arc in course.arcs if arc[1] == train.destination}
        segments: dict[Hashable, list[int]] = {arc: own for arc, own in course.arcs.items() if own}
        requests.append(Request(segments, first, last, planned, stops, {}))
    return requests
