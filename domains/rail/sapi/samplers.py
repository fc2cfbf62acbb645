"""Other incidents for a railway, to learn from."""

from collections import Counter
from dataclasses import replace
from random import Random
from typing import NamedTuple

from domains.rail.model.benchmarks.instance import OperationsInstance, TrainHold
from domains.rail.model.instance import RailInstance
from domains.rail.model.timetable.instance import TimetableInstance
from domains.rail.problem.trains import Train
from recovery.plugins import Instance
from recovery.text.clock import format_clock, format_duration
from recovery.text.errors import InputError

MOST_INCIDENTS = 4
MINUTES = (10, 30)
"""The length of an incident. With `MOST_INCIDENTS`, the range of the thesis's experiments."""
FIRST_PART = 0.6
"""The share of the departures in which incidents start, so that delays can spread."""
WINDOW_SECONDS = 5400
CLOSURE_SHARE = 0.25


class Departure(NamedTuple):
    time: int
    train: Train
    call: int


def with_other_incidents(instance: RailInstance, rng: Random) -> Instance:
    """A copy of an instance with random incidents in place of its own."""
    count = rng.randint(1, MOST_INCIDENTS)
    if isinstance(instance, TimetableInstance):
        return _disrupted(instance, rng, count)
    assert isinstance(instance, OperationsInstance), "SAPI has no study of the other formats."
    trains = range(len(instance.graph.trains))
    delays = {
        train: TrainHold(rng.random() * FIRST_PART, 60 * rng.randint(*MINUTES))
        for train in rng.sample(trains, min(count, len(trains)))
    }
    return instance.delayed(delays)


def _disrupted(instance: TimetableInstance, rng: Random, count: int) -> Instance:
    """The timetable with new incidents in place of its own. All before them runs as planned."""
    departures = [
        each for train in instance.timetable.published.trains for each in _departures(train)
    ]
    if not departures:
        raise InputError(instance.name, "no train departs, so none can be late. Name another.")
    departures.sort(key=lambda departure: departure.time)
    now = departures[int(rng.random() * FIRST_PART * len(departures))].time
    soon = [departure for departure in departures if 0 <= departure.time - now < WINDOW_SECONDS]
    struck = rng.sample(soon, min(count, len(soon)))
    flags = {"now": [format_clock(now)]}
    for flag, text in (_incident(each, rng) for each in struck):
        flags.setdefault(flag, []).append(text)
    undisturbed = replace(instance.situation.without(lambda notice: notice.kind != "pin"), now=None)
    return instance.under(undisturbed).amended(flags)


def _departures(train: Train) -> list[Departure]:
    visits = Counter(call.place for call in train.calls)
    return [
        Departure(call.end.planned, train, number)
        for number, call in enumerate(train.calls[:-1])
        if not call.is_pass and not call.place.is_junction and visits[call.place] == 1
    ]


def _incident(departure: Departure, rng: Random) -> tuple[str, str]:
    """A flag and its text."""
    (time, train, number), seconds = departure, 60 * rng.randint(*MINUTES)
    station, following = (call.place.name for call in train.calls[number : number + 2])
    if rng.random() < CLOSURE_SHARE and (track := train.runs[number].track):
        period = f"{format_clock(time)}-{format_clock(time + seconds)}"
        return "close", f"{station}..{following},{period},tracks={track.name}"
    return "delay", f"{train.name}@{station}={format_duration(seconds)}"
