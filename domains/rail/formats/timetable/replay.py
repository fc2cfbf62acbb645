"""The past: up to now, each train has kept its planned way and gone as soon as it was clear."""

import heapq
from collections import defaultdict
from dataclasses import dataclass, field

from domains.rail.formats.timetable.line import Track
from domains.rail.formats.timetable.trains import Call, Event, Run, Stay, Train
from domains.rail.model.graph import NEVER


@dataclass(eq=False)
class _Occupation:
    vehicle: int
    track: Track
    direction: str
    headway: int | None
    entered: int
    left: int = NEVER
    ahead: list["_Occupation"] = field(default_factory=list)
    """Those that it follows at a headway."""

    def frees(self, direction: str) -> int:
        """When another vehicle may enter."""
        if direction != self.direction:
            return self.left + self.track.opposite_separation
        return self.entered + self.headway if self.headway else self.left + self.track.separation

    def is_over(self, time: int) -> bool:
        gaps = (self.headway or self.track.separation, self.track.opposite_separation)
        return self.left + max(gaps) <= time


@dataclass(eq=False)
class _Mover:
    """A vehicle, and how far it has come."""

    number: int
    train: Train
    stays: list[Stay]
    """Those of its train that have yet to begin."""
    event: Event
    due: int
    stay: Stay | None = None
    occupation: _Occupation | None = None


def replay(trains: list[Train], vehicles: list[list[Train]], now: int) -> None:
    """Gives each past event its time, and lets a train that is being held stay where it is."""
    _Replay(trains, vehicles, now).run()


class _Replay:
    def __init__(self, trains: list[Train], vehicles: list[list[Train]], now: int) -> None:
        self.now = now
        self.places = {train: place for place, train in enumerate(trains)}
        self.movers = [_starting(number, vehicle[0]) for number, vehicle in enumerate(vehicles)]
        self.occupations: dict[Track, list[_Occupation]] = defaultdict(list)
        self.waiting: dict[Track | Event, list[_Mover]] = defaultdict(list)
        self.queue: list[tuple[int, int, int]] = []

    def run(self) -> None:
        for mover in self.movers:
            self._try_at(mover.due, mover)
        while self.queue:
            time, _, number = heapq.heappop(self.queue)
            mover = self.movers[number]
            clear, obstacle = max(self._obstacles(mover, time), key=_first, default=(time, None))
            if clear <= time:
                self._make_event(mover, time)
            elif clear >= NEVER and obstacle:
                self.waiting[obstacle].append(mover)
            else:
                self._try_at(clear, mover)
        for mover in self.movers:
            if mover.stay and mover.due < self.now and not mover.event.is_past:
                mover.stay.most = NEVER

    def _try_at(self, time: int, mover: _Mover) -> None:
        if time < self.now:
            heapq.heappush(self.queue, (time, self.places[mover.train], mover.number))

    def _obstacles(self, mover: _Mover, time: int) -> list[tuple[int, Track | Event]]:
        """Until when each thing keeps the mover from its next event, as far as is known."""
        ahead = mover.occupation.ahead if mover.occupation else []
        found: list[tuple[int, Track | Event]] = [
            (e.happened + lag, e) for e, lag in mover.event.awaits
        ]
        found += [(other.left + (other.headway or 0), other.track) for other in ahead]
        for stay, track in _entered(mover):
            found += [(until, track) for start, until in track.closures if start <= time]
            others = (other for other in self.occupations[track] if other.vehicle != mover.number)
            found += [(other.frees(stay.direction), track) for other in others]
        return found

    def _make_event(self, mover: _Mover, time: int) -> None:
        event, forms = mover.event, mover.train.forms
        event.happened = time
        self._wake(event, time)
        self._leave(mover, time)
        for stay, track in _entered(mover):
            self._leave(mover, time)
            self._enter(mover, stay, track, time)
        while mover.stays and mover.stays[0].start is event:
            mover.stay = mover.stays.pop(0)
        if mover.stay and mover.stay.end is not event:
            mover.event, mover.due = mover.stay.end, _due(mover.stay, time)
        elif forms:
            if forms.shunted:
                self._leave(mover, time)
            occupation = mover.occupation
            mover = self.movers[mover.number] = _starting(mover.number, forms.second)
            mover.due, mover.occupation = max(mover.due, time + forms.min_time), occupation
        else:
            self._leave(mover, time)
            return
        self._try_at(mover.due, mover)

    def _enter(self, mover: _Mover, stay: Stay, track: Track, time: int) -> None:
        present = self.occupations[track]
        present[:] = [other for other in present if not other.is_over(time)]
        headway = mover.train.headway_on(stay) if isinstance(stay, Run) else None
        mover.occupation = _Occupation(mover.number, track, stay.direction, headway, time)
        if headway:
            others = (other for other in present if other.vehicle != mover.number)
            mover.occupation.ahead = [o for o in others if o.direction == stay.direction]
        present.append(mover.occupation)

    def _leave(self, mover: _Mover, time: int) -> None:
        if mover.occupation:
            mover.occupation.left = time
            self._wake(mover.occupation.track, time)
            mover.occupation = None

    def _wake(self, obstacle: Track | Event, time: int) -> None:
        for waiting in self.waiting.pop(obstacle, []):
            self._try_at(time, waiting)


def _first(pair: tuple[int, Track | Event]) -> int:
    return pair[0]


def _starting(number: int, train: Train) -> _Mover:
    first, is_in_place = train.calls[0].start, train.calls[0].is_covered
    return _Mover(number, train, [*train.stays()[is_in_place:]], first, first.planned + first.delay)


def _entered(mover: _Mover) -> list[tuple[Stay, Track]]:
    """Two stays begin at once at a junction, and where a train takes a platform for an instant."""
    beginning = (stay for stay in mover.stays[:2] if stay.start is mover.event)
    return [(stay, stay.track) for stay in beginning if stay.track and not _is_covered(stay)]


def _is_covered(stay: Stay) -> bool:
    return isinstance(stay, Call) and stay.is_covered


def _due(stay: Stay, began: int) -> int:
    restrictions = stay.track.restrictions if stay.track else []
    restricted = (r.min_run for r in restrictions if r.start <= began < r.until)
    duration = max(stay.end.planned - stay.start.planned, *restricted, 0) + stay.breakdown
    return max(began + duration, stay.end.planned + stay.end.delay)
