"""An empty run: a vehicle follows a stretch of a published train, with no stops and no times."""

from itertools import accumulate
from typing import Any

from domains.rail.problem.entity import NEVER
from domains.rail.problem.line import Line, Track
from domains.rail.problem.trains import Call, Event, Run, Train, Trip


def empty_run(line: Line, like: Train, first: int, last: int, leaves: int, name: str = "") -> Train:
    """An empty run along a stretch of the published train `like`.

    It counts as planned to leave at `leaves`, but may leave any time sooner.
    """
    way = like.between(first, last)
    times = accumulate((run.least for run in way.runs), initial=leaves)
    calls = [
        _call(line, call, time, is_first=call is way.calls[0], is_last=call is way.calls[-1])
        for call, time in zip(way.calls, times, strict=True)
    ]
    runs = [_run(line, run, *calls[n : n + 2]) for n, run in enumerate(way.runs)]
    return Train(
        name=name,
        priority=0,
        cancel_cost=None,
        calls=tuple(calls),
        runs=tuple(runs),
        trip=Trip(),
        like=like.name,
    )


def running_time(train: Train, first: int, last: int) -> int:
    """A train's least running time between the calls with these numbers."""
    return sum(run.least for run in train.runs[train.place_of(first) : train.place_of(last)])


def _call(line: Line, like: Call, time: int, *, is_first: bool, is_last: bool) -> Call:
    place, start = line.places[like.place.name], Event(time, max_early=time)
    is_instant = is_first or is_last or place.is_junction
    return Call(
        start=start,
        end=start if is_instant else Event(time, max_early=time),
        **_tracks(like, dict(place.platforms)),
        most=0 if is_instant else NEVER,
        place=place,
        is_pass=not (is_first or is_last),
        has_arrival=not is_first,
        has_departure=not is_last,
        braking=0,
        acceleration=0,
        number=like.number,
    )


def _run(line: Line, like: Run, origin: Call, call: Call) -> Run:
    section = line.sections[frozenset((origin.place.name, call.place.name))]
    return Run(
        start=origin.end,
        end=call.start,
        **_tracks(like, dict(section.tracks)),
        least=like.least,
        most=NEVER if section.max_wait is None else like.least + section.max_wait,
        section=section,
        headway=like.headway,
    )


def _tracks(like: Call | Run, tracks: dict[str, Track]) -> dict[str, Any]:
    """The fields for the same tracks, on a line that incidents may have struck."""
    return {
        "track": like.track and tracks[like.track.name],
        "allowed": tuple(tracks[track.name] for track in like.allowed),
        "direction": like.direction,
    }
