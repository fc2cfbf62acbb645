"""The sets of stops that a course may skip, each as a detour at its exact price.

A course's two cheapest skipped stops cost 35 and 15 times their value, and the others once. That
is more than any usual delay, so only a course that meets an extended dwell is given the choice.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from checkers.elizabeth import Incident
from domains.rail.formats.elizabeth.courses import Courses
from domains.rail.problem.trains import Call, Detour, Train
from recovery.text.clock import DAY

FACTORS = (35, 15)
SKIPPING_SHARE = 0.6
LATEST_MEETING = 1800
"""A course that is planned to stop so long before an extended dwell begins may still meet it."""


def with_skips(incident: Incident, courses: Courses, train: Train) -> Train:
    """The train with a detour for each set of stops that it may skip."""
    detours = list[Detour]()
    for skipped, cost in dict(_choices(incident, train)).items():
        stops = [not (call.is_pass or place in skipped) for place, call in enumerate(train.calls)]
        other, first, last = courses.stopping(train, stops), min(skipped) - 1, max(skipped) + 1
        calls = tuple(replace(call) for call in other.calls[first + 1 : last])
        runs = tuple(replace(run) for run in other.runs[first:last])
        detours.append(Detour(len(detours) + 1, first, last, calls, runs, cost))
    return replace(train, detours=tuple(detours)) if detours else train


def early_skipping(trains: Sequence[Train]) -> list[Train]:
    """The trains, with the first of a queue skipping stops unless that is very dear."""
    cheapest = {t: min(t.detours, key=lambda detour: detour.cost) for t in trains if t.detours}
    queue = sorted(cheapest, key=lambda train: train.detours[0].calls[0].start.planned)
    dear = sorted(detour.cost for detour in cheapest.values())[len(queue) * 3 // 4]
    first = {t for t in queue[: round(SKIPPING_SHARE * len(queue))] if cheapest[t].cost <= dear}
    return [train.taking([cheapest[train].number] if train in first else []) for train in trains]


def _choices(incident: Incident, train: Train) -> Iterator[tuple[frozenset[int], float]]:
    """Sets of stops to skip, with their prices: the slow stops, and ever more cheap ones."""
    open_ = {
        place: call
        for place, call in enumerate(train.calls[1:-1], 1)
        if not (call.is_pass or call.start.is_past)
        and (train.name, call.place.name) not in incident.train_dwells
    }
    slow = {place for place, call in open_.items() if _is_slow(incident, call)}
    if not (slow and train.priority):
        return
    course = incident.line.courses[train.name]
    values = {place: _value(incident, train.name, call) for place, call in enumerate(train.calls)}
    lost = [
        values[place]
        for place, call in enumerate(train.calls)
        if call.is_pass and course.calls[call.number].stops
    ]
    others = sorted((p for p in open_ if values[p] and p not in slow), key=values.__getitem__)
    for count in _counts(others, values):
        skipped = frozenset([*slow, *others[:count]])
        yield skipped, _price([*lost, *(values[place] for place in skipped)]) - _price(lost)


def _counts(by_value: list[int], values: Mapping[int, int]) -> list[int]:
    ends = {values[place]: count for count, place in enumerate(by_value, 1)}
    return sorted({*range(len(FACTORS) + 1), *ends.values()})


def _is_slow(incident: Incident, call: Call) -> bool:
    return any(
        band.start - LATEST_MEETING <= call.start.planned < band.end > incident.now
        for band in incident.slow_stops.get(call.place.name, ())
    )


def _value(incident: Incident, name: str, call: Call) -> int:
    key, time = (call.place.name, incident.line.courses[name].direction), call.start.planned
    bands = incident.line.station_values.get(key, ())
    return sum(band.value for band in bands if band.start <= time % DAY < band.end)


def _price(values: list[int]) -> int:
    least = sorted(filter(None, values))
    return sum(values) + sum((f - 1) * value for f, value in zip(FACTORS, least, strict=False))
