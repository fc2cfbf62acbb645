"""The trains for which skipping a stop is worth weighing. Each makes the graph larger."""

from collections.abc import Iterator, Sequence

from domains.rail.problem.journeys import Journeys, Visit
from domains.rail.problem.timetable import Timetable
from domains.rail.problem.trains import Train

KNOCK_ON = 3
"""A train that gains time is taken to save so many times what it saves itself."""


def likely_to_skip(timetable: Timetable, journeys: Journeys) -> set[str]:
    return {
        train.whole_name
        for train, visits in journeys.items()
        if visits and visits[-1].arrival > train.calls[-1].start.planned
        if any(_may_pay(timetable, train, visits))
    }


def _may_pay(timetable: Timetable, train: Train, visits: Sequence[Visit]) -> Iterator[bool]:
    prices = timetable.prices
    for place, (call, run) in enumerate(zip(train.calls, train.runs, strict=False)):
        if timetable.can_skip(train, call) and not call.start.is_past:
            gain = visits[place].departure - visits[place].arrival + run.skip_gain
            saving = sum(
                curve(late) - curve(late - gain)
                for later, visit in zip(train.calls[place + 1 :], visits[place + 1 :], strict=True)
                for curve, late in [
                    (prices.delay_at(train, later), visit.arrival - later.start.planned)
                ]
            )
            yield KNOCK_ON * saving > prices.of_skipping(train, call)
