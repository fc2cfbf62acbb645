"""From trains' visits to the operations and orders that the methods can start from."""

from collections.abc import Hashable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

from domains.rail.model.graph import Graph
from domains.rail.model.instance import Sketch, Step
from domains.rail.model.timetable.compile import Layout
from domains.rail.model.timetable.lanes import NO_LANES, Lanes
from domains.rail.model.timetable.options import Option
from domains.rail.problem.journeys import Journeys, Visit, as_planned, is_kept, lags
from domains.rail.problem.timetable import Timetable
from domains.rail.problem.trains import Call, Event, Stay, Train

LaneChoices = dict[Lanes, list[int]]


class _Step(NamedTuple):
    turn: int
    by_lanes: LaneChoices


def sketch_of(
    timetable: Timetable, graph: Graph, layout: Layout, journeys: Journeys
) -> Sketch | None:
    """The sketch of a plan. None if a train is cancelled or takes a track, and may not."""
    steps: list[_Step] = []
    named = {train.name: (train, visits) for train, visits in journeys.items()}
    assigned = (call.is_assigned for train in timetable.trains for call in train.calls)
    is_overruled = timetable.has_pins or timetable.is_continued or any(assigned)
    for vehicle, (entry, exit_) in zip(timetable.vehicles, graph.trains.tolist(), strict=True):
        path, standing = [_only(entry)], None
        for planned in vehicle:
            (train, visits), forms = named[planned.name], timetable.turn_after(planned)
            if not visits and planned.cancel_cost is None and is_overruled:
                train, visits = planned, as_planned(planned)
            if not visits or planned.is_cancelled:
                cancelling = layout.cancelling.get(planned)
                path.append(_Step(0, {}) if cancelling is None else _only(cancelling))
                break
            turns = bool(forms and not forms.shunted and _runs(forms.second, named))
            visits = [visits[0]._replace(platform=standing), *visits[1:]] if standing else visits
            standing = visits[-1].platform if turns else None
            path += _train_steps(train, visits, turns, layout, timetable.now)
            if not turns:
                turn = _turn(train.calls[-1].end, visits[-1].departure, timetable.now)
                path.append(_Step(turn, layout.leaving[planned]))
        turn = 0
        for step in [*path, _only(exit_)]:
            steps.append(step if step.turn >= turn else _Step(turn, step.by_lanes))
            turn = steps[-1].turn
    links = timetable.connections
    kept = list(map(is_kept, links, lags(links, journeys)))
    if not all(step.by_lanes for step in steps):
        return None
    sketch = Sketch(_in_lanes(steps), kept)
    return sketch if _is_joined(graph, sketch) else None


def _is_joined(graph: Graph, sketch: Sketch) -> bool:
    """Whether each step leads to the next. A track that is imposed on a plan may not."""
    taken = [step.choices[0] for step in sketch.steps]
    ranges = graph.operations[["first_successor", "end_successor"]][taken].tolist()
    successors, entries = graph.successors.tolist(), set(graph.trains["entry"].tolist())
    return all(
        following in entries or following in successors[first:end]
        for (first, end), following in zip(ranges, taken[1:], strict=False)
    )


def _runs(train: Train, named: dict[str, tuple[Train, Sequence[Visit]]]) -> bool:
    return not train.is_cancelled and bool(named[train.name][1] or train.cancel_cost is None)


def _track(stay: Stay, name: str | None) -> str | None:
    """The past or a pin may have left a stay a track that the plan does not use."""
    if stay.taken:
        return stay.taken.name
    return stay.allowed[0].name if len(stay.allowed) == 1 else name


def _only(operation: int, turn: int = 0) -> _Step:
    return _Step(turn, {NO_LANES: [operation]})


def _turn(event: Event, time: int, now: int) -> int:
    """What has happened goes before what has not, whatever was planned."""
    return event.happened if event.is_past else now + time


def _train_steps(
    train: Train, visits: Sequence[Visit], turns: bool, layout: Layout, now: int
) -> Iterator[_Step]:
    stops = list(map(_stops, train.calls, visits))
    for number, (call, visit) in enumerate(zip(train.calls, visits, strict=True)):
        if number:
            run, departure = train.runs[number - 1], visits[number - 1].departure
            options = layout.options.get(run, [])
            fitting = _fitting(options, _track(run, visit.track), *stops[number - 1 : number + 1])
            if len(fitting) > 1:
                lead = min((o.lead for o in fitting), key=partial(_misfit, run.start, departure))
                fitting = [option for option in fitting if option.lead == lead]
            yield _Step(_turn(run.start, departure, now), _from(fitting, departure, visit.arrival))
        if not call.place.is_junction:
            options = layout.options.get(call, [])
            fitting = _fitting(options, _track(call, visit.platform), stops[number], stops[number])
            if call is train.calls[-1]:
                fitting = [option for option in fitting if option.turns == turns]
            choices = _from(fitting, visit.arrival, visit.departure)
            yield _Step(_turn(call.start, visit.arrival, now), choices)


def _misfit(departure: Event, time: int, lead: int) -> tuple[bool, int]:
    """The best is the least lead that lets the train leave at this time."""
    return departure.planned - lead > time, abs(departure.planned - lead - time)


def _stops(call: Call, visit: Visit) -> bool:
    """Whether the train stands at a call, by its own choice or by what has happened."""
    if not call.is_pass:
        if call.start.is_past:
            return not call.is_skip_issued
        return not (visit.skips if len(call.skips) > 1 else call.skips[0])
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


def _from(options: list[Option], start: int, end: int) -> LaneChoices:
    """The options whose window is not over by these times; failing that, the last."""
    if len(options) == 1:
        return {options[0].lanes: [options[0].operation]}
    open_ = [o for o in options if start <= o.window.latest and end <= o.window.latest_end]
    by_lanes: LaneChoices = {}
    for option in open_ or [o for o in options if o.window == options[-1].window]:
        by_lanes.setdefault(option.lanes, []).append(option.operation)
    return by_lanes


def _in_lanes(steps: list[_Step]) -> list[Step]:
    """In turn, each stay takes the lanes that are free, cheapest, and have been free longest."""
    taken, left = [next(iter(step.by_lanes)) for step in steps], dict[Hashable, int]()

    def rank(lanes: Lanes, turn: int) -> tuple[int, float, int]:
        since = [left.get(use.resource, -1) for use in lanes.uses]
        return sum(time >= turn for time in since), lanes.fee, sum(since)

    limited = [place for place, step in enumerate(steps) if taken[place] != NO_LANES]
    for place in sorted(limited, key=lambda place: steps[place].turn):
        turn, by_lanes = steps[place]
        taken[place] = min(by_lanes, key=lambda lanes: rank(lanes, turn))
        end = steps[place + 1].turn
        left |= {use.resource: max(end, left.get(use.resource, 0)) for use in taken[place].uses}
    return [Step(step.turn, step.by_lanes[own]) for step, own in zip(steps, taken, strict=True)]
