"""What each change of a timetable's plan follows from, for the search for root causes.

A change is a late `Moment`, an `Occupation` of another track, a `Gap`, a `Working` with another
vehicle, or a train's name, which stands for all that has befallen that train.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from functools import cached_property

from domains.rail.explanation.timetable.circulation import Circulation, Gap
from domains.rail.explanation.timetable.extents import extent, located
from domains.rail.explanation.timetable.movements import Moment, Movements, Occupation
from domains.rail.explanation.timetable.routing import Routing
from domains.rail.explanation.timetable.service_causes import ServiceCauses
from domains.rail.explanation.waits import rival_of
from domains.rail.problem import facts
from domains.rail.problem.day.day import Day
from domains.rail.problem.service.workings import Working
from recovery.plan.roots import Lead, Root, loosely
from recovery.text.clock import format_duration

NEARBY = 600
"""Seconds within which two changed trains at one place may have to do with each other."""


@dataclass(frozen=True)
class _Place:
    """A station or a junction in a period of `NEARBY` seconds."""

    name: str
    period: int


class Tracer:
    def __init__(
        self,
        movements: Movements,
        routing: Routing,
        plan: Circulation,
        causes: ServiceCauses,
        day: Day,
    ) -> None:
        self._movements, self._routing, self._plan = movements, routing, plan
        self._causes, self._day = causes, day

    def leads(self, change: Hashable) -> Iterator[Lead]:
        match change:
            case Moment():
                yield from self._of_moment(change)
            case Occupation():
                yield from self._routing.why([change])[1]
            case Gap():
                yield from self._causes.leads(change)
            case Working():
                yield from self._causes.leads(self._plan.parts[change])
            case str():
                yield from map(
                    Lead, (*self._struck.get(change, ()), *self._changes.get(change, ()))
                )
                yield from loosely(self._around(change))
            case _Place():
                yield from map(Lead, (*self._track_incidents(change), *self._visitors[change]))

    def _of_moment(self, moment: Moment) -> Iterator[Lead]:
        """A train that is on time may be in another's way for its track, or for its vehicle."""
        yield from moment.leads()
        is_sure = moment.delay <= 0 or bool(moment.train.like)
        diverted = self._routing.diverted_at(moment)
        yield from (Lead(own, is_sure or bool(rival_of(moment))) for own in diverted)
        if working := self._reworked.get(moment.who):
            yield Lead(working, is_sure or not moment.previous)
        yield Lead(moment.train.whole_name, is_sure=False)

    def _around(self, name: str) -> Iterator[Hashable]:
        """The changed trains that share a train's vehicle, and the places where it meets others."""
        for part in map(self._plan.parts.__getitem__, self._plan.service.by_train.get(name, ())):
            others = self._plan.feeder(part), self._plan.follower(part)
            yield from (own.name for own in others if own and own.name in self._changes)
            moments = self._movements.of_train.get(part.train.name, ())
            yield from (_Place(own.place, own.time // NEARBY) for own in moments)
        published = self._plan.published
        if train := published.named.get(name):
            turns = filter(None, (published.turn_before(train), published.turn_after(train)))
            names = (own.name for turn in turns for own in (turn.first, turn.second))
            yield from (own for own in names if own in self._changes or own in self._struck)
            yield from (_Place(own.place.name, own.end.planned // NEARBY) for own in train.calls)

    def _track_incidents(self, at: _Place) -> Iterator[Root]:
        line = self._plan.published.line
        for incident in self._day.of(facts.TrackIncident):
            is_then = incident.start // NEARBY - 1 <= at.period <= incident.until // NEARBY + 1
            if is_then and at.name in (places := extent(line, [incident])):
                what = "a closure" if isinstance(incident, facts.Closure) else "a speed restriction"
                yield Root(f"there is {what} {located(places)}")

    @cached_property
    def _reworked(self) -> dict[str, Working]:
        """By name, the parts and empty runs that are not formed as published."""
        parts = self._plan.parts.values()
        return {
            p.train.name: p.working for p in parts if p.working.formation != self._plan.usual(p)
        }

    @cached_property
    def _changes(self) -> dict[str, list[Hashable]]:
        """By the name of the whole train."""
        changes = defaultdict[str, list[Hashable]](list)
        for gap in self._plan.gaps:
            changes[gap.train.name].append(gap)
        for train, moments in self._movements.moments.items():
            if (worst := max(moments, key=lambda moment: moment.delay)).delay > 0:
                changes[train.whole_name].append(worst)
        for working in self._reworked.values():
            changes[working.train].append(working)
        for occupation in (own for own in self._movements.occupations if own.is_diverted):
            changes[occupation.start.train.whole_name].append(occupation)
        return changes

    @cached_property
    def _visitors(self) -> dict[_Place, list[str]]:
        """The changed or struck trains at each place, in each period and those next to it."""
        visitors = defaultdict[_Place, list[str]](list)
        for train, moments in self._movements.moments.items():
            is_changed = train.whole_name in self._changes or train.whole_name in self._struck
            for moment in moments if is_changed else ():
                for period in range(moment.due // NEARBY - 1, moment.time // NEARBY + 2):
                    visitors[_Place(moment.place, period)].append(train.whole_name)
        return visitors

    @cached_property
    def _struck(self) -> dict[str, list[Root]]:
        struck = defaultdict[str, list[Root]](list)
        for fact in self._day.facts:
            for name, clause in _said_by(fact):
                struck[name].append(Root(clause))
        return struck


def _said_by(fact: facts.Fact) -> Iterator[tuple[str, str]]:
    """Each train that an incident or a pin names, with the clause that says so."""
    match fact:
        case facts.Late(train=train, delay=delay) if delay > 0:
            yield train.name, f"{train.name} is reported {format_duration(delay)} late"
        case facts.Breakdown(train=train, stay=stay):
            yield train.name, f"{train.name} breaks down at {stay.where.name}"
        case facts.Cancellation(train=train):
            yield train.name, f"{train.name} is reported as cancelled"
        case facts.SkippedStop(train=train, call=call):
            yield train.name, f"{train.name} is reported to skip {call.place.name}"
        case facts.AssignedPlatform(train=train, call=call, platform=platform):
            yield (
                train.name,
                f"{train.name} is reported at platform {platform} at {call.place.name}",
            )
        case facts.AddedTrain(train=train):
            yield train.name, f"{train.name} is reported with a timetable of its own"
        case facts.Pin():
            yield from ((train.name, f"a pin decides about {train.name}") for train in fact.trains)
