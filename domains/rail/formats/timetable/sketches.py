"""From trains' visits to the operations and orders that the methods can start from."""

from collections.abc import Iterator

from domains.rail.formats.timetable.compile import Layout
from domains.rail.formats.timetable.journeys import Journeys, Visit, is_kept
from domains.rail.formats.timetable.options import Option
from domains.rail.formats.timetable.resolve import Timetable
from domains.rail.formats.timetable.trains import Call, Event, Train
from domains.rail.model.graph import Graph
from domains.rail.model.instance import Sketch, Step


def sketch_of(
    timetable: Timetable, graph: Graph, layout: Layout, journeys: Journeys
) -> Sketch | None:
    """None if a train is cancelled that may not be, or takes a track that it cannot."""
    steps: list[Step] = []
    for vehicle, (entry, exit_) in zip(timetable.vehicles, graph.trains.tolist(), strict=True):
        path = [Step(0, [entry])]
        for train in vehicle:
            if not journeys[train]:
                path.append(
                    Step(0, [layout.cancelling[train]] if train in layout.cancelling else [])
                )
                break
            path += _train_steps(train, journeys, layout, timetable.now)
        turn = 0
        for step in [*path, Step(0, [exit_])]:
            turn = max(turn, step.turn)
            steps.append(Step(turn, step.choices))
    kept = [is_kept(connection, journeys) for connection in timetable.connections]
    return Sketch(steps, kept) if all(step.choices for step in steps) else None


def _train_steps(train: Train, journeys: Journeys, layout: Layout, now: int) -> Iterator[Step]:
    def turn_of(event: Event, time: int) -> int:
        """What has happened goes before what has not, whatever was planned."""
        return event.happened if event.is_past else now + time

    visits, forms = journeys[train], train.forms
    turns = bool(forms and not forms.shunted and journeys[forms.second])
    stops = list(map(_stops, train.calls, visits))
    for number, (call, visit) in enumerate(zip(train.calls, visits, strict=True)):
        if number:
            run, departure = train.runs[number - 1], visits[number - 1].departure
            fitting = _fitting(layout.options[run], visit.track, *stops[number - 1 : number + 1])
            yield Step(turn_of(run.start, departure), _from(fitting, departure, visit.arrival))
        if not call.place.is_junction:
            fitting = _fitting(layout.options[call], visit.platform, stops[number], stops[number])
            fitting = [o for o in fitting if o.turns == (turns and call is train.calls[-1])]
            choices = _from(fitting, visit.arrival, visit.departure)
            yield Step(turn_of(call.start, visit.arrival), choices)
    if not turns:
        yield Step(turn_of(train.calls[-1].end, visits[-1].departure), [layout.leaving[train]])


def _stops(call: Call, visit: Visit) -> bool:
    """Whether the train makes an unplanned stop, by its own choice or by what has happened."""
    if call.start.is_past:
        return call.end.happened > call.start.happened
    return bool(call.breakdown) or (visit.departure > visit.arrival and call.most > 0)


def _fitting(options: list[Option], track: str | None, before: bool, after: bool) -> list[Option]:
    return [
        option
        for option in options
        if option.track.name == track
        and option.stops_at_start in (None, before)
        and option.stops_at_end in (None, after)
    ]


def _from(options: list[Option], start: int, end: int) -> list[int]:
    """Those whose window is not over by these times; failing that, the last."""
    open_ = [o for o in options if start <= o.window.latest and end <= o.window.latest_end]
    return [option.operation for option in open_ or options[-1:]]
