"""The trains that a disruption can reach. The others run as published, and cost nothing."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

from domains.rail.problem.changes import changes_of_trains
from domains.rail.problem.day.replay import held_track
from domains.rail.problem.entity import NEVER
from domains.rail.problem.journeys import Journeys, Visit, as_it_went, as_planned
from domains.rail.problem.remembering import remembered
from domains.rail.problem.timetable import Timetable
from domains.rail.problem.traffic import Traffic
from domains.rail.problem.trains import Call, Event, Run, Train

RADIUS = 15 * 60
"""A train that comes to a place so soon after a late one has left it is planned too."""
LONGEST_DELAY = 30 * 60
"""A poor first plan has delays that no good one keeps, so a widening allows for no more."""
KNOCK_ON = 60
"""How late a train that a plan presses on is taken to be, from the second widening on."""


class Delay(NamedTuple):
    """How late a train is expected to be, from a time of the published timetable on."""

    seconds: int
    since: int = 0


class Scope:
    """The trains that a search plans: at first the disturbed ones, and those near them."""

    def __init__(self, timetable: Timetable, given: Journeys | None = None) -> None:
        """The first scope. It also has the trains that deviate in `given`, a plan to start from."""
        self.finished: Journeys = {train: as_it_went(train) for train in finished(timetable)}
        """The trains that have had their day. They are never inside, whatever they cost."""
        self.sunk_cost = sum(change.cost for change in changes_of_trains(timetable, self.finished))
        timetable = timetable.with_trains(t for t in timetable.trains if t not in self.finished)
        self._timetable, self.trains = timetable, set[Train]()
        self._growth = 1
        """Multiplies `LONGEST_DELAY` and `KNOCK_ON`, and doubles with each widening."""
        delays = disturbances(timetable)
        to_come = {t: visits for t, visits in (given or {}).items() if t.name in timetable.named}
        for train, delay in (*self._delays_in(deviating(to_come)).items(), *self._knock_on(delays)):
            delays[train] = max(delay, delays.get(train, delay))
        self._spread(delays)

    @cached_property
    def _traffic(self) -> Traffic:
        return Traffic(self._timetable)

    def part(self) -> Timetable:
        """The timetable without the other trains. It has fewer rules, so its bounds are valid."""
        return self._timetable.with_trains(t for t in self._timetable.trains if t in self.trains)

    def pressing(self, journeys: Journeys) -> set[Train]:
        """The trains outside that a plan for those inside might be in conflict with."""
        return pressed_by(self._traffic, journeys) - self.trains

    def widen(self, journeys: Journeys, pressing: Collection[Train]) -> None:
        """Takes in the trains outside that a plan is `pressing`, and those near its late ones."""
        at_edge = {t: visits for t, visits in journeys.items() if self.pressing({t: visits})}
        delays = dict.fromkeys(pressing if self._growth > 1 else (), Delay(KNOCK_ON * self._growth))
        for train, (seconds, since) in self._delays_in(at_edge).items():
            delays[train] = Delay(min(seconds, LONGEST_DELAY * self._growth), since)
        self.trains.update(pressing)
        self._spread(delays)
        self._growth *= 2

    def add(self, names: Collection[str]) -> bool:
        """Takes in trains that break a rule as published. Says whether any was outside."""
        named = {train for train in self._timetable.trains if train.name in names} - self.trains
        self._spread(dict.fromkeys(named, Delay(0)))
        return bool(named)

    def _knock_on(self, disturbed: Collection[Train]) -> Iterator[tuple[Train, Delay]]:
        """The trains that a late vehicle holds up, if it makes up no time."""
        for vehicle in self._timetable.vehicles:
            late = 0
            for train in vehicle:
                if turn := self._timetable.turn_before(train):
                    late += turn.first.calls[-1].start.planned + turn.min_time
                    late -= train.calls[0].end.planned
                if late > 0 and not train.calls[0].end.is_past:
                    yield train, Delay(min(late, LONGEST_DELAY))
                events = train.events() if train in disturbed else ()
                late = max(0, late, *(event.delay for event in events))

    def _delays_in(self, journeys: Journeys) -> dict[Train, Delay]:
        return {
            self._timetable.named[train.name]: _longest(
                (stay, end - stay.end.planned) for stay, _, end in _moved_stays(train, visits)
            )
            for train, visits in journeys.items()
        }

    def _spread(self, delays: Mapping[Train, Delay]) -> None:
        """Takes in these trains, their partners and those near them."""
        if not delays:
            return
        self.trains.update(delays, trains_near(self._traffic, delays))
        self.trains.update(*map(self._traffic.partners, delays))
        for vehicle in self._timetable.vehicles:
            if places := [place for place, train in enumerate(vehicle) if train in self.trains]:
                self.trains.update(vehicle[places[0] : places[-1]])


def finished(timetable: Timetable) -> Iterator[Train]:
    """The trains that have ended, and that no rule still ties to another."""
    linked = {train for link in timetable.connections for train in (link.feeder, link.onward)}
    for train in timetable.trains:
        turn = timetable.turn_after(train)
        is_handed_on = not turn or turn.second.calls[0].end.is_past
        is_tied = train in linked or train.is_left or train.is_stabled or not is_handed_on
        if train.calls[-1].end.is_past and not (is_tied or train.detours or _holds_track(train)):
            yield train


def _holds_track(train: Train) -> bool:
    return any(stay.is_booked and held_track(stay) for stay in reversed(train.stays()))


def disturbances(timetable: Timetable) -> dict[Train, Delay]:
    """The trains that may be unable to run as published, with the delays that are imposed."""
    disturbed = {train for train in timetable.trains if is_disturbed(timetable, train)}
    for link in timetable.connections:
        if not link.least <= link.later.planned - link.earlier.planned <= link.most:
            disturbed |= {link.feeder, link.onward}
    if left := [train.calls[-1] for train in disturbed if train.is_left]:
        traffic = Traffic(timetable)
        disturbed.update(*(traffic.at(last.place, last.start.planned, NEVER) for last in left))
    full = {train.calls[-1].place for train in disturbed if train.is_stabled}
    for turn in timetable.turn_rounds if full else ():
        if turn.shunted and turn.first.calls[-1].place in full:
            disturbed |= {turn.first, turn.second}
    return {train: _longest(_imposed(timetable, train)) for train in disturbed}


def trains_near(traffic: Traffic, delays: Mapping[Train, Delay]) -> Iterator[Train]:
    """The trains at each place from a late one's published time until `RADIUS` after its new.

    A train that was not published like this may be in conflict even where it is still on time.
    """
    for train, delay in delays.items():
        is_new = train.addition or train.like or train.is_reworked
        for stay in (own for own in train.stays() if not own.end.is_past):
            start, end = traffic.span(stay)
            if end >= delay.since:
                yield from traffic.at(stay.where, start, end + delay.seconds + RADIUS)
            elif is_new:
                yield from traffic.at(stay.where, start, end)


def pressed_by(traffic: Traffic, journeys: Journeys) -> set[Train]:
    """The trains that, as published, might be in conflict with the changes of a plan."""
    found = set[Train]()
    for train, visits in deviating(journeys).items():
        if train.taken or not visits:
            found.update(traffic.partners(traffic.timetable.named[train.name]))
        for stay, start, end in _moved_stays(train, visits):
            found.update(traffic.strained(stay, start, end))
            if stay.is_booked:
                first, last = traffic.span(stay)
                found.update(traffic.at(stay.where, min(first, start), max(last, end)))
    return found


def deviating(journeys: Journeys) -> Journeys:
    """The journeys that are not as published."""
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
    if train.addition or train.is_reworked or train.is_left:
        return True
    is_whole = len(train.calls) == len(timetable.published.named[train.name].calls)
    if train.is_cancelled or not is_whole or (timetable.is_continued and not train.is_issued):
        return True
    return remembered(train, "undisturbed", None, lambda: _undisturbed_until(train)) < timetable.now


def _undisturbed_until(train: Train) -> int:
    """The latest present at which a train can still run as published. -1 if there is none."""
    if any(map(_is_moved, train.events())) or any(map(_is_struck, train.stays())):
        return -1
    return min((event.planned for event in train.events() if not event.is_past), default=NEVER)


def _is_moved(event: Event) -> bool:
    if event.issued not in (None, event.planned):
        return True
    if event.is_past:
        return event.happened != event.planned
    return bool(event.delay) or event.pinned is not None


def _is_struck(stay: Call | Run) -> bool:
    if not (track := stay.track):
        return False
    if isinstance(stay, Call) and (stay.is_skip_issued or stay.skips == (True,)):
        return True
    if stay.breakdown or stay.issued not in (None, track) or track not in stay.allowed:
        return True
    if not stay.start.is_past and stay.start.planned < track.free_from:
        return True
    periods = (*track.closures, *track.restrictions)
    return any(own[0] <= stay.end.planned and stay.start.planned < own[1] for own in periods)


def _imposed(timetable: Timetable, train: Train) -> Iterator[tuple[Call | Run, int]]:
    """How long the past, a turn-round and each incident that has an end hold a train's stays."""
    if turn := timetable.turn_before(train):
        ready = turn.first.calls[-1].start.planned + turn.min_time
        yield train.calls[0], ready - train.calls[0].end.planned
    for stay in train.stays():
        end = stay.end
        least = end.happened if end.is_past else max(timetable.now, end.pinned or 0)
        yield stay, max(stay.breakdown, end.delay, least - end.planned)
        for start, until in stay.track.closures if stay.track and not stay.start.is_past else ():
            if start <= end.planned and until < NEVER:
                yield stay, until - stay.start.planned


def _longest(holds: Iterable[tuple[Call | Run, int]]) -> Delay:
    """The longest of the seconds that a train's stays are held, from the first such stay on."""
    held = [(seconds, stay.start.planned) for stay, seconds in holds if seconds > 0]
    return Delay(max(held)[0], min(since for _, since in held)) if held else Delay(0)
