"""The trains that an explanation needs. On a long day, most are far from any change."""

from collections.abc import Container, Iterator, Sequence

from domains.rail.problem.entity import NEVER
from domains.rail.problem.journeys import Journeys, Visit, as_planned, is_kept, lags
from domains.rail.problem.timetable import Timetable
from domains.rail.problem.trains import Train


def involved(timetable: Timetable, journeys: Journeys, closed: Container[str] = ()) -> Journeys:
    """The changed trains, those that come near them, and those tied to either.

    The changes of the trains named as `closed` do not count, once these have ended.
    """
    changed = [
        train
        for train, visits in journeys.items()
        if not (train.name in closed and visits and train.calls[-1].end.is_past)
        and _is_changed(train, visits)
    ]
    names = {train.name for train in changed}
    names.update(_near(timetable, journeys, changed) if changed else ())
    links = timetable.connections
    pairs = [(turn.first.name, turn.second.name) for turn in timetable.turn_rounds]
    for link, lag in zip(links, lags(links, journeys), strict=True):
        pairs.append((link.feeder.name, link.onward.name))
        if not is_kept(link, lag):
            names.update(pairs[-1])
    names |= {name for pair in pairs if not names.isdisjoint(pair) for name in pair}
    return {train: visits for train, visits in journeys.items() if train.name in names}


def _is_changed(train: Train, visits: Sequence[Visit]) -> bool:
    skips = any(call.is_skipped for call in train.calls)
    return skips or bool(train.taken or train.like) or visits != as_planned(train)


def _gaps(timetable: Timetable) -> Iterator[int]:
    """How long a train that has gone may still hold up another."""
    yield 1
    for place in timetable.line.places.values():
        yield from (max(t.separation, t.opposite_separation) for t in place.platforms.values())
    for section in timetable.line.sections.values():
        yield from (max(t.separation, t.opposite_separation) for t in section.tracks.values())
    yield from {run.headway or 0 for train in timetable.trains for run in train.runs}


def _spans(train: Train, visits: Sequence[Visit], until: int = 0) -> Iterator[tuple[str, int, int]]:
    """For each of a train's places: when it is there, or on a section next to it.

    Its vehicle stays at the last one `until` its next train leaves.
    """
    starts = [visits[0].arrival, *(visit.departure for visit in visits[:-1])]
    ends = [*(visit.arrival for visit in visits[1:]), max(visits[-1].departure, until)]
    return zip([call.place.name for call in train.calls], starts, ends, strict=True)


def _near(timetable: Timetable, journeys: Journeys, changed: Sequence[Train]) -> Iterator[str]:
    """The trains that are at a place while a changed train is there, or was to be."""
    leaving = {train.name: visits[0].departure for train, visits in journeys.items() if visits}

    def until(train: Train) -> int:
        turn = timetable.turn_after(train)
        return NEVER if train.is_left else leaving.get(turn.second.name, 0) if turn else 0

    gap, busy = max(_gaps(timetable)), dict[str, tuple[int, int]]()
    for train in changed:
        for visits in filter(None, (journeys[train], as_planned(train))):
            for place, start, end in _spans(train, visits, until(train)):
                since, till = busy.get(place, (NEVER, 0))
                busy[place] = min(since, start - gap), max(till, end + gap)
    first, last = min(own[0] for own in busy.values()), max(own[1] for own in busy.values())
    for train, visits in journeys.items():
        if (
            visits
            and visits[0].arrival <= last
            and max(visits[-1].departure, until(train)) >= first
        ):
            spans = (own for own in _spans(train, visits, until(train)) if own[0] in busy)
            if any(start <= busy[at][1] and busy[at][0] <= end for at, start, end in spans):
                yield train.name
