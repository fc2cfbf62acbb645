"""The gaps in what is known of the past: each train has gone as soon as its way was clear."""

import heapq
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from itertools import takewhile

from domains.rail.problem.day.expecting import due, ready
from domains.rail.problem.entity import NEVER
from domains.rail.problem.line import Track
from domains.rail.problem.timetable import Timetable
from domains.rail.problem.trains import Call, Event, Run, Train


@dataclass(eq=False)
class Occupation:
    """A vehicle on a track or platform."""

    vehicle: int
    track: Track
    direction: str
    headway: int | None
    entered: int
    left: int = NEVER
    stands_from: int = NEVER
    """If it has not left by then, it stands on the line, and no train follows it in."""

    def frees(self, direction: str) -> int:
        """When another vehicle may enter."""
        if direction != self.direction:
            return self.left + self.track.opposite_separation
        return self.entered + self.headway if self.headway else self.left + self.track.separation

    @property
    def over(self) -> int:
        """From when on the occupation hinders no train."""
        gaps = (self.headway or self.track.separation, self.track.opposite_separation)
        return self.left + max(gaps)


@dataclass(eq=False)
class _Mover:
    """A vehicle, and how far it has come."""

    number: int
    train: Train
    stays: list[Call | Run]
    """Those of its train that have yet to begin."""
    event: Event
    due: int
    stay: Call | Run | None = None
    occupation: Occupation | None = None


def expected_track(stay: Call | Run) -> Track | None:
    return stay.allowed[0] if stay.is_assigned else stay.issued or stay.track


class Replay:
    """`ways` has each train with the detours that it was to take."""

    def __init__(
        self,
        timetable: Timetable,
        ways: Mapping[str, Train],
        known: Mapping[Event, int],
        held: Collection[Event],
        *,
        is_all_known: bool = False,
    ) -> None:
        """`known` events happen at their times whatever is in the way, and `held` ones do not."""
        self._timetable, self._ways, self._known, self._held = timetable, ways, known, held
        self.happened: dict[Event, int] = {}
        self._places = {name: place for place, name in enumerate(ways)}
        self._awaited = {
            tie.later: (tie.earlier, tie.least)
            for tie in timetable.connections
            if tie.kind == "coupling"
        }
        self._movers: list[_Mover] = []
        self._occupations: dict[Track, list[Occupation]] = defaultdict(list)
        self._waiting: dict[Track | Event, list[_Mover]] = defaultdict(list)
        self._queue: list[tuple[int, int, int]] = []
        if is_all_known:
            self._copy_known()
        else:
            self._run()

    def overdue(self) -> Iterator[Call | Run]:
        """The stays that should have ended by now."""
        for mover in self._movers:
            if mover.stay and mover.due < self._timetable.now and mover.event not in self.happened:
                yield mover.stay

    def _copy_known(self) -> None:
        """With no gap to fill, no vehicle has to look out for another."""
        for vehicle in self._timetable.vehicles:
            events = (event for train in vehicle for event in self._ways[train.name].events())
            self.happened |= {
                e: self._known[e] for e in takewhile(self._known.__contains__, events)
            }

    def _run(self) -> None:
        self._movers += (
            self._starting(n, own[0]) for n, own in enumerate(self._timetable.vehicles)
        )
        for mover in self._movers:
            self._try_at(mover.due, mover)
        while self._queue:
            time, _, number = heapq.heappop(self._queue)
            mover = self._movers[number]
            if mover.event in self._known:
                self._make_event(mover, time)
                continue
            clear, obstacle = max(self._obstacles(mover, time), key=_first, default=(time, None))
            if clear <= time:
                self._make_event(mover, time)
            elif clear >= NEVER and obstacle:
                self._waiting[obstacle].append(mover)
            else:
                self._try_at(clear, mover)

    def _try_at(self, time: int, mover: _Mover) -> None:
        is_known = mover.event in self._known
        if is_known or (time < self._timetable.now and mover.event not in self._held):
            time = self._known.get(mover.event, time)
            heapq.heappush(self._queue, (time, self._places[mover.train.name], mover.number))

    def _obstacles(self, mover: _Mover, time: int) -> Iterator[tuple[int, Track | Event]]:
        """Until when each thing keeps the mover from its next event, as far as is known."""
        if awaited := self._awaited.get(mover.event):
            yield self.happened.get(awaited[0], NEVER) + awaited[1], awaited[0]
        if (own := mover.occupation) and own.headway:
            is_ahead = True
            for other in self._occupations[own.track]:
                is_ahead = is_ahead and other is not own
                is_rival = other.vehicle != own.vehicle and other.direction == own.direction
                if is_rival and (is_ahead or other.left < NEVER):
                    yield other.left + (other.headway or 0), own.track
        for stay, track in _entered(mover):
            if time != mover.event.issued:  # a closure that is reported late does not undo the past
                yield from ((until, track) for start, until in track.closures if start <= time)
            for other in self._occupations[track]:
                if other.vehicle != mover.number:
                    is_standing = other.stands_from <= time != mover.event.issued
                    yield max(other.frees(stay.direction), other.left * is_standing), track

    def _make_event(self, mover: _Mover, time: int) -> None:
        event, is_continued = mover.event, self._timetable.is_continued
        self.happened[event] = time
        self._wake(event, time)
        self._leave(mover, time)
        for stay, track in _entered(mover):
            self._leave(mover, time)
            self._enter(mover, stay, track, time)
        while mover.stays and mover.stays[0].start is event:
            mover.stay = mover.stays.pop(0)
        if mover.stay and mover.stay.end is not event:
            mover.event, mover.due = mover.stay.end, due(mover.stay, time, is_continued)
        elif turn := self._timetable.turn_after(mover.train):
            if turn.shunted:
                self._leave(mover, time)
            occupation = mover.occupation
            mover = self._movers[mover.number] = self._starting(mover.number, turn.second)
            mover.due, mover.occupation = max(mover.due, time + turn.min_time), occupation
        else:
            self._leave(mover, time)
            return
        self._try_at(mover.due, mover)

    def _starting(self, number: int, planned: Train) -> _Mover:
        train = self._ways[planned.name]
        first, stays = train.calls[0].start, train.stays()[train.calls[0].is_covered :]
        return _Mover(number, train, stays, first, ready(first, self._timetable.is_continued))

    def _enter(self, mover: _Mover, stay: Call | Run, track: Track, time: int) -> None:
        present = self._occupations[track]
        present[:] = [other for other in present if other.over > time]
        headway = stay.headway if isinstance(stay, Run) else None
        mover.occupation = Occupation(mover.number, track, stay.direction, headway, time)
        if isinstance(stay, Run) and (wait := stay.section.max_wait) is not None:
            mover.occupation.stands_from = time + stay.end.planned - stay.start.planned + wait
        present.append(mover.occupation)

    def _leave(self, mover: _Mover, time: int) -> None:
        if mover.occupation:
            mover.occupation.left = time
            self._wake(mover.occupation.track, time)
            mover.occupation = None

    def _wake(self, obstacle: Track | Event, time: int) -> None:
        for waiting in self._waiting.pop(obstacle, []):
            self._try_at(time, waiting)


def _first(pair: tuple[int, Track | Event]) -> int:
    return pair[0]


def _entered(mover: _Mover) -> list[tuple[Call | Run, Track]]:
    """Two stays begin at once at a junction, and where a train takes a platform for an instant."""
    beginning = (stay for stay in mover.stays[:2] if stay.start is mover.event)
    return [(stay, track) for stay in beginning if (track := held_track(stay))]


def held_track(stay: Call | Run) -> Track | None:
    """The track or platform that a stay of the past holds in its own right."""
    return None if isinstance(stay, Call) and stay.is_covered else expected_track(stay)
