"""The orders to take another track or platform, and why the planned one does not do."""

from collections import defaultdict
from collections.abc import Container, Iterator, Sequence
from itertools import groupby, takewhile

from domains.rail.explanation.actors import SIGNALLERS
from domains.rail.explanation.timetable import pins
from domains.rail.explanation.timetable.movements import Moment, Movements, Occupation
from domains.rail.explanation.timetable.orders import Order
from domains.rail.problem.day.day import Day
from domains.rail.problem.entity import NEVER
from domains.rail.problem.facts import TrackPin
from domains.rail.problem.line import Track
from domains.rail.problem.trains import Call, Run
from recovery.plan.explanation import listed, together
from recovery.plan.roots import CHOSEN, EARLIER_PLAN, Lead, Root, Why, loosely
from recovery.text.clock import format_clock

NOTABLY_LATER = 120
"""Seconds after a train's arrival from which a reason says when the other train comes."""


def diversions(
    moments: list[Moment], stated: Container[tuple[str, int]] = ()
) -> Iterator[list[Occupation]]:
    """Each row of runs, and then of calls, on a track of one name that is not the planned one."""
    unstated = [own for own in moments if (own.who, own.call.number) not in stated]
    for kind, some in (Run, moments), (Call, unstated):
        entered = (o for moment in some for o in moment.enters if isinstance(o.stay, kind))
        yield from (list(row) for name, row in groupby(entered, _new_track) if name is not None)


class Routing:
    def __init__(self, movements: Movements, day: Day) -> None:
        self._movements = movements
        self._pinned = {pin.stay.key for pin in day.of(TrackPin)}
        self._touching = defaultdict[Moment, list[Occupation]](list)
        self._direct_tests = self._imposed, self._unusable, self._taken, self._turning
        for occupation in (own for own in movements.occupations if own.is_diverted):
            for moment in {occupation.start, occupation.end}:
                self._touching[moment].append(occupation)

    def orders(self, moments: list[Moment], stated: Container[tuple[str, int]]) -> Iterator[Order]:
        """A train's. The platforms within a stretch on another track are part of its order."""
        rows, place = list(diversions(moments, stated)), {m: n for n, m in enumerate(moments)}
        calls = [row for row in rows if isinstance(row[0].stay, Call)]
        for runs in (row for row in rows if isinstance(row[0].stay, Run)):
            first, last = place[runs[0].start], place[runs[-1].start]
            within = [r for r in calls if first < place[r[0].start] <= place[r[-1].start] <= last]
            calls = [row for row in calls if row not in within]
            yield self._order(runs, within)
        yield from (self._order(row, []) for row in calls)

    def diverted_at(self, moment: Moment) -> Sequence[Occupation]:
        """The stays on other tracks that begin or end at a moment."""
        return self._touching.get(moment, ())

    def why(self, stretch: Sequence[Occupation]) -> Why:
        """The most telling remark, with its leads. Those of the other remarks are unsure."""
        tests = *self._direct_tests, self._adjoining, self._as_issued
        (remark, leads), *others = [
            *(found for test in tests for own in stretch for found in test(own, stretch)),
            (CHOSEN, [Lead(stretch[0].start.train.whole_name, is_sure=False)]),
        ]
        return remark, [*leads, *loosely(lead.source for _, own in others for lead in own)]

    def _order(self, stretch: list[Occupation], within: list[list[Occupation]]) -> Order:
        (stay, track, start, _), last = stretch[0], stretch[-1]
        if isinstance(stay, Run):
            text = f"Run {start.who} on track {track.name} from {start.place} to {last.end.place}"
            text += f", by {listed(list(map(_platforms, within)), len(within))}" * bool(within)
        else:
            text = f"Send {start.who} to {_platforms(stretch)}"
        stays = [own for row in (stretch, *within) for own in row]
        decision = tuple((own.stay_name, own.track.name) for own in stays)
        published = self._movements.timetable.published
        pin = together(pins.track(published, row) for row in (stretch, *within))
        subject, *sequels = (own.stay_name for own in stays)
        order = Order(start.time, start.who, SIGNALLERS, text, decision, subject, pin)
        order = order._replace(sequels=tuple(sequels))
        remark, leads = self.why(stays)
        return order.because(remark, *leads)

    def _imposed(self, own: Occupation, _: Sequence[Occupation]) -> Iterator[Why]:
        if own.stay.key in self._pinned:
            yield "that is pinned", [Lead(Root(f"a pin puts {own.start.who} on {own.label}"))]
        if own.stay.is_assigned:
            yield "that is reported", [Lead(Root(f"{own.start.who} is reported at {own.label}"))]

    def _unusable(self, own: Occupation, _: Sequence[Occupation]) -> Iterator[Why]:
        if not (track := own.stay.track):
            return
        booking = own.booking._replace(start=min(own.start.time, own.start.due))
        states = ("is closed", track.closures), ("has a speed restriction", _slow_periods(track))
        for state, periods in states:
            if period := booking.first_met(periods):
                until = f" until {format_clock(period[1])}" * (period[1] < NEVER)
                clause = f"{own._replace(track=track).label} {state}{until}"
                yield clause, [Lead(Root(clause))]

    def _taken(self, own: Occupation, stretch: Sequence[Occupation]) -> Iterator[Why]:
        """The trains on the planned track, earliest first. One of each two is not as published."""
        track, vehicles = own.stay.track, self._movements.vehicles
        users = self._movements.users[track] if track else ()
        clashing = (other for other in users if track and own.booking.clashes(other.booking, track))
        for other in sorted(clashing, key=lambda other: other.start.time):
            if vehicles[other.start.who] != vehicles[own.start.who]:
                changes = [other] * other.is_diverted
                late = [m for o in (other, own) for m in (o.end, o.start) if m.delay > 0]
                sure = [Lead(change) for change in (*changes, *late)]
                names = other.start.train.whole_name, other.end.train.whole_name
                yield _in_the_way(own, other, stretch), [*sure, *loosely(names)]

    def _turning(self, own: Occupation, _: Sequence[Occupation]) -> Iterator[Why]:
        """A vehicle that turns at a platform has it for both of its trains."""
        if own.end.train is not own.start.train:
            formed = own.end.train.whole_name
            yield f"its vehicle forms {formed} there", [Lead(own.end), Lead(formed, is_sure=False)]
        origin, platform = own.start.call, self._movements.journeys[own.start.train][0].platform
        planned = origin.track.name if origin.track else None
        if not own.start.previous and origin.is_covered and platform != planned:
            yield f"its vehicle stands at platform {platform}", [Lead(own.start)]

    def _adjoining(self, own: Occupation, stretch: Sequence[Occupation]) -> Iterator[Why]:
        """The train is on other tracks all the way to one for which there is a reason."""
        stays = [
            stay for moment in self._movements.moments[own.start.train] for stay in moment.enters
        ]
        place = stays.index(own)
        for verb, side in ("comes from", stays[:place][::-1]), ("goes on to", stays[place + 1 :]):
            row = list(takewhile(lambda other: other.is_diverted, side))
            cause = next((other for other in row if any(self._direct(other, [other]))), None)
            if cause and row[0] not in stretch:
                yield f"it {verb} {row[0].label}", [Lead(cause)]

    def _direct(self, own: Occupation, stretch: Sequence[Occupation]) -> Iterator[Why]:
        return (found for test in self._direct_tests for found in test(own, stretch))

    def _as_issued(self, own: Occupation, _: Sequence[Occupation]) -> Iterator[Why]:
        if own.stay.issued and own.stay.issued.name == own.track.name:
            yield "the issued plan has it so", [Lead(EARLIER_PLAN)]


def _new_track(occupation: Occupation) -> str | None:
    return occupation.track.name if occupation.is_diverted else None


def _platforms(calls: list[Occupation]) -> str:
    onward = f" and at each station up to {calls[-1].start.place}" * (len(calls) > 1)
    return calls[0].label + onward


def _slow_periods(track: Track) -> list[tuple[int, int]]:
    return [(start, until) for start, until, _ in (*track.restrictions, *track.slowdowns)]


def _in_the_way(own: Occupation, other: Occupation, stretch: Sequence[Occupation]) -> str:
    rival, name = other.start.who, other.track.name
    if isinstance(own.stay, Call):
        place = f" at {own.start.place}" * (len(stretch) > 1)
        kind, later = "platform" if other.track.has_platform else "track", other.start.time
        since = f" from {format_clock(later)}" * (later > own.start.time + NOTABLY_LATER)
        return f"{rival} has {kind} {name}{place}{since}"
    if own.stay.direction != other.stay.direction:
        return f"{rival} comes the other way on track {name}"
    if other.start.time <= own.start.time and own.end.time < other.end.time:
        return f"it overtakes {rival}"
    if own.start.time <= other.start.time and other.end.time < own.end.time:
        return f"{rival} overtakes it"
    return f"{rival} is too close on track {name}"
