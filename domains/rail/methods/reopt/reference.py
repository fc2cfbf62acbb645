"""The reference timetable, train by train, in terms of the graph's operations."""

from collections.abc import Hashable

from domains.rail.model.benchmarks.requests import Request, Stop
from domains.rail.model.timetable.instance import TimetableInstance
from domains.rail.problem.trains import Stay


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
