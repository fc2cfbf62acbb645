"""A SAPI model of which trains a plan changes, or comes near.

`auto` does not use it, since a plain radius chooses no worse. It is here to be compared with that.
Events are predicted from the timetable alone, since no graph is compiled before the scope is known.
"""

from collections.abc import Iterator, Mapping
from itertools import compress

import numpy as np

from domains.rail.model.graph import Plan
from domains.rail.model.timetable.instance import Timed, TimetableInstance
from domains.rail.problem.scope import Delay, deviating, disturbances, pressed_by
from domains.rail.problem.timetable import Timetable
from domains.rail.problem.traffic import Traffic
from domains.rail.problem.trains import Train
from domains.rail.sapi import SAMPLER
from recovery.arrays import Floats, Integers, Mask
from recovery.plugins import Study
from recovery.sapi.model import SapiModel
from recovery.sapi.scales import minutes
from recovery.solving.run import Run

FREE_ABOVE = 0.05
"""A train that is likelier to be affected is in the scope."""
FAR = 30 * 60
"""Any more time to spare counts as this much."""
LOOK_AHEAD = 2 * 3600
"""A train that starts so long after the last disturbed one has ended makes no event."""
APART = 2**32
"""More than any time. Its multiples keep the places, or the vehicles, apart in one array."""

STAY = np.dtype(
    [
        (name, np.int64)
        for name in ("train", "vehicle", "place", "track", "start", "end", "gap", "spare", "delay")
    ]
)


class Trains:
    """One event for each train that has not finished, and runs in the disturbed period."""

    def __init__(self, instance: TimetableInstance, run: Run) -> None:
        self._instance, timetable = instance, instance.timetable
        self.delays = disturbances(timetable)
        self._stays = _Stays(Traffic(timetable), self.delays)
        self.trains = self._stays.trains

    def predictors(self) -> dict[str, Floats]:
        return self._stays.predictors()

    def changed(self, plan: Plan | Timed) -> Mask:
        """The trains that do not run as published."""
        timetable, journeys = self._instance.timed(plan)
        changed = [*deviating(journeys), *(t for t in journeys if t.is_reworked)]
        return self._among([*changed, *timetable.cancelled])

    def affected(self, plan: Plan | Timed) -> Mask:
        timetable, journeys = self._instance.timed(plan)
        return self.changed(plan) | self._among([*pressed_by(Traffic(timetable), journeys)])

    def _among(self, trains: list[Train]) -> Mask:
        names = {train.whole_name for train in trains}
        return np.array([train.whole_name in names for train in self.trains], np.bool_)


def likely_affected(
    model: SapiModel, traffic: Traffic, delays: Mapping[Train, Delay]
) -> Iterator[Train]:
    """The trains that a model expects these delays to affect."""
    stays = _Stays(traffic, delays)
    probabilities = model.probabilities(stays.predictors())
    return compress(stays.trains, probabilities > FREE_ABOVE)


class _Stays:
    """What lies ahead of the trains that run while disturbed ones do, vehicle by vehicle."""

    def __init__(self, traffic: Traffic, delays: Mapping[Train, Delay]) -> None:
        timetable, numbers, rows = traffic.timetable, dict[object, int](), []
        self.trains = list[Train]()
        for vehicle, train in _running_with(timetable, delays):
            seconds, since = delays.get(train, Delay(-FAR))
            for stay in train.stays():
                if stay.end.is_past and timetable.leaving(train, stay).is_past:
                    continue
                spare = stay.end.planned - stay.start.planned - stay.least
                if stay is train.calls[0] and (turn := timetable.turn_before(train)):
                    spare = stay.end.planned - turn.first.calls[-1].start.planned - turn.min_time
                where, (start, end) = stay.where, traffic.span(stay)
                place = numbers.setdefault(where, len(numbers))
                track = numbers.setdefault(stay.track or where, len(numbers))
                delay = seconds if end >= since else -FAR
                owners = len(self.trains), vehicle
                rows.append((*owners, place, track, start, end, traffic.gaps[where], spare, delay))
            self.trains.append(train)
        self._rows = np.array(rows, STAY)

    def predictors(self) -> dict[str, Floats]:
        return self._knock_on() | self._timing()

    def _timing(self) -> dict[str, Floats]:
        """Where each train runs against the disturbed period, which ranks those that none meets."""
        rows, count = self._rows, len(self.trains)
        late = rows[rows["delay"] >= 0]
        begins, ends = late["end"].min(initial=APART), (late["end"] + late["delay"]).max(initial=0)
        first, last = np.full(count, APART), np.zeros(count, np.int64)
        np.minimum.at(first, rows["train"], rows["start"])
        np.maximum.at(last, rows["train"], rows["end"])
        return {
            "starts_into": minutes((first - begins).clip(0, 3 * LOOK_AHEAD)),
            "ends_into": minutes((last - begins).clip(-FAR, LOOK_AHEAD)),
            "starts_after": (first - ends).clip(0, 2 * LOOK_AHEAD) / 3600,
        }

    def _knock_on(self) -> dict[str, Floats]:
        """Each is the most over a train's stays, and negative where there is time to spare."""
        rows, delays = self._rows, self._handed_on()
        late, other = self._neighbours(delays)
        one, two = rows[late], rows[other]
        push = one["end"] + delays[late] + one["gap"] - two["start"]
        overlap = np.minimum(push, two["end"] + one["gap"] - one["start"])
        is_behind = (one["track"] == two["track"]) & (one["start"] <= two["start"])
        return {
            "vehicle_delay": self._most(rows["train"], delays),
            "overlap": self._most(two["train"], overlap),
            "push": self._most(two["train"][is_behind], push[is_behind]),
        }

    def _handed_on(self) -> Integers:
        """Each stay's delay: the longest earlier one of its vehicle, less the slack since then."""
        rows = self._rows
        slack = np.cumsum(rows["spare"].clip(0)) + APART * rows["vehicle"]
        return np.asarray(np.maximum.accumulate(rows["delay"] + slack) - slack)

    def _neighbours(self, delays: Integers) -> tuple[Integers, Integers]:
        """Pairs of stays at one place: one that is disturbed, and another vehicle's near it."""
        rows, late = self._rows, np.flatnonzero(delays >= 0)
        starts = APART * rows["place"] + rows["start"]
        ends = APART * rows["place"] + rows["end"] + delays
        order = np.argsort(starts)
        first, last = np.searchsorted(starts[order], [starts[late] - FAR, ends[late] + FAR])
        counts = last - first
        late = np.repeat(late, counts)
        other = order[np.arange(len(late)) - np.repeat(np.cumsum(counts) - last, counts)]
        is_other = rows["vehicle"][late] != rows["vehicle"][other]
        return late[is_other], other[is_other]

    def _most(self, trains: Integers, seconds: Integers) -> Floats:
        most = np.full(len(self.trains), -FAR)
        np.maximum.at(most, trains, seconds)
        return minutes(most)


def _running_with(
    timetable: Timetable, delays: Mapping[Train, Delay]
) -> Iterator[tuple[int, Train]]:
    """The trains that have not finished and run in the disturbed period, with their vehicles."""
    start = min((train.calls[0].start.planned for train in delays), default=APART)
    end = max((t.calls[-1].end.planned + own.seconds for t, own in delays.items()), default=0)
    for number, vehicle in enumerate(timetable.vehicles):
        for train in vehicle:
            last = timetable.leaving(train, train.calls[-1])
            is_near = start - FAR < last.planned and train.calls[0].start.planned < end + LOOK_AHEAD
            if is_near and not last.is_past:
                yield number, train


TRAINS = Study(
    name="trains",
    formats=("timetable",),
    events=Trains,
    predictors={
        "vehicle_delay": "The delay that its vehicle hands on to it, or the time to spare.",
        "overlap": "How far a late train's delay reaches into its time at some place.",
        "push": "How much a late train that stayed ahead on its track would hold it up.",
        "starts_into": "How long after the first delay it starts.",
        "ends_into": "How long after the first delay it ends.",
        "starts_after": "The hours by which it starts after the last disturbed train has ended.",
    },
    sampler=SAMPLER,
)
