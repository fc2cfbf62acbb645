"""Writes the issued plan on the trains, and finds the cancellations that it has settled."""

from collections.abc import Collection, Iterator

from checkers.timetable.instance.links import Links
from checkers.timetable.instance.parts import stretch
from checkers.timetable.instance.trains import Train, Way
from checkers.timetable.plan_file import WrittenCall, WrittenTrain


def add_issued(trains: dict[str, Train], plan: list[WrittenTrain]) -> None:
    """A train that was added or given other calls since then counts as issued as it is planned."""
    listed = {written.name for written in plan}
    for added in (own for own in trains.values() if own.is_added and own.name not in listed):
        issue_as_planned(added)
        added.issued_ends = 0, len(added.calls) - 1
    for written in plan:
        if written.calls and (train := trains.get(written.name)):
            if way := stretch(train.way(set(written.detours)), written.calls):
                issue(way, written.calls)
                train.issued_detours = written.detours
                train.issued_ends = way[0][1].number, way[-1][1].number
            else:
                issue_as_planned(train)
                train.issued_ends = 0, len(train.calls) - 1


def issue(way: Way, calls: list[WrittenCall]) -> None:
    for (run, call), written in zip(way, calls, strict=True):
        call.issued_platform = written.platform
        if run and written.track is not None:
            run.issued_track = written.track
        for key, event in call.events():
            event.issued = getattr(written, key)


def issue_as_planned(train: Train) -> None:
    for call in train.calls:
        for _, event in call.events():
            event.issued = event.planned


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
