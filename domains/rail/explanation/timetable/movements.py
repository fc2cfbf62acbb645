"""A valid plan as each train's moments, and who is on each platform and track."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from domains.rail.problem.bookings import Booking
from domains.rail.problem.journeys import Journeys, Visit
from domains.rail.problem.line import Track
from domains.rail.problem.timetable import Timetable
from domains.rail.problem.trains import Call, Event, Run, Train
from recovery.plan import causes
from recovery.text.clock import format_clock, format_duration

_THIRD_PERSON = {"reach": "reaches", "leave": "leaves", "pass": "passes"}


@dataclass(eq=False, kw_only=True)
class Moment(causes.Event):
    """An arrival or a departure, or both where the train does not stop."""

    train: Train
    call: Call
    verb: str
    events: tuple[Event, ...]
    previous: "Moment | None" = field(default=None, repr=False)
    following: "Moment | None" = field(default=None, repr=False)
    since: "Occupation | None" = field(default=None, repr=False)
    """The run or the stop that it ends."""
    enters: list["Occupation"] = field(default_factory=list, repr=False)

    @property
    def place(self) -> str:
        return self.call.place.name

    @property
    def stop(self) -> tuple[str, int, str]:
        """Names its call alike in every plan and every run."""
        return self.train.whole_name, self.call.number, self.place

    @property
    def does(self) -> str:
        """What the train does, as in "leaves Brook at 17:12"."""
        return f"{_THIRD_PERSON[self.verb]} {self.place} at {format_clock(self.time)}"

    @property
    def is_past(self) -> bool:
        return self.events[-1].is_past

    @property
    def is_priced(self) -> bool:
        is_start = self.call is self.train.calls[0]
        return not self.call.is_pass and self.verb == ("leave" if is_start else "reach")

    def opening(self) -> str:
        return f"{self.who} {self.does}, {format_duration(self.delay)} late."

    def unforced(self, possible: int) -> str:
        if self.train.like:
            return f"{self.who} {self.does}, as the plan chooses."
        sooner = format_duration(self.time - possible)
        return f"{self.who} {self.does}. Nothing forces the last {sooner} of that delay."


class Occupation(NamedTuple):
    stay: Call | Run
    track: Track
    start: Moment
    end: Moment
    """Of the next train, where the vehicle turns round at the platform."""

    @property
    def label(self) -> str:
        if isinstance(self.stay, Run):
            return f"track {self.track.name} from {self.start.place} to {self.end.place}"
        kind = "platform" if self.track.has_platform else "track"
        return f"{kind} {self.track.name} at {self.start.place}"

    @property
    def stay_name(self) -> tuple[object, ...]:
        """Names its stay alike in every plan and every run."""
        return self.start.stop, self.stay.where.name

    @property
    def is_diverted(self) -> bool:
        return self.track is not self.stay.track

    @property
    def booking(self) -> Booking:
        return Booking(self.stay, self.start.time, self.end.time)

    @property
    def headway(self) -> int | None:
        return self.stay.headway if isinstance(self.stay, Run) else None


class Movements:
    """A plan as moments and occupations. It need not be valid, as an issued plan may not be."""

    def __init__(self, timetable: Timetable, visits: Journeys) -> None:
        self.timetable, self.journeys = timetable, visits
        self.vehicles = {t.name: n for n, own in enumerate(timetable.vehicles) for t in own}
        self.cancelled = [train for train, own in visits.items() if not own]
        self.moments = {train: _moments(train, own) for train, own in visits.items() if own}
        self.of_event = {e: m for own in self.moments.values() for m in own for e in m.events}
        self.occupations = [o for train in self.moments for o in self._occupy(train)]

    @cached_property
    def users(self) -> dict[Track, list[Occupation]]:
        """The occupations of each track and platform."""
        users = defaultdict[Track, list[Occupation]](list)
        for occupation in self.occupations:
            users[occupation.track].append(occupation)
        return users

    @cached_property
    def of_train(self) -> dict[str, list[Moment]]:
        """Each running train's or part's moments, by its name."""
        return {train.name: moments for train, moments in self.moments.items()}

    def _occupy(self, train: Train) -> Iterator[Occupation]:
        names = [n for visit in self.journeys[train] for n in (visit.track, visit.platform)][1:]
        for stay, name in zip(train.stays(), names, strict=True):
            if name is None or name not in stay.tracks:
                continue
            start, end = self.of_event[stay.start], self.of_event[stay.end]
            occupation = Occupation(stay, stay.tracks[name], start, end)
            if start is not end:
                end.since = occupation
            if stay is train.calls[-1]:
                leaving = self.of_event.get(self.timetable.leaving(train, stay), end)
                occupation = occupation._replace(end=leaving)
            if not (isinstance(stay, Call) and stay.is_covered):
                start.enters.append(occupation)
                yield occupation


def _moments(train: Train, visits: Sequence[Visit]) -> list[Moment]:
    moments: list[Moment] = []
    for call, visit in zip(train.calls, visits, strict=True):
        for verb, time, events in _happenings(call, visit):
            previous = moments[-1] if moments else None
            moment = Moment(
                who=train.name,
                time=time,
                # An empty run has no times to be late against: only a reason that binds counts.
                due=time - 1 if train.like else events[-1].planned,
                train=train,
                call=call,
                verb=verb,
                events=events,
                previous=previous,
            )
            if previous:
                previous.following = moment
            moments.append(moment)
    return moments


def _happenings(call: Call, visit: Visit) -> Iterator[tuple[str, int, tuple[Event, ...]]]:
    if (call.is_pass or visit.skips) and visit.arrival == visit.departure:
        yield "pass", visit.arrival, (call.start, call.end)
        return
    if call.has_arrival:
        yield "reach", visit.arrival, (call.start,)
    if call.has_departure:
        yield "leave", visit.departure, (call.end,)
