"""What a live feed has news of, and which changes to the issued plan that news can explain."""

from collections import defaultdict
from collections.abc import Collection, Hashable, Iterator, Sequence
from itertools import product
from typing import NamedTuple

from domains.rail.problem.day.day import Day
from domains.rail.problem.journeys import Journeys, Visit
from domains.rail.problem.line import Track
from domains.rail.problem.service.workings import Working
from domains.rail.problem.timetable import Timetable
from domains.rail.problem.trains import Event, Run, Train

JITTER = 30
"""A live time that has moved by fewer seconds is no news."""

Plans = Sequence[tuple[Timetable, Journeys]]
"""The issued plan and a new one, each with the timetable as it works that."""


class _Claim(NamedTuple):
    """A train's time on a track, and after it the time for which that bars others."""

    name: str
    start: int
    end: int


def trains_with_news(timetable: Timetable, day: Day) -> set[str]:
    """The names of the trains that a feed reports anew, or that have not run as issued.

    Those that a cancellation leaves with another vehicle, or with none, are among them.
    """
    news = {train.name for train in timetable.withdrawn if train.is_issued}
    if timetable.service and day.service:
        news |= {own.train for own in {*timetable.service.workings} ^ {*day.service.workings}}
    for train in timetable.uncut.trains:
        is_reported = train.name in (day.reported or ()) and not train.calls[-1].start.is_past
        if is_reported or any(_has_strayed(event, day.now) for event in train.events()):
            news.add(train.name)
    return news


def _has_strayed(event: Event, now: int) -> bool:
    if event.issued is None:
        return event.is_past
    if event.is_past:
        return abs(event.happened - event.issued) >= JITTER
    return now - event.issued >= JITTER


def changed_without_news(plans: Plans, news: Collection[str]) -> set[str]:
    """The names of the trains that differ between two plans, though no news bears on them.

    News bears on its own train, and on each changed train that is tied to one that it bears on:
    by a vehicle, by a connection, or since the old way of one is in the new way of the other.
    """
    old, new = (_by_name(*plan) for plan in plans)
    changed = {name for name in {*old, *new} if not _is_alike(old.get(name), new.get(name))}
    changed.update(news)
    ties = defaultdict[Hashable, set[Hashable]](set)
    for one, other in (*_crossings(plans, changed), *_links(plans, changed)):
        ties[one].add(other)
        ties[other].add(one)
    reached, pending = set[Hashable](news), list[Hashable](news)
    while pending:
        further = ties[pending.pop()] - reached
        reached |= further
        pending += further
    return changed - reached


class _Running(NamedTuple):
    """All of one published train, or of an empty run, in a plan."""

    workings: Sequence[Working]
    choices: list[object]
    times: list[int]


def _by_name(timetable: Timetable, journeys: Journeys) -> dict[str, _Running]:
    """What is still to come. The past is the same in every plan."""
    workings = timetable.service.by_train if timetable.service else {}
    found = dict[str, _Running]()
    for train, visits in journeys.items():
        name = train.whole_name
        own = found.setdefault(name, _Running(workings.get(name, ()), [], []))
        for call, visit in zip(train.calls, visits, strict=False):
            if not call.end.is_past:
                is_held = call.is_pass and visit.departure > visit.arrival
                own.choices.append((call.key, visit.platform, visit.track, visit.skips, is_held))
                own.times.extend([visit.departure] if call.start.is_past else visit[:2])
    return found


def _is_alike(old: _Running | None, new: _Running | None) -> bool:
    if not (old and new and old[:2] == new[:2]):
        return False
    return all(abs(one - other) < JITTER for one, other in zip(old.times, new.times, strict=True))


def _crossings(plans: Plans, names: Collection[str]) -> Iterator[tuple[str, str]]:
    """The pairs of trains of which one's old way is in the other's new way."""
    old, new = (_claims(journeys, names) for _, journeys in plans)
    for track, claims in old.items():
        for one, other in product(claims, new.get(track, ())):
            if one.start < other.end + JITTER and other.start < one.end + JITTER:
                yield one.name, other.name


def _claims(journeys: Journeys, names: Collection[str]) -> dict[object, list[_Claim]]:
    found = defaultdict[object, list[_Claim]](list)
    for train, visits in journeys.items():
        for track, start, end in _stays(train, visits) if train.whole_name in names else ():
            found[track.key].append(_Claim(train.whole_name, start, end))
    return found


def _stays(train: Train, visits: Sequence[Visit]) -> Iterator[tuple[Track, int, int]]:
    times = [time for visit in visits for time in visit[:2]]
    tracks = [name for visit in visits for name in (visit.track, visit.platform)][1:]
    for stay, name, start, end in zip(train.stays(), tracks, times, times[1:], strict=False):
        if name and (stay.is_booked or not stay.end.is_past):
            track, headway = stay.tracks[name], stay.headway if isinstance(stay, Run) else None
            yield track, start, end + max(track.separation, track.opposite_separation, headway or 0)


def _links(plans: Plans, names: Collection[str]) -> Iterator[tuple[Hashable, Hashable]]:
    """Two trains that want one vehicle are tied, even if the train that brings it is unchanged."""
    for timetable, _ in plans:
        pairs = [(turn.first, turn.second) for turn in timetable.turn_rounds]
        pairs += ((link.feeder, link.onward) for link in timetable.connections)
        for first, second in pairs:
            if first.whole_name in names and second.whole_name in names:
                yield first.whole_name, second.whole_name
        for name, _, _, formation in timetable.service.workings if timetable.service else ():
            if name in names and (source := formation.feeder or formation.vehicle):
                yield name, ("vehicle", source)
                if formation.feeder and formation.feeder.train in names:
                    yield name, formation.feeder.train
