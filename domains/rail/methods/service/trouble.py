"""Which trains a disruption upsets, and for how long."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from domains.rail.problem.entity import NEVER
from domains.rail.problem.facts import Breakdown, Pin
from domains.rail.problem.line import Track
from domains.rail.problem.service.course import Blocks, Passing
from domains.rail.problem.service.estimates import Estimates
from domains.rail.problem.service.rules import ServiceRules
from domains.rail.problem.service.workings import Service
from domains.rail.problem.trains import Call, Run, Train

BEFORE, AFTER = 45 * 60, 75 * 60
"""The service may change from so long before the first delay until so long after the last."""
LONG_STAND = 10 * 60
"""A train that breaks down for so long blocks its track as a closure does."""
REACH = 20 * 60
"""A train may be this much later than its vehicle makes it, and so meet a closure."""


class Detail(NamedTuple):
    """How much the flow has to choose from."""

    turning_places: int
    """On each side of a closure."""
    delays: Sequence[int]
    """In minutes, by which a part may leave later than it could."""
    empty_departures: int
    """How often each empty run is offered."""


COARSE = Detail(2, (0, 4, 10, 20, 40, 80), 5)
FINE = Detail(3, (0, 2, 4, 7, 11, 16, 24, 35, 50, 70, 100), 16)


class Trouble:
    """`base` is the service to start from."""

    def __init__(self, rules: ServiceRules, base: Service) -> None:
        self.rules, self.base, self.blocks = rules, base, _blocks(rules)
        self.alone = Estimates(rules, self.blocks)
        self.timings = self.alone.timings(base)
        self.lateness = defaultdict[str, int](int)
        """Of each train in the base service, with no other vehicle about."""
        for working, passings in self.timings.items():
            train = rules.train(base, working.train)
            late = _lateness(train, working.first, working.last, passings)
            self.lateness[working.train] = max(self.lateness[working.train], late)
        self._periods = dict(self._upset())
        begins = min((start for start, _ in self._periods.values()), default=NEVER)
        self.begins = max(rules.whole.now, begins - BEFORE)
        self.eases = max((end for _, end in self._periods.values()), default=0)
        self.ends = self.eases + AFTER
        self.near = {train.name for train in rules.whole.trains if self._is_near(train)}
        """The trains that may be changed."""

    @property
    def upset(self) -> list[Train]:
        return list(self._periods)

    def _upset(self) -> Iterator[tuple[Train, tuple[int, int]]]:
        """The trains that an incident, a pin or the base service strikes, with their periods."""
        whole = self.rules.whole
        pinned = {train.name for pin in self.rules.day.of(Pin) for train in pin.trains}
        lasts = (duty[-1] for duty in self.base.duties)
        left = {
            own.train
            for own in lasts
            if self.rules.is_left(self.rules.train(self.base, own.train), own.end)
        }
        for train in (*whole.trains, *self.base.empty_runs.values()):
            starts, ends = train.calls[0].end.planned, train.calls[-1].start.planned
            parts = [own[1:3] for own in self.base.by_train.get(train.name, ())]
            is_whole = parts == [(train.calls[0].number, train.calls[-1].number)]
            if train.name in left or train.failure:
                yield train, (max(starts, whole.now), max(ends, whole.now) + train.failure)
                continue
            if train.calls[-1].start.is_past and len(parts) < 2:
                continue
            is_disturbed = train in self.alone.disturbed
            if is_disturbed and is_whole and (arrival := self._arrival_if_late(train)):
                yield train, (starts, max(ends, arrival))
                continue
            is_struck = train.name in pinned or (is_disturbed and any(self.hindrances(train)))
            is_changed = (is_struck or train.like or not is_whole) and whole.now < ends + REACH
            is_vehicle_late = self.lateness[train.name] and starts < whole.now + BEFORE
            if is_changed or is_vehicle_late:
                yield train, (starts, ends)

    def _arrival_if_late(self, train: Train) -> int | None:
        """When a train gets as far as it can, if it is late even with its vehicle in time."""
        first, last = train.calls[0].number, train.calls[-1].number
        passings = self.alone.passings(train, first, 0)
        if not (late := _lateness(train, first, last, passings)):
            return None
        return passings[-1].arrival if late < NEVER else train.calls[-1].start.planned

    def _is_near(self, train: Train) -> bool:
        if train in self._periods:
            return True
        is_over = train.calls[-1].start.is_past or train.calls[-1].start.planned < self.begins
        is_late = bool(self.lateness[train.name]) and not train.calls[-1].start.is_past
        return (is_late or not is_over) and train.calls[0].end.planned <= self.ends

    def closures(self, track: Track) -> Sequence[tuple[int, int]]:
        return (*track.closures, *self.blocks.get(track, ()))

    def hindrances(self, train: Train) -> Iterator[int]:
        """The places, among a train's stays, of those that may meet a closure."""
        late, stays = min(self.lateness[train.name], REACH * 3) + REACH, train.stays()
        for place in self.alone.course(train).hindered:
            stay = stays[place]
            periods = (period for track in stay.allowed for period in self.closures(track))
            if any(a <= stay.end.planned + late and stay.start.planned < b for a, b in periods):
                yield place


def _lateness(train: Train, first: int, last: int, passings: Sequence[Passing]) -> int:
    """The most that is still to come. NEVER if the train does not get to its end."""
    if len(passings) <= last - first:
        return NEVER
    calls = train.calls[train.place_of(first) + 1 :]
    pairs = zip(calls, passings[1 : last - first + 1], strict=False)
    return max([0, *(own.arrival - c.start.planned for c, own in pairs if not c.start.is_past)])


def _blocks(rules: ServiceRules) -> Blocks:
    """When the trains that have broken down stand on their tracks."""
    blocks, alone = defaultdict(list), Estimates(rules)
    for fact in rules.day.of(Breakdown):
        train = rules.whole.named.get(fact.train.name)
        stay: Call | Run | None = train.own(fact.stay) if train else None
        if train and stay and stay.breakdown >= LONG_STAND and stay.start is not stay.end:
            passings = alone.passings(train, train.calls[0].number, 0)
            times = [time for own in passings for time in own[:2]]
            start, until = [*times[train.stays().index(stay) :], NEVER, NEVER][:2]
            if until < NEVER and (track := stay.taken or stay.track):
                blocks[track].append((start, until))
    return dict(blocks)
