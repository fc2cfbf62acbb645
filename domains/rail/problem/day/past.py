"""The past: what was observed, what the issued plan said, and a replay for the rest."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import pairwise
from typing import NamedTuple

from domains.rail.problem.day.day import Day
from domains.rail.problem.day.deadlock import Position, deadlocks, is_following, near
from domains.rail.problem.day.expecting import is_as_issued, up_to_last_observation
from domains.rail.problem.day.replay import Occupation, Replay, expected_track, held_track
from domains.rail.problem.entity import NEVER
from domains.rail.problem.line import Track
from domains.rail.problem.revision import Revision
from domains.rail.problem.timetable import Timetable
from domains.rail.problem.trains import Call, Event, Run, Train


class _UnderWay(NamedTuple):
    train: Train
    position: Position


def with_past(timetable: Timetable, day: Day) -> Timetable:
    """The timetable with each past event's time, and the tracks that trains have taken."""
    if not day.now and not day.observed:
        return timetable
    past = _Past(timetable, day)
    return past.revision().revised().noting(past.notes)


class _Past:
    def __init__(self, timetable: Timetable, day: Day) -> None:
        self._timetable, self._day = timetable, day
        self._ways = {train.name: _way(train, day) for train in timetable.trains}
        self._known = self._observed_times()
        is_known = timetable.is_continued and self._take_issued_times()
        self._held: dict[Event, str] = {}
        """The events that would have led into a deadlock, each with its note."""
        self._doubled: list[_UnderWay] = []
        """The trains that are known to be on a track that another has, or in a deadlock."""
        self._replay = Replay(timetable, self._ways, self._known, self._held, is_all_known=is_known)
        while self._hold_one():
            self._replay = Replay(timetable, self._ways, self._known, self._held)

    @property
    def notes(self) -> Iterator[str]:
        yield from {note.partition(" is taken")[0]: note for note in self._held.values()}.values()
        for train, (stay, track, *_) in self._doubled:
            yield (
                f"Train {train.name} is reported at {stay.where.name} while another has its track "
                f"{track.name} or is stuck with it, so the plan keeps no train clear of it there. "
                "Check where it is."
            )

    def _observed_times(self) -> dict[Event, int]:
        """Those up to each train's last observation."""
        day, is_continued, known = self._day, self._timetable.is_continued, dict[Event, int]()
        for train in filter(day.is_observed, self._ways.values()):
            known |= up_to_last_observation(train, day.observed, is_continued)
        return known

    def _take_issued_times(self) -> bool:
        """Takes the issued plan's past as known if nothing corrects it, and says whether it did."""
        trains, now = self._ways.values(), self._day.now
        if not all(is_as_issued(train, self._known, now) for train in trains):
            return False
        events = (event for train in trains for event in train.events())
        self._known |= {e: e.issued for e in events if e.issued is not None and e.issued < now}
        return True

    def _hold_one(self) -> bool:
        """Takes back the replay's last guess for the first train that cannot be where it is."""
        placed, on_track = list[Position](), defaultdict[Track, list[_UnderWay]](list)
        self._doubled = []
        for own in sorted(self._under_way(), key=self._credibility):
            stay, track, _, since = own.position
            is_doubled = not all(
                is_following(stay, other.position.stay) and other.position.since != since
                for other in on_track[track]
            )
            if not (is_doubled or deadlocks(own.position, placed)):
                placed.append(own.position)
                on_track[track].append(own)
            elif stay.start not in self._known:
                self._held[stay.start] = _held_note(own.train, stay.start)
                return True
            else:
                self._doubled.append(own)
        return False

    def _under_way(self) -> Iterator[_UnderWay]:
        happened = self._replay.happened
        for train in self._ways.values():
            is_gone = self._timetable.leaving(train, train.calls[-1]) in happened
            is_over = is_gone and train.calls[-1].end in happened
            stays = train.stays() if train.calls[0].start in happened and not is_over else []
            for number, stay in enumerate(stays):
                track, leaving = held_track(stay), self._timetable.leaving(train, stay)
                if track and stay.start in happened and leaving not in happened:
                    onward, turn = stays[number + 1 :], self._timetable.turn_after(train)
                    if turn and not turn.shunted:
                        onward += self._ways[turn.second.name].stays()[1:]
                    position = Position(stay, track, near(onward), happened[stay.start])
                    yield _UnderWay(train, position)

    def _credibility(self, own: _UnderWay) -> tuple[bool, bool, int]:
        """Nothing says that a train with no report ran on time, so it is the first to be held."""
        is_late = any(event.delay for event in own.train.events())
        is_guess = own.position.stay.start not in self._known
        return is_guess, not is_late, self._replay.happened[own.train.calls[0].start]

    def revision(self) -> Revision:
        revision, happened, day = Revision(self._timetable), self._replay.happened, self._day
        for event, time in happened.items():
            revision.set(event, happened=time, is_observed=event.key in day.observed)
        for train in self._ways.values():
            for stay in train.stays() if train.calls[0].start in happened else ():
                if stay.start in happened:
                    revision.set(stay, taken=expected_track(stay))
                    is_told = day.issued is not None or stay.start.key in day.observed
                    is_caught = isinstance(stay, Run) and stay.section.max_wait is not None
                    if (is_told or is_caught) and stay.end not in happened:
                        revision.set(stay, most=NEVER)
        for stay in self._replay.overdue():
            revision.set(stay, most=NEVER)
        if day.issued is not None or day.observed:
            self._make_room(revision)
        return revision

    def _make_room(self, revision: Revision) -> None:
        """What really happened need not have kept the rules, but must not rule out every plan."""
        doubled = {own.position.stay for own in self._doubled}
        booked = defaultdict[Track, dict[Occupation, Call | Run]](dict)
        for stay, own in sorted(self._occupations(), key=lambda pair: -pair[1].left):
            if stay in doubled or own.over <= self._day.now:
                revision.set(stay, is_booked=False)
            elif own.left < NEVER and any(_clash(own, other) for other in booked[own.track]):
                revision.set(stay, is_booked=False)
                free_from = max(own.over, revision.get(own.track, "free_from"))
                revision.set(own.track, free_from=free_from)
            else:
                booked[own.track][own] = stay
        for stays in booked.values():
            present = sorted((own for own in stays if own.left == NEVER), key=lambda o: o.entered)
            for ahead, behind in pairwise(present):
                if ahead.headway and behind.entered - ahead.entered < ahead.headway:
                    revision.set(stays[ahead], headway=behind.entered - ahead.entered)

    def _occupations(self) -> Iterator[tuple[Call | Run, Occupation]]:
        happened: Mapping[Event, int] = self._replay.happened
        for number, vehicle in enumerate(self._timetable.vehicles):
            for train in (self._ways[planned.name] for planned in vehicle):
                for stay in train.stays() if train.calls[0].start in happened else ():
                    if stay.start in happened and (track := held_track(stay)):
                        headway = stay.headway if isinstance(stay, Run) else None
                        left = happened.get(self._timetable.leaving(train, stay), NEVER)
                        times = happened[stay.start], left
                        yield stay, Occupation(number, track, stay.direction, headway, *times)


def _way(train: Train, day: Day) -> Train:
    """The train on the issued plan's detours, but for any that bypass where it was observed."""
    issued = day.issued_trains.get(train.name)
    numbers = {detour.number for detour in issued.taken} if issued else set()
    for detour in train.detours if numbers else ():
        bypassed = train.calls[detour.first + 1 : detour.last]
        if any(event.key in day.observed for call in bypassed for event in (call.start, call.end)):
            numbers.discard(detour.number)
    return train.taking(numbers)


def _held_note(train: Train, event: Event) -> str:
    call = next(call for call in train.calls if event in (call.start, call.end))
    where = "at" if event is call.end and call.has_departure and call.track else "before"
    return (
        f"Train {train.name} is taken to be held {where} {call.place.name} until now, since it "
        "would otherwise have met another head-on or blocked its way."
    )


def _clash(one: Occupation, other: Occupation) -> bool:
    first, second = sorted((one, other), key=lambda own: own.entered)
    if first.vehicle == second.vehicle:
        return False
    is_behind = first.headway and first.direction == second.direction
    too_close = is_behind and second.left < min(NEVER, first.left + (first.headway or 0))
    return bool(too_close) or second.entered < first.frees(second.direction)
