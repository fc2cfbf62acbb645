"""Stretches of a published train as trains of their own: its parts, and empty runs like it.

An empty run has the tracks, platforms, `min_run`s, headway and types of the train that it follows,
but none of its incidents or detours. It may stand at any station, without braking or acceleration.
It continues the issued run that has its name, `like` and first call.
"""

from collections.abc import Container
from dataclasses import replace
from itertools import pairwise

from checkers.timetable.instance.line import Station
from checkers.timetable.instance.trains import Call, Event, Train, Way
from checkers.timetable.plan_file import WrittenCall

_ANY_TIME_S = 10**9


def stretch(way: Way, calls: list[WrittenCall], passing: Container[str] = ()) -> Way:
    """The stretch from stop to stop that has these calls. Of several, the nearest in time.

    `passing` has "start" or "end", if that may be at a station of the planned way with no stop.
    """

    def may(side: str, call: Call) -> bool:
        is_station = isinstance(call.place, Station) and call.number >= 0
        return not call.passes or (side in passing and is_station)

    stations, own = [call.station for call in calls], [call.place.name for _, call in way]
    firsts = range(len(way) - len(calls) + 1) if len(calls) > 1 else ()
    found = (way[at : at + len(calls)] for at in firsts if own[at : at + len(calls)] == stations)
    fitting = (part for part in found if may("start", part[0][1]) and may("end", part[-1][1]))
    leaves = (calls[0].departure or 0) if calls else 0
    return min(fitting, key=lambda part: abs(_planned_departure(part[0][1]) - leaves), default=[])


def _planned_departure(call: Call) -> int:
    return (call.departure or call.entry).planned


def part_of(train: Train, first: int, last: int, name: str) -> Train:
    """The train between the calls with these numbers. It shares its events and runs with it."""
    first, last = first - train.calls[0].number, last - train.calls[0].number
    if last - first + 1 == len(train.calls) and name == train.name:
        return train
    start, end = train.calls[first], train.calls[last]
    copies = {}
    if first:
        cut = replace(start, passes=False, arrival=None, run=None, breakdown=None, original=start)
        copies[start] = cut
    if end is not train.calls[-1]:
        copies[end] = replace(end, passes=False, departure=None, original=end)
    calls = [copies.get(call, call) for call in train.calls[first : last + 1]]
    detours = {
        number: detour._replace(
            first=detour.first - first,
            last=detour.last - first,
            legs=[(run, copies.get(call, call)) for run, call in detour.legs],
        )
        for number, detour in train.detours.items()
        if first <= detour.first and detour.last <= last
    }
    is_observed = any(event.observed is not None for c in calls for _, event in c.events())
    return replace(
        train, name=name, calls=calls, detours=detours, is_observed=is_observed, part_of=train
    )


def empty_run(name: str, like: Train, first: int, last: int, leaves: int) -> Train:
    """An empty run, planned to leave at that time and to take each `min_run`."""
    calls = [
        replace(
            call,
            passes=call.number not in (first, last),
            arrival=None,
            departure=None,
            run=None,
            min_dwell=1,
            max_dwell=None if isinstance(call.place, Station) else 0,
            braking=0,
            acceleration=0,
        )
        for call in like.calls[first : last + 1]
    ]
    time = leaves
    for before, call in pairwise(calls):
        run = like.calls[call.number].run
        assert run
        before.departure = Event(time, max_early=_ANY_TIME_S)
        time += run.min_run
        call.arrival = Event(time, max_early=_ANY_TIME_S)
        most = None if run.section.max_wait is None else run.min_run + run.section.max_wait
        call.run = replace(run, max_run=most, start=before.departure, end=call.arrival)
    return Train(name, calls, 0, like.headway, None, {}, {}, like=like.name)


def continue_empty_run(run: Train, issued: Train) -> None:
    """Gives an empty run the issued times and the past of the one that it continues."""
    for call, before in zip(run.calls, issued.calls, strict=False):
        call.issued_platform, call.is_doubled = before.issued_platform, before.is_doubled
        call.assigned, call.allowed_platforms = before.assigned, before.allowed_platforms
        if call.run and before.run:
            call.run.issued_track = before.run.issued_track
            call.run.is_doubled = before.run.is_doubled
        for key, event in call.events():
            if known := getattr(before, key):
                event.issued, event.happened_at = known.issued, known.happened_at
                event.is_overdue = known.is_overdue
