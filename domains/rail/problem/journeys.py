"""A plan for a timetable: each train's visits."""

from collections.abc import Mapping, Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

from domains.rail.problem.line import Track
from domains.rail.problem.links import Connection
from domains.rail.problem.remembering import remembered
from domains.rail.problem.trains import Train


class Visit(NamedTuple):
    """A call as a plan makes it."""

    arrival: int
    departure: int
    platform: str | None
    track: str | None
    """The track from the previous call."""
    skips: bool = False
    """Whether the plan has the train skip a planned stop."""


Journeys = Mapping[Train, Sequence[Visit]]
"""Each train's visits. A cancelled train has none, and one on a detour is `Train.taking` it."""


class ListedTrain(NamedTuple):
    """A train, a later part or an empty run as a plan lists it, right or not."""

    name: str
    visits: Sequence[tuple[str, Visit]]
    """Each visit with the name of its place. A cancelled train has none."""
    part_of: str | None
    like: str | None
    formed_by: str | None
    vehicle: str | None
    shunted: bool


def as_planned(train: Train) -> list[Visit]:
    """A train's visits as published."""
    return [*remembered(train, "planned visits", None, lambda: _planned_visits(train))]


def _planned_visits(train: Train) -> list[Visit]:
    tracks = [None, *(_name(run.track) for run in train.runs)]
    return [
        Visit(call.start.planned, call.end.planned, _name(call.track), track)
        for call, track in zip(train.calls, tracks, strict=True)
    ]


def as_it_went(train: Train) -> list[Visit]:
    """The visits of a train that has made all its calls, and took no detour."""
    return [*remembered(train, "past visits", None, lambda: _past_visits(train))]


def _past_visits(train: Train) -> list[Visit]:
    tracks = [None, *(_name(run.taken) for run in train.runs)]
    return [
        Visit(call.start.happened, call.end.happened, _name(call.taken), track, skips)
        for call, track in zip(train.calls, tracks, strict=True)
        for skips in [call.is_skip_issued and not (call.is_pass or call.start is call.end)]
    ]


def as_forecast(train: Train) -> list[Visit]:
    """A train's visits at its reported delays. Passes share out those of the stops beside them."""
    visits, events = as_planned(train), [e for call in train.calls for e in (call.start, call.end)]
    times = [e.happened if e.is_past else e.planned + e.delay for e in events]
    known = [n for n, e in enumerate(events) if e.is_past or not train.calls[n // 2].is_pass]
    for first, last in pairwise(known):
        span = max(1, events[last].planned - events[first].planned)
        for n in range(first + 1, last):
            gone = events[n].planned - events[first].planned
            times[n] = times[first] + (times[last] - times[first]) * gone // span
    times = list(accumulate(times, max))
    return [
        visit._replace(arrival=times[2 * n], departure=times[2 * n + 1])
        for n, visit in enumerate(visits)
    ]


def carried_over(train: Train, other: Train, visits: Sequence[Visit]) -> list[Visit]:
    """The visits of one copy of a train, for another copy that is cut short elsewhere."""
    made = {call.key: visit for call, visit in zip(other.calls, visits, strict=True)}
    carried, time = list[Visit](), 0
    for call, planned in zip(train.calls, as_planned(train), strict=True):
        visit = made.get(call.key, planned)
        arrival = max(time, visit.arrival if call.has_arrival else visit.departure)
        time = max(arrival, visit.departure) if call.has_departure else arrival
        track = planned.track and (visit.track or planned.track)
        skips = visit.skips and call.has_arrival and call.has_departure
        carried.append(Visit(arrival, time, visit.platform, track, skips))
    return carried


def lags(connections: Sequence[Connection], journeys: Journeys) -> list[int | None]:
    """The time from each link's earlier event to its later. None if either is not made."""
    times = {}
    for train, visits in journeys.items() if connections else ():
        for call, visit in zip(train.calls, visits, strict=False):
            times[call.start], times[call.end] = visit.arrival, visit.departure
    pairs = ((link.earlier, link.later) for link in connections)
    return [times[b] - times[a] if a in times and b in times else None for a, b in pairs]


def is_kept(connection: Connection, lag: int | None) -> bool:
    """Whether a connection holds at a lag that `lags` gives."""
    return lag is not None and connection.least <= lag <= connection.most


def _name(track: Track | None) -> str | None:
    return track.name if track else None
