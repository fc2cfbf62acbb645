"""The time before `now`: which events have happened, and which are held up.

Each train keeps its planned platforms and tracks, and makes up no time. In each second, again and
again, the first train in the file whose next event is due and clear makes that event. An event is
*clear* if it keeps its place in a coupling, if nothing that it enters is closed at that second, and
if it keeps its separation from all trains that entered before it. No train enters a track on which
another has been for its planned run plus `max_wait`. None waits for a connection, a dependency or a
capacity, runs early, or is cancelled.

The trains on the line are then placed one by one: those whose position is known, those that are
reported late, and the others, each group in the order in which they started. If a train is on
another's track or in a deadlock, its last replayed event is *held* until `now`, and the replay is
made again. A known position is never taken back: that train is taken to hold no track there.
"""

from collections import defaultdict
from collections.abc import Iterator
from heapq import heappop, heappush
from itertools import pairwise
from typing import NamedTuple

from checkers.timetable.instance.deadlock import Piece, is_deadlock
from checkers.timetable.instance.line import Resource
from checkers.timetable.instance.links import TurnRound
from checkers.timetable.instance.occupancy import Occupancy, Stay
from checkers.timetable.instance.steps import (
    Step,
    due,
    fill_up_to_last_observation,
    is_as_issued,
    steps_of,
)
from checkers.timetable.instance.trains import Event, Train

Steps = dict[Train, list[Step]]
"""In the order of the file."""


def mark_past(
    trains: list[Train],
    turn_rounds: list[TurnRound],
    vehicles: dict[Train, Train],
    now: int,
    is_continued: bool,
) -> None:
    """Marks each event that is past or held. `trains` is in the order of the file."""
    if not now and not any(train.is_observed for train in trains):
        return
    forms = {turn.first: turn for turn in turn_rounds}
    steps = _steps(trains, forms, vehicles)
    for train in (train for train in trains if train.is_observed):
        fill_up_to_last_observation(steps[train], is_continued)
    is_all_known = is_continued and all(is_as_issued(own, now) for own in steps.values())
    held = set[Event]()
    while True:
        if is_all_known:
            _follow_issued(steps, forms, vehicles, now)
        else:
            _Replay(steps, forms, vehicles, now, is_continued, held).run()
        if not (event := _first_impossible(steps, forms)):
            break
        held.add(event)
    for own in steps.values():
        for before, step in pairwise(own):
            if before.event.is_past and (is_continued or before.event.observed is not None):
                step.event.is_overdue = True


def _steps(
    trains: list[Train], forms: dict[Train, TurnRound], vehicles: dict[Train, Train]
) -> Steps:
    steps: Steps = {train: [] for train in trains}
    for vehicle in (train for train in trains if vehicles[train] is train):
        train, standing = vehicle, None
        while True:
            turn = forms.get(train)
            stays_on = turn is not None and not turn.shunted
            steps[train] += steps_of(train, vehicle, standing, stays_on)
            if not turn:
                break
            train, standing = turn.second, steps[train][-1].enters[0] if stays_on else None
    return steps


def _follow_issued(
    steps: Steps, forms: dict[Train, TurnRound], vehicles: dict[Train, Train], now: int
) -> None:
    """Each vehicle has made its events as issued, up to the first that is still to come."""
    for vehicle in (train for train in steps if vehicles[train] is train):
        duty = [vehicle]
        while turn := forms.get(duty[-1]):
            duty.append(turn.second)
        for step in (step for train in duty for step in steps[train]):
            if step.known is None and (step.event.issued is None or step.event.issued >= now):
                break
            step.known = step.event.issued
            for event in filter(None, (step.event, step.onward)):
                event.happened_at, event.is_overdue = step.known, True


class _Position(NamedTuple):
    rank: tuple[bool, bool, int | None]
    """Known positions come first, then trains that are reported late, then the earlier starts."""
    step: Step
    """The one that took the vehicle there."""
    piece: Piece


def _positions(steps: Steps, forms: dict[Train, TurnRound]) -> Iterator[_Position]:
    for train, own in steps.items():
        made = own if own[-1].event.is_past else [step for step in own if step.event.is_past]
        onward, turn = own[len(made) :], forms.get(train)
        if turn and not turn.shunted and not steps[turn.second][0].event.is_past:
            onward = onward + steps[turn.second]
        inside = [stay for step in made[-1:] for stay in step.enters if stay not in step.leaves]
        if onward and inside:
            is_late = any(step.event.late_by for step in own)
            rank = made[-1].known is None, not is_late, own[0].event.happened_at
            ahead = (stay for step in onward for stay in step.enters)
            yield _Position(rank, made[-1], Piece.of(inside[0], ahead, made[-1].event.happened_at))


def _first_impossible(steps: Steps, forms: dict[Train, TurnRound]) -> Event | None:
    """The replay's guess that puts a train on another's track, or into a deadlock."""
    pieces, present = list[Piece](), defaultdict[Resource, list[_Position]](list)
    for position in sorted(_positions(steps, forms), key=lambda position: position.rank):
        _, step, piece = position
        is_doubled = any(
            not piece.stay.may_follow(other.piece.stay)
            or other.step.event.happened_at == step.event.happened_at
            for other in present[piece.resource]
        )
        if not (is_doubled or is_deadlock(pieces, piece)):
            present[piece.resource].append(position)
            pieces.append(piece)
        elif step.known is None:
            return step.event
        else:
            piece.stay.source.is_doubled = True
    return None


class _Replay:
    """A train is looked at only when its next event may have become due and clear."""

    def __init__(
        self,
        steps: Steps,
        forms: dict[Train, TurnRound],
        vehicles: dict[Train, Train],
        now: int,
        is_continued: bool,
        held: set[Event],
    ) -> None:
        self._steps, self._forms, self._vehicles, self._held = steps, forms, vehicles, held
        self._now, self._is_continued = now, is_continued
        self._trains = list(steps)
        self._rank = {train: rank for rank, train in enumerate(steps)}
        self._next = dict.fromkeys(steps, 0)
        self._occupancy: dict[Resource, Occupancy] = defaultdict(Occupancy)
        self._waiting_for: dict[Stay | Event, list[Train]] = defaultdict(list)
        self._agenda: list[tuple[int, int]] = []
        """By time, then by place in the file."""

    def run(self) -> None:
        for step in (step for own in self._steps.values() for step in own):
            for event in filter(None, (step.event, step.onward)):
                event.happened_at, event.is_overdue = None, False
            for stay in step.enters:
                stay.source.is_doubled = False
        for train in self._trains:
            if self._vehicles[train] is train:
                self._await(train, None, 0)
        while self._agenda:
            time, rank = heappop(self._agenda)
            self._try(self._trains[rank], time)

    def _await(self, train: Train, previous: Step | None, since: int) -> None:
        """`since` is the time of the previous step, or else when the vehicle is ready."""
        step = self._steps[train][self._next[train]]
        if step.known is not None:
            heappush(self._agenda, (step.known, self._rank[train]))
        elif (time := due(step, previous, since, self._is_continued)) is not None:
            step.event.is_overdue = max(time, since) < self._now
            if step.event not in self._held:
                self._look_at(train, max(time, since))

    def _look_at(self, train: Train, time: int | None) -> None:
        if time is not None and time < self._now:
            heappush(self._agenda, (time, self._rank[train]))

    def _try(self, train: Train, time: int) -> None:
        """Makes the train's due event if it is clear, and otherwise waits for what bars it."""
        step = self._steps[train][self._next[train]]
        for obstacle in self._obstacles(step, time) if step.known is None else ():
            if isinstance(obstacle, Stay | Event):
                self._waiting_for[obstacle].append(train)
            else:
                self._look_at(train, obstacle)
            return
        self._make(train, step, time)

    def _obstacles(self, step: Step, time: int) -> Iterator[Stay | Event | int | None]:
        """What bars a step: a stay that must end, an event, or a time (None: for good)."""
        if step.event.awaits:
            earlier, gap = step.event.awaits
            if earlier.happened_at is None or earlier.happened_at + gap > time:
                yield earlier if earlier.happened_at is None else earlier.happened_at + gap
        for stay in step.enters:
            for period in stay.resource.closures:
                if period.covers(time) and time != step.event.issued:
                    yield period.until
            yield from self._occupancy[stay.resource].barring_entry(stay, time)
            if time != step.event.issued:
                yield from self._occupancy[stay.resource].standing(stay, time)
        for stay in step.leaves:
            yield from self._occupancy[stay.resource].barring_exit(stay, time)

    def _make(self, train: Train, step: Step, time: int) -> None:
        for event in filter(None, (step.event, step.onward)):
            event.happened_at, event.is_overdue = time, True
        for stay in step.enters:
            self._occupancy[stay.resource].enter(stay, time)
        for stay in step.leaves:
            self._occupancy[stay.resource].leave(stay, time)
        obstacles: list[Stay | Event] = [*step.leaves, step.event]
        for obstacle in obstacles:
            for waiting in self._waiting_for.pop(obstacle, ()):
                self._look_at(waiting, time)
        self._next[train] += 1
        if self._next[train] < len(self._steps[train]):
            self._await(train, step, time)
        elif turn := self._forms.get(train):
            self._await(turn.second, None, time + turn.min_time)
