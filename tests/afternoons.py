"""A generated afternoon of a railway from GTFS, and the TripUpdates that its operator would send.

The trains gain and lose time, one stands for long at a stop, and one is cancelled. They keep their
published tracks and order, their least times and their distance, and obey no plan of ours.
The feed has the manner of Caltrain's: absolute times for every stop ahead, from an hour before a
trip starts, which jitter by seconds. It drops a stop soon after the train has left.
"""

import random
from collections.abc import Iterator
from typing import NamedTuple

from google.transit import gtfs_realtime_pb2 as rt

from domains.rail.formats.realtime.messages import origin_of
from domains.rail.problem.line import Track
from domains.rail.problem.timetable import Timetable
from domains.rail.problem.trains import Call, Event, Run, Train

LISTED_AHEAD, CANCELLED_AHEAD, LINGERING = 3600, 1500, 20
"""The seconds before its start that a trip is listed or cancelled, and that a stop stays listed."""
JITTER, LONG_DELAY = 6, 15 * 60
USUAL_EXTRA_DWELL, CROWDED_SHARE, CROWDED_DWELL = 6, 0.04, (45, 150)
STALLED_SHARE = 0.1
"""Of the snapshots: those in which only the header's timestamp is new."""


class Snapshot(NamedTuple):
    now: int
    """In the timetable's seconds."""
    content: bytes
    """A full dataset, as protobuf."""
    expected: dict[str, dict[Event, int] | None]
    """The times that it gives for each train, by name. A cancelled train has None."""


class Afternoon:
    """`timetable` is a published one, as in `recovery.read(path).timetable.published`."""

    def __init__(self, timetable: Timetable, start: int, end: int, seed: int = 0) -> None:
        self._timetable, self._start, self._end, self._seed = timetable, start, end, seed
        self._origin = origin_of(timetable, "the afternoon")
        rng = random.Random(seed)
        starting = sorted(
            (t for t in timetable.trains if start <= _start_of(t) < end), key=_start_of
        )
        if not starting:
            raise ValueError("No train starts in this period.")
        half = len(starting) // 2
        self.delayed = rng.choice(starting[half // 2 : half] or starting)
        self.cancelled = rng.choice(starting[half : half + half // 2 + 1]) if half else None
        self._long_stop = rng.choice(_stops(self.delayed)[:-1])
        self.times: dict[Event, int] = {}
        """When each event really happens."""
        self._run_trains(rng)

    def snapshots(self, every: int = 30) -> Iterator[Snapshot]:
        rng, reported, expected = random.Random(self._seed), 0, {}
        for now in range(self._start, self._end, every):
            if now == self._start or rng.random() >= STALLED_SHARE:
                listed = (train for train in self._timetable.trains if self._is_listed(train, now))
                reported, expected = now, {t.name: self._expected(t, now, rng) for t in listed}
            yield Snapshot(now, self._message(now, reported, expected), expected)

    def _run_trains(self, rng: random.Random) -> None:
        """In the published order, in which each event follows all that it waits for."""
        trains = [train for train in self._timetable.trains if train is not self.cancelled]
        stays = [(train, stay) for train in trains for stay in train.stays()]
        last_on, ahead = dict[Track, tuple[Train, Call | Run]](), {}
        waits: dict[Event, list[tuple[Event, int]]] = {e: [] for t in trains for e in t.events()}
        for train, stay in sorted(stays, key=lambda pair: pair[1].start.planned):
            if stay.end is not stay.start:
                waits[stay.end].append((stay.start, self._duration(stay, rng)))
            if stay.track:
                ahead[stay], last_on[stay.track] = last_on.get(stay.track), (train, stay)
        for stay, leader in ahead.items():
            for event, earlier, gap in self._spacing(stay, *leader) if leader else ():
                waits[event].append((earlier, gap))
        for turn in self._timetable.turn_rounds:
            if self.cancelled not in (turn.first, turn.second):
                waits[turn.second.calls[0].end].append((turn.first.calls[-1].start, turn.min_time))
        for event in sorted(waits, key=lambda event: event.planned):
            ready = (self.times[own] + gap for own, gap in waits[event] if own in self.times)
            self.times[event] = max([event.planned, *ready])
            if event is self._long_stop.end:
                self.times[event] += LONG_DELAY

    def _duration(self, stay: Call | Run, rng: random.Random) -> int:
        if stay.start.planned < self._start - LISTED_AHEAD:
            return stay.end.planned - stay.start.planned
        if isinstance(stay, Run):
            return stay.least + round(rng.random() ** 2 * 0.1 * stay.least)
        if stay.is_pass:
            return 0
        if rng.random() < CROWDED_SHARE:
            return stay.least + rng.randint(*CROWDED_DWELL)
        return stay.least + round(rng.expovariate(1 / USUAL_EXTRA_DWELL))

    def _spacing(
        self, stay: Call | Run, train: Train, leader: Call | Run
    ) -> Iterator[tuple[Event, Event, int]]:
        """Each event of a stay that waits for the one before it on its track, and how long."""
        track, left = stay.track, self._timetable.leaving(train, leader)
        assert track
        if stay.direction != leader.direction:
            yield stay.start, left, track.opposite_separation
        elif isinstance(leader, Run) and leader.headway:
            yield stay.start, leader.start, leader.headway
            yield stay.end, left, leader.headway
        else:
            yield stay.start, left, track.separation

    def _is_listed(self, train: Train, now: int) -> bool:
        end = train.calls[-1].start
        is_near = (
            _start_of(train) - LISTED_AHEAD <= now < self.times.get(end, end.planned) + LINGERING
        )
        return is_near and train.trip.id is not None

    def _expected(self, train: Train, now: int, rng: random.Random) -> dict[Event, int] | None:
        """What is past, and from there the least times. No other train is taken into account."""
        if train is self.cancelled and now >= _start_of(train) - CANCELLED_AHEAD:
            return None
        first = train.calls[0].start
        times = {first: self._predicted(first, first.planned, now)}
        jitter = rng.randint(0, JITTER) if times[first] < now else 0
        for stay in (stay for stay in train.stays() if stay.end is not stay.start):
            is_pass = isinstance(stay, Call) and stay.is_pass
            soonest = times[stay.start] + (0 if is_pass else stay.least)
            if stay is self._long_stop and times[stay.start] < now:
                soonest += LONG_DELAY
            times[stay.end] = self._predicted(stay.end, soonest, now)
        listed = (stop for stop in _stops(train) if times[stop.end] + LINGERING > now)
        events = (event for stop in listed for event in (stop.start, stop.end))
        return {event: times[event] + jitter * (times[event] >= now) for event in events}

    def _predicted(self, event: Event, soonest: int, now: int) -> int:
        time = self.times.get(event, now)
        return time if time < now else max(event.planned, soonest, now)

    def _message(
        self, now: int, reported: int, expected: dict[str, dict[Event, int] | None]
    ) -> bytes:
        message = rt.FeedMessage()
        message.header.gtfs_realtime_version, message.header.timestamp = "1.0", self._origin + now
        for name, times in expected.items():
            train, update = self._timetable.named[name], message.entity.add(id=name).trip_update
            update.trip.trip_id, update.timestamp = train.trip.id, self._origin + reported
            update.trip.start_date = str(train.trip.date or self._timetable.date).replace("-", "")
            if times is None:
                update.trip.schedule_relationship = rt.TripDescriptor.CANCELED
                continue
            for call in (call for call in train.calls if call.end in times):
                stop = update.stop_time_update.add(
                    stop_id=call.stop_id, stop_sequence=call.stop_sequence
                )
                if call.has_arrival:
                    stop.arrival.time = self._origin + times[call.start]
                if call.has_departure:
                    stop.departure.time = self._origin + times[call.end]
        return bytes(message.SerializeToString())


def _start_of(train: Train) -> int:
    return train.calls[0].end.planned


def _stops(train: Train) -> list[Call]:
    return [call for call in train.calls if not call.is_pass]
