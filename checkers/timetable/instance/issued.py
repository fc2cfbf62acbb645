"""Writes the issued plan on the trains, and finds the cancellations that it has settled."""

from collections.abc import Collection, Iterator

from checkers.timetable.instance.links import Links
from checkers.timetable.instance.trains import Call, Train, Way
from checkers.timetable.plan_file import WrittenCall, WrittenTrain


def add_issued(trains: dict[str, Train], plan: list[WrittenTrain]) -> None:
    """A train that was added or given other calls since then counts as issued as it is planned."""
    listed = {written.name for written in plan}
    for added in (own for own in trains.values() if own.is_added and own.name not in listed):
        _issue_as_planned(added)
    for name, calls, numbers in plan:
        if calls and (train := trains.get(name)):
            if not (way := _part(train.way(set(numbers)), calls)):
                _issue_as_planned(train)
                continue
            train.issued_detours = numbers
            train.issued_ends = way[0][1].number, way[-1][1].number
            for (run, call), written in zip(way, calls, strict=True):
                call.issued_platform = written.platform
                if run and written.track is not None:
                    run.issued_track = written.track
                for key, event in call.events():
                    event.issued = getattr(written, key)


def _issue_as_planned(train: Train) -> None:
    train.issued_ends = 0, len(train.calls) - 1
    for call in train.calls:
        for _, event in call.events():
            event.issued = event.planned


def _part(way: Way, calls: list[WrittenCall]) -> Way:
    """The stretch from stop to stop that has these calls. Of several, the nearest in time."""
    stations, leaves = [call.station for call in calls], calls[0].departure or 0
    parts = (way[first : first + len(calls)] for first in range(len(way) - len(calls) + 1))
    fitting = (
        part
        for part in parts
        if [call.place.name for _, call in part] == stations
        and not (part[0][1].passes or part[-1][1].passes)
    )
    return min(fitting, key=lambda part: abs(_planned_departure(part[0][1]) - leaves), default=[])


def _planned_departure(call: Call) -> int:
    return (call.departure or call.entry).planned


def settle(trains: Collection[Train], links: Links, now: int, notice: int) -> None:
    """A cancellation is settled once the train's time has come, or its vehicle is put away."""
    cancelled = {train for train in trains if not (train.issued_ends or train.is_observed)}
    forms = {turn.first: turn.second for turn in links.turn_rounds}
    due = [train for train in cancelled if train.calls[0].entry.planned < now + notice]
    for first in (*due, *_put_away(links, now)):
        train: Train | None = first
        while train and train in cancelled and not train.is_settled:
            train.is_settled, train.cancel_cost = True, train.cancel_cost or 0
            train = forms.get(train)


def _put_away(links: Links, now: int) -> Iterator[Train]:
    for turn in links.turn_rounds:
        arrival = turn.first.calls[-1].entry.issued
        if arrival is not None and arrival < now and not turn.shunted:
            yield turn.second
