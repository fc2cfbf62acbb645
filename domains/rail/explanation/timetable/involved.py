"""The trains that an explanation needs. On a long day, most are far from any change."""

from collections.abc import Iterator, Sequence

from domains.rail.problem.journeys import Journeys, Visit, as_planned, is_kept, lags
from domains.rail.problem.timetable import Timetable
from domains.rail.problem.trains import Train


def involved(timetable: Timetable, journeys: Journeys) -> Journeys:
    """The changed trains, those that are about at the same time, and those tied to either."""
    changed = [train for train, visits in journeys.items() if _is_changed(train, visits)]
    visits = (visit for train in changed for visit in (*journeys[train], *as_planned(train)))
    times = [time for visit in visits for time in (visit.arrival, visit.departure)]
    names = {train.name for train in changed}
    if times:
        first, last = min(times) - max(_gaps(timetable)), max(times)
        names.update(_about(timetable, journeys, first, last))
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


def _about(timetable: Timetable, journeys: Journeys, first: int, last: int) -> Iterator[str]:
    """The trains that run in a period, or whose vehicles then wait for their next train."""
    running = {train.name: visits for train, visits in journeys.items() if visits}
    for name, visits in running.items():
        turn = timetable.turn_after(timetable.named[name])
        onward = running.get(turn.second.name) if turn else None
        if visits[0].arrival <= last and (onward[0] if onward else visits[-1]).departure >= first:
            yield name
