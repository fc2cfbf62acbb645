"""From a plan of the operation graph to trains' visits."""

from typing import NamedTuple

from domains.rail.model.graph import NONE, TICK_BITS, Plan
from domains.rail.model.timetable.compile import Layout
from domains.rail.problem.journeys import Journeys, Visit
from domains.rail.problem.timetable import Timetable
from domains.rail.problem.trains import Stay, Train


class _Taken(NamedTuple):
    start: int
    track: str | None = None
    stops: bool | None = None


def journeys_of(timetable: Timetable, layout: Layout, plan: Plan) -> Journeys:
    starts = (plan >> TICK_BITS).tolist()

    def taken(stay: Stay) -> _Taken:
        for option in layout.options.get(stay, ()):
            if starts[option.operation] != NONE:
                return _Taken(starts[option.operation], option.track.name, option.stops_at_end)
        return _Taken(NONE)

    def journey(planned: Train) -> tuple[Train, list[Visit]]:
        train = planned.taking([d.number for d in planned.detours if taken(d.runs[0]).track])
        end = max(starts[operation] for operation in layout.end_of(planned))
        runs = [_Taken(NONE), *map(taken, train.runs), _Taken(end)]
        found = []
        for number, call in enumerate(train.calls):
            (arrival, platform, stops), departure = taken(call), runs[number + 1].start
            arrival = departure if call.place.is_junction else arrival
            departure = departure if call.has_departure else arrival
            skips = stops is False and not call.is_pass
            found.append(Visit(arrival, departure, platform, runs[number].track, skips))
        return train, found if found[0].platform else []

    return dict(map(journey, timetable.trains))
