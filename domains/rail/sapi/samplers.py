"""Other incidents for a railway, to learn from."""

from collections import Counter
from copy import deepcopy
from random import Random
from typing import Any, NamedTuple

from domains.rail.formats.displib import DisplibInstance
from domains.rail.model.timetable.instance import TimetableInstance
from domains.rail.problem.trains import Train
from recovery.plugins import Instance
from recovery.text.clock import format_clock, format_duration
from recovery.text.errors import InputError

MOST_INCIDENTS = 4
MINUTES = (10, 30)
"""With the above, the range of the thesis's experiments."""
FIRST_PART = 0.6
"""Of the departures: where the trouble starts, so that it has time to spread."""
WINDOW_SECONDS = 5400
CLOSURE_SHARE = 0.25


class Departure(NamedTuple):
    time: int
    train: Train
    call: int


def with_other_incidents(instance: TimetableInstance | DisplibInstance, rng: Random) -> Instance:
    data, count = deepcopy(instance.data), rng.randint(1, MOST_INCIDENTS)
    if isinstance(instance, TimetableInstance):
        data |= _timetable_incidents(instance, rng, count)
    else:
        for operations in rng.sample(data["trains"], min(count, len(data["trains"]))):
            _hold(operations, rng)
    return instance.domain.read(data)


def _timetable_incidents(instance: TimetableInstance, rng: Random, count: int) -> dict[str, Any]:
    """They replace the timetable's own, and all that is before them runs as planned."""
    departures = [each for train in instance.timetable.trains for each in _departures(train)]
    if not departures:
        raise InputError(instance.name, "no train departs, so none can be late. Name another.")
    departures.sort(key=lambda departure: departure.time)
    now = departures[int(rng.random() * FIRST_PART * len(departures))].time
    soon = [departure for departure in departures if 0 <= departure.time - now < WINDOW_SECONDS]
    struck = rng.sample(soon, min(count, len(soon)))
    return {"now": format_clock(now), "incidents": [_incident(each, rng) for each in struck]}


def _departures(train: Train) -> list[Departure]:
    visits = Counter(call.place for call in train.calls)
    return [
        Departure(call.end.planned, train, number)
        for number, call in enumerate(train.calls[:-1])
        if not call.is_pass and not call.place.is_junction and visits[call.place] == 1
    ]


def _incident(departure: Departure, rng: Random) -> dict[str, Any]:
    (time, train, number), seconds = departure, 60 * rng.randint(*MINUTES)
    station, following = (call.place.name for call in train.calls[number : number + 2])
    if rng.random() < CLOSURE_SHARE and (track := train.runs[number].track):
        place = {"between": [station, following], "tracks": [track.name]}
        period = {"from": format_clock(time), "until": format_clock(time + seconds)}
        return {"type": "closed_track", **place, **period}
    delay = format_duration(seconds)
    return {"type": "late", "train": train.name, "station": station, "delay": delay}


def _hold(operations: list[dict[str, Any]], rng: Random) -> None:
    """DISPLIB has no incidents, but a train can be kept from going on."""
    held = int(rng.random() * FIRST_PART * len(operations))
    due = max(operation.get("start_lb", 0) for operation in operations[: held + 1])
    released = due + 60 * rng.randint(*MINUTES)
    for operation in operations[held:]:
        if "start_ub" not in operation:
            operation["start_lb"] = max(operation.get("start_lb", 0), released)
