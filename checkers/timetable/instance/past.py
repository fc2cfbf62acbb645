"""The replay of the time before `now`: which events have happened, and which are held up."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from heapq import heappop, heappush

from checkers.timetable.instance.line import Junction, Resource
from checkers.timetable.instance.links import TurnRound
from checkers.timetable.instance.traffic import Stay, Traffic
from checkers.timetable.instance.trains import Call, Event, Run, Train


@dataclass(slots=True)
class _Step:
    """An event, with the platforms and tracks that it leaves and enters."""

    event: Event
    breakdown: int | None
    """Since the previous event."""
    leaves: list[Stay]
    enters: list[Stay]
    run: Run | None = None
    """The run that it ends."""
    onward: Event | None = None
    """At a junction, the departure that is one event with this arrival."""


def replay(
    trains: list[Train], turn_rounds: list[TurnRound], vehicles: dict[Train, Train], now: int
) -> None:
    """Marks each event that is past or held. `trains` is in the order of the file."""
    _Replay(trains, turn_rounds, vehicles, now).run()


class _Replay:
    """A train is looked at only when its next event may have become due and clear."""

    def __init__(
        self,
        trains: list[Train],
        turn_rounds: list[TurnRound],
        vehicles: dict[Train, Train],
        now: int,
    ) -> None:
        self._now = now
        self._trains = trains
        self._rank = {train: rank for rank, train in enumerate(trains)}
        self._forms = {turn.first: turn for turn in turn_rounds}
        self._steps: dict[Train, Iterator[_Step]] = {}
        self._next: dict[Train, _Step] = {}
        self._vehicles = vehicles
        self._traffic: dict[Resource, Traffic] = defaultdict(Traffic)
        self._waiting_for: dict[Stay | Event, list[Train]] = defaultdict(list)
        self._agenda: list[tuple[int, int]] = []
        """By time, then by place in the file."""

    def run(self) -> None:
        for train in self._trains:
            if self._vehicles[train] is train:
                self._start(train, 0, None)
        while self._agenda:
            time, rank = heappop(self._agenda)
            self._try(self._trains[rank], time)

    def _start(self, train: Train, ready: int, standing: Stay | None) -> None:
        turn = self._forms.get(train)
        stays_on = turn is not None and not turn.shunted
        self._steps[train] = _steps(train, self._vehicles[train], standing, stays_on)
        step = next(self._steps[train])
        self._await(train, step, max(_due(step, 0), ready))

    def _await(self, train: Train, step: _Step, due: int) -> None:
        self._next[train] = step
        step.event.due_before_now = due < self._now
        self._look_at(train, due)

    def _look_at(self, train: Train, time: int | None) -> None:
        if time is not None and time < self._now:
            heappush(self._agenda, (time, self._rank[train]))

    def _try(self, train: Train, time: int) -> None:
        """Makes the train's due event if it is clear, and otherwise waits for what bars it."""
        step = self._next[train]
        for obstacle in self._obstacles(step, time):
            if isinstance(obstacle, Stay | Event):
                self._waiting_for[obstacle].append(train)
            else:
                self._look_at(train, obstacle)
            return
        self._make(train, step, time)

    def _obstacles(self, step: _Step, time: int) -> Iterator[Stay | Event | int | None]:
        """Each is a stay that must end, an event, or a time to wait for (None: for good)."""
        if step.event.awaits:
            earlier, gap = step.event.awaits
            if earlier.happened_at is None or earlier.happened_at + gap > time:
                yield earlier if earlier.happened_at is None else earlier.happened_at + gap
        for stay in step.enters:
            for period in stay.resource.closures:
                if period.covers(time):
                    yield period.until
            yield from self._traffic[stay.resource].barring_entry(stay, time)
        for stay in step.leaves:
            yield from self._traffic[stay.resource].barring_exit(stay, time)

    def _make(self, train: Train, step: _Step, time: int) -> None:
        step.event.happened_at = time
        if step.onward:
            step.onward.happened_at = time
        for stay in step.enters:
            self._traffic[stay.resource].enter(stay, time)
        for stay in step.leaves:
            self._traffic[stay.resource].leave(stay, time)
        obstacles: list[Stay | Event] = [*step.leaves, step.event]
        for obstacle in obstacles:
            for waiting in self._waiting_for.pop(obstacle, ()):
                self._look_at(waiting, time)
        if following := next(self._steps[train], None):
            self._await(train, following, _due(following, time - step.event.planned))
        elif turn := self._forms.get(train):
            standing = None if turn.shunted else step.enters[0]
            self._start(turn.second, time + turn.min_time, standing)


def _due(step: _Step, delay: int) -> int:
    """`delay` is that of the train's previous event."""
    event, run, breakdown = step.event, step.run, step.breakdown or 0
    due = event.planned + max(delay + breakdown, event.late_by or 0)
    if run:
        began = run.start.planned + delay
        due = max(due, began + run.section.tracks[run.track].restricted_run(began) + breakdown)
    return due


def _steps(train: Train, vehicle: Train, standing: Stay | None, stays_on: bool) -> Iterator[_Step]:
    """An unshunted vehicle is `standing` at the first platform, or `stays_on` at the last."""
    track: list[Stay] = []
    for call, following in zip(train.calls, [*train.calls[1:], None], strict=True):
        run_on = following.run if following else None
        track_on = [_on_track(train, vehicle, run_on)] if run_on else []
        on_the_way = call.run.breakdown if call.run else None
        if isinstance(call.place, Junction):
            yield _Step(call.entry, on_the_way, track, track_on, call.run, call.departure)
        elif standing and not call.run:
            yield _Step(call.entry, None, [standing], track_on)
        else:
            platform = [] if call.is_coupled else [_on_platform(vehicle, call, call.run or run_on)]
            if call.arrival:
                for_an_instant = [] if call.departure or stays_on else platform
                yield _Step(call.arrival, on_the_way, track + for_an_instant, platform, call.run)
            if call.departure:
                for_an_instant = [] if call.arrival else platform
                yield _Step(call.departure, call.breakdown, platform, for_an_instant + track_on)
        track = track_on


def _on_track(train: Train, vehicle: Train, run: Run) -> Stay:
    headway = run.section.headway_behind(train.headway)
    return Stay(run.section.tracks[run.track], vehicle, run.direction, headway)


def _on_platform(vehicle: Train, call: Call, run: Run | None) -> Stay:
    assert run and call.platform is not None and not isinstance(call.place, Junction)
    return Stay(call.place.platforms[call.platform], vehicle, run.direction, None)
