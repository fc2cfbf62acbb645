"""From a plan of the operation graph to trains' visits."""

from domains.rail.model.graph import NONE, TICK_BITS, Plan
from domains.rail.model.timetable.compile import Layout
from domains.rail.problem.journeys import Journeys, Visit
from domains.rail.problem.timetable import Timetable
from domains.rail.problem.trains import Stay, Train


def journeys_of(timetable: Timetable, layout: Layout, plan: Plan) -> Journeys:
    starts = (plan >> TICK_BITS).tolist()

    def taken(stay: Stay) -> tuple[int, str | None]:
        for option in layout.options.get(stay, ()):
            if starts[option.operation] != NONE:
                return starts[option.operation], option.track.name
        return NONE, None

    def journey(planned: Train) -> tuple[Train, list[Visit]]:
        train = planned.taking([d.number for d in planned.detours if taken(d.runs[0])[1]])
        end = max(starts[operation] for operation in layout.end_of(planned))
        runs = [(NONE, None), *map(taken, train.runs), (end, None)]
        found = []
        for number, call in enumerate(train.calls):
            (arrival, platform), departure = taken(call), runs[number + 1][0]
            arrival = departure if call.place.is_junction else arrival
            departure = departure if call.has_departure else arrival
            found.append(Visit(arrival, departure, platform, runs[number][1]))
        return train, found if found[0].platform else []

    return dict(map(journey, timetable.trains))
