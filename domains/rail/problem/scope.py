"""The trains that a disruption can reach. The others run as published, and cost nothing."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import cached_property

from domains.rail.problem.entity import NEVER
from domains.rail.problem.journeys import Journeys, Visit, as_planned
from domains.rail.problem.line import Place, Section
from domains.rail.problem.timetable import Timetable
from domains.rail.problem.trains import Call, Event, Run, Train

FIRST_MARGIN = 15 * 60
"""A train is taken to lose up to so much more than its incidents impose."""


class Scope:
    """Begins with the disturbed trains, those that they may hold up, and their neighbours."""

    def __init__(self, timetable: Timetable, given: Journeys | None = None) -> None:
        """`given` is a plan to start from."""
        self._timetable, self.trains = timetable, set[Train]()
        self._margin = FIRST_MARGIN
        disturbed = {train for train in timetable.trains if is_disturbed(timetable, train)}
        disturbed.update(self._changed(given or {}))
        for link in timetable.connections:
            if not link.least <= link.later.planned - link.earlier.planned <= link.most:
                disturbed |= {link.feeder, link.onward}
        for last in (train.calls[-1] for train in [*disturbed] if train.is_left):
            disturbed.update(self._traffic.at(last.place, last.start.planned, NEVER))
        full = {train.calls[-1].place for train in disturbed if train.is_stabled}
        for turn in timetable.turn_rounds if full else ():
            if turn.shunted and turn.first.calls[-1].place in full:
                disturbed |= {turn.first, turn.second}
        self._spread({train: _imposed(timetable, train) for train in disturbed})

    @cached_property
    def _traffic(self) -> "_Traffic":
        return _Traffic(self._timetable)

    def part(self) -> Timetable:
        """The timetable without the other trains. It has fewer rules, so its bounds are valid."""
        return self._timetable.with_trains(t for t in self._timetable.trains if t in self.trains)

    def pressing(self, journeys: Journeys) -> set[Train]:
        """The trains outside that a plan for those inside might be in conflict with."""
        found = set[Train]()
        for train, visits in _deviating(journeys).items():
            if train.taken or not visits:
                found.update(self._traffic.partners(self._timetable.named[train.name]))
            for stay, start, end in _moved_stays(train, visits):
                found.update(self._traffic.tied.get(stay.key, ()))
                first, last = self._traffic.span(stay)
                found.update(self._traffic.at(stay.where, min(first, start), max(last, end)))
        return found - self.trains

    def widen(self, journeys: Journeys, pressing: Collection[Train]) -> None:
        """Takes in the trains outside that a plan is `pressing`, and the surroundings of both."""
        self._margin *= 2
        late = {
            self._timetable.named[train.name]: max(
                [0, *(end - stay.end.planned for stay, _, end in _moved_stays(train, visits))]
            )
            for train, visits in journeys.items()
            if self.pressing({train: visits})
        }
        # A poor first plan has delays that no good one keeps.
        late = {train: min(seconds, self._margin) for train, seconds in late.items()}
        self._spread(dict.fromkeys(pressing, 0) | late)

    def add(self, names: Collection[str]) -> bool:
        """Takes in trains that break a rule as published. Says whether any was outside."""
        named = {train for train in self._timetable.trains if train.name in names} - self.trains
        self._spread(dict.fromkeys(named, 0))
        return bool(named)

    def _changed(self, journeys: Journeys) -> Iterator[Train]:
        return (self._timetable.named[train.name] for train in _deviating(journeys))

    def _spread(self, lateness: Mapping[Train, int]) -> None:
        """Takes in these trains, those that they may hold up, and the neighbours of both."""
        held_up = {*lateness}
        for train, late in lateness.items():
            held_up.update(self._near(train, self._margin + late))
        margin = (self._margin + min(FIRST_MARGIN, max(lateness.values(), default=0))) // 4
        self.trains |= {*held_up, *(own for train in held_up for own in self._near(train, margin))}
        for vehicle in self._timetable.vehicles:
            if places := [place for place, train in enumerate(vehicle) if train in self.trains]:
                self.trains.update(vehicle[places[0] : places[-1]])

    def _near(self, train: Train, margin: int) -> Iterator[Train]:
        for stay in train.stays():
            if not self._timetable.leaving(train, stay).is_past or stay is train.calls[-1]:
                yield from self._traffic.tied.get(stay.key, ())
            if not stay.end.is_past:
                start, end = self._traffic.span(stay)
                yield from self._traffic.at(stay.where, start, end + margin)


class _Traffic:
    """Who is where in the published timetable, and which trains are tied to each other."""

    def __init__(self, timetable: Timetable) -> None:
        self.tied = defaultdict[object, list[Train]](list)
        """The other trains of the connections and turn-rounds at each call, by its key."""
        for link in timetable.connections:
            self.tied[link.arrival.key].append(link.onward)
            self.tied[link.departure.key].append(link.feeder)
        for turn in timetable.turn_rounds:
            self.tied[turn.first.calls[-1].key].append(turn.second)
            self.tied[turn.second.calls[0].key].append(turn.first)
        self._turning = {
            call: (turn.first.calls[-1].start.planned, turn.second.calls[0].end.planned)
            for turn in timetable.turn_rounds
            if not turn.shunted or turn.sidings
            for call in (turn.first.calls[-1], turn.second.calls[0])
        }
        stays = defaultdict[Place | Section, list[tuple[int, int, Train]]](list)
        self._gaps = defaultdict[Place | Section, int](int)
        for train in timetable.trains:
            for stay in train.stays():
                where = stay.where
                stays[where].append((*self.span(stay), train))
                if isinstance(stay, Run) and stay.headway:
                    self._gaps[where] = max(self._gaps[where], stay.headway)
        for where, own in stays.items():
            own.sort(key=_start)
            tracks = (where.platforms if isinstance(where, Place) else where.tracks).values()
            separations = (max(t.separation, t.opposite_separation) for t in tracks)
            self._gaps[where] = max(self._gaps[where], *separations, 1)
        self._stays = stays
        self._longest = {where: max(b - a for a, b, _ in own) for where, own in stays.items()}

    def partners(self, train: Train) -> Iterator[Train]:
        return (other for call in train.calls for other in self.tied.get(call.key, ()))

    def span(self, stay: Call | Run) -> tuple[int, int]:
        """A stay's published times. One that ends or begins a turn-round has all of that."""
        turning = self._turning.get(stay) if isinstance(stay, Call) else None
        return turning or (stay.start.planned, stay.end.planned)

    def at(self, where: Place | Section, start: int, end: int) -> Iterator[Train]:
        """The trains that are at a place so near to a period that a rule might part them."""
        stays, gap = self._stays[where], self._gaps[where]
        first = bisect_left(stays, start - gap - self._longest.get(where, 0), key=_start)
        for _, leaves, train in stays[first : bisect_right(stays, end + gap, key=_start)]:
            if leaves + gap >= start:
                yield train


def _start(stay: tuple[int, int, Train]) -> int:
    return stay[0]


def _deviating(journeys: Journeys) -> Journeys:
    """Those that are not as published."""
    return {t: visits for t, visits in journeys.items() if t.taken or visits != as_planned(t)}


def _moved_stays(train: Train, visits: Sequence[Visit]) -> Iterator[tuple[Call | Run, int, int]]:
    """The stays that are not as published, with their new times."""
    planned = as_planned(train)
    for number, (call, visit) in enumerate(zip(train.calls, visits, strict=False)):
        if visit != planned[number] or train.taken:
            yield call, visit.arrival, visit.departure
            if number > 0:
                yield train.runs[number - 1], visits[number - 1].departure, visit.arrival
            if number < len(train.runs):
                yield train.runs[number], visit.departure, visits[number + 1].arrival


def is_disturbed(timetable: Timetable, train: Train) -> bool:
    """Whether the situation keeps a train from running as published, or has had it differ."""
    if (
        train.addition
        or train.is_reworked
        or train.is_left
        or any(own.skips == (True,) for own in train.calls)
    ):
        return True
    is_whole = len(train.calls) == len(timetable.published.named[train.name].calls)
    if train.is_cancelled or not is_whole or (timetable.is_continued and not train.is_issued):
        return True
    return any(
        _is_moved(stay.end, timetable.now) or _is_struck(stay) for stay in train.stays()
    ) or _is_moved(train.calls[0].start, timetable.now)


def _is_moved(event: Event, now: int) -> bool:
    if event.issued not in (None, event.planned):
        return True
    if event.is_past:
        return event.happened != event.planned
    return bool(event.delay) or event.pinned is not None or event.planned < now


def _is_struck(stay: Call | Run) -> bool:
    if not (track := stay.track):
        return False
    if isinstance(stay, Call) and stay.is_skip_issued:
        return True
    if stay.breakdown or stay.issued not in (None, track) or track not in stay.allowed:
        return True
    periods = (*track.closures, *track.restrictions)
    return any(own[0] <= stay.end.planned and stay.start.planned < own[1] for own in periods)


def _imposed(timetable: Timetable, train: Train) -> int:
    """The longest that an incident or a turn-round holds a train, but for a closure for good."""
    holds = [0]
    if turn := timetable.turn_before(train):
        ready = turn.first.calls[-1].start.planned + turn.min_time
        holds.append(ready - train.calls[0].end.planned)
    for stay in train.stays():
        holds += stay.breakdown, stay.end.delay
        for start, until in stay.track.closures if stay.track and not stay.start.is_past else ():
            if start <= stay.end.planned and until < NEVER:
                holds.append(until - stay.start.planned)
    return max(holds)
