"""The timetable's rules, each as a reason why a moment is no earlier."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache

from domains.rail.explanation.timetable.movements import Moment, Movements, Occupation
from domains.rail.explanation.timetable.running import as_issued, own_reasons, pull, spacing
from domains.rail.explanation.waits import Releases
from domains.rail.model.graph import NEVER
from domains.rail.problem.journeys import Journeys
from domains.rail.problem.line import Place, Section, Track
from domains.rail.problem.links import Connection
from domains.rail.problem.timetable import Timetable
from domains.rail.problem.trains import Run, Train
from recovery.plan.causes import Reason
from recovery.plan.roots import Root
from recovery.report.wording import amount
from recovery.text.clock import format_clock, format_duration

DIRECTIONS = ("forward", "backward")
CHOSEN = "It has no delay, breakdown or closure of its own: the plan chooses this."
_LINK_REMARKS = {
    "connection": "it connects with {}",
    "dependency": "it depends on {}",
    "coupling": "it is coupled with {}",
    "pin": "its connection with {} is protected",
}


def reasoned(timetable: Timetable, journeys: Journeys) -> Movements:
    """The plan's moments, of which the late ones have their reasons."""
    movements = Movements(timetable, journeys)
    rules = _Rules(movements)
    for moments in movements.moments.values():
        late = [moment for moment in reversed(moments) if moment.delay > 0]
        for moment in late:
            moment.give(own_reasons(movements, moment))
        # Most late trains wait for nobody, and it is slow to look for whom.
        for moment in late if any(own.is_held for own in late) else ():
            moment.give([*moment.reasons, *rules.reasons(moment)])
            if not moment.binding:
                held = [*pull(moment), *as_issued(moment), *spacing(timetable, moment)]
                moment.give([*moment.reasons, *held])
    return movements


def why_cancelled(movements: Movements, train: Train) -> list[str]:
    lines = [f"{train.name} is cancelled, at a cost of {amount(train.cancel_cost)}."]
    if train.is_settled:
        return [*lines, "The issued plan cancelled it, and it is too late to take that back."]
    if train.is_cancelled:
        return [*lines, "A pin cancels it."]
    turn = movements.timetable.turn_before(train)
    if turn and (first := turn.first) in movements.cancelled:
        return [
            *lines,
            f"Its vehicle was to come as {first.name}.",
            *why_cancelled(movements, first),
        ]
    return [*lines, *(list(_incidents_on_way(train)) or [CHOSEN])]


def _incidents_on_way(train: Train) -> Iterator[str]:
    for stay in train.stays():
        where = stay.where.name
        if stay.breakdown:
            yield f"It would stand broken down at {where} for {format_duration(stay.breakdown)}."
        if not isinstance(stay, Run) and (delay := max(stay.start.delay, stay.end.delay)):
            yield f"It is reported {format_duration(delay)} late at {where}."
        for start, until in stay.track.closures if stay.track else ():
            if start < stay.end.planned and stay.start.planned < until:
                yield f"Its planned way is closed at {where} {period(start, until)}."


class _Rules:
    def __init__(self, movements: Movements) -> None:
        self._movements = movements
        self._releases = cache(self._releases_of)
        self._limited: dict[Place | Section, list[Occupation]] = defaultdict(list)
        for occupation in movements.occupations:
            if any(occupation.stay.where.capacity[:2]):
                self._limited[occupation.stay.where].append(occupation)
        self._sidings_freed = {
            (moment.place, moment.time + 1): moment
            for turn in movements.timetable.turn_rounds
            if turn.sidings and (moment := movements.of_event.get(turn.second.calls[0].start))
        }
        self._links: dict[Moment, list[Reason]] = defaultdict(list)
        for link in movements.timetable.connections:
            earlier, later = map(movements.of_event.get, (link.earlier, link.later))
            if earlier and later and link.least <= later.time - earlier.time <= link.most:
                self._links[later].append(_after_link(link, earlier, later))
                self._links[earlier].append(_within_link(link, earlier, later))

    def reasons(self, moment: Moment) -> Iterator[Reason]:
        """Those that other trains and closures give."""
        yield from self._links.get(moment, ())
        for occupation in moment.enters:
            yield from _closures(occupation)
            yield from self._behind(moment, occupation, "enters")
            yield from self._full(occupation)
        if moment.since:
            yield from self._behind(moment, moment.since, "leaves")
        if not moment.following and (other := self._sidings_freed.get((moment.place, moment.time))):
            text = f"{moment.who} waits for a siding, until {other.who} {other.does}."
            yield Reason(moment.time, text, other, f"{other.who} frees a siding", other.who)

    def _releases_of(self, track: Track) -> Releases[tuple[Occupation, Moment]]:
        return Releases(r for own in self._movements.users[track] for r in _releases(own))

    def _behind(self, moment: Moment, own: Occupation, end: str) -> Iterator[Reason]:
        place, vehicles = (own.track, own.stay.direction, end), self._movements.vehicles
        releases = self._releases(own.track).between(place, moment.due, moment.time)
        for time, (other, source) in releases:
            if vehicles[source.who] != vehicles[moment.who]:
                wait = _wait_text(moment, own, other, source, time)
                text = " ".join([wait, *_diversion(other), *_diversion(own)])
                yield Reason(time, text, source, f"{source.who} goes first", source.who)
                return

    def _full(self, own: Occupation) -> Iterator[Reason]:
        where, moment, before = own.stay.where, own.start, own.start.time - 1
        present = [
            other
            for other in self._limited.get(where, ())
            if other.start.time <= before <= other.end.time and other.end.who != moment.who
        ]
        leaving = next((other.end for other in present if other.end.time == before), None)
        if leaving and len(present) >= (where.capacity.soft or where.capacity.hard or 0):
            text = (
                f"{moment.who} waits for room at {where.name}, until {leaving.who} {leaving.does}."
            )
            yield Reason(moment.time, text, leaving, f"{leaving.who} goes first", leaving.who)


def _releases(
    occupation: Occupation,
) -> Iterator[tuple[tuple[object, ...], int, tuple[Occupation, Moment]]]:
    """When a train of each direction may enter behind it, and when one may leave."""
    stay, track, start, end = occupation
    for direction in DIRECTIONS:
        if direction != stay.direction:
            source, gap = end, track.opposite_separation
        elif isinstance(stay, Run) and stay.headways:
            for gap in {*stay.headways} - {0}:
                yield (track, direction, "enters"), start.time + gap, (occupation, start)
            yield (track, direction, "leaves"), end.time + 1, (occupation, end)
            continue
        elif headway := occupation.headway:
            source, gap = start, headway
            yield (track, direction, "leaves"), end.time + headway, (occupation, end)
        else:
            source, gap = end, track.separation
        yield (track, direction, "enters"), source.time + gap, (occupation, source)


def _wait_text(
    moment: Moment, own: Occupation, other: Occupation, source: Moment, time: int
) -> str:
    until, theirs = format_clock(time), f"{source.who} {source.does}"
    if other.headway and other.stay.direction == own.stay.direction:
        kept = f"{moment.who} keeps {format_duration(time - source.time)} behind {source.who}"
        return f"{kept} on {own.label}: {theirs}."
    waits = f"{moment.who} waits for {own.label} until {until}"
    return f"{waits}: {source.who} has it first, and {source.does}."


def _diversion(occupation: Occupation) -> Iterator[str]:
    """Two trains that are both on time may meet because one has left its planned track."""
    stay, track, start, end = occupation
    if stay.track and track is not stay.track:
        closures = stay.track.closures
        closed = [period(*own) for own in closures if own[0] < end.time and start.due < own[1]]
        planned = f"{'platform' if stay.track.has_platform else 'track'} {stay.track.name}"
        why = f", which is closed {closed[0]}" if closed else ""
        yield f"{start.who} is there in place of {planned}{why}."


def _closures(occupation: Occupation) -> Iterator[Reason]:
    who, label = occupation.start.who, occupation.label
    for start, until in occupation.track.closures:
        if until < NEVER:
            text = f"{who} waits for {label}, which is closed {period(start, until)}."
            closed = Root(f"{label} is closed until {format_clock(until)}")
            yield Reason(until, text, remark=f"{label} is closed until then", root=closed)
    for start, until, _ in occupation.track.restrictions:
        if until == occupation.start.time:
            text = f"{who} waits out the speed restriction on {label}, {period(start, until)}."
            slow = Root(f"{label} has a speed restriction until {format_clock(until)}")
            yield Reason(until, text, remark="the speed restriction ends then", root=slow)


def _after_link(link: Connection, earlier: Moment, later: Moment) -> Reason:
    if link.kind == "pin" and link.from_departure:
        text = f"A pin puts {later.who} after {earlier.who}, which {earlier.does}."
        pin = Root(f"a pin puts {later.who} after {earlier.who}")
        remark = f"{earlier.who} goes first"
        return Reason(earlier.time + link.least, text, earlier, remark, root=pin)
    kind = "protected connection" if link.kind == "pin" else link.kind
    where = f"{'at' if later.verb == 'leave' else 'before'} {later.place}"
    wait = f"{later.who} waits {where} for its {kind} with {earlier.who}"
    gap = f", and {format_duration(link.least)} must pass" * bool(link.least)
    remark = _LINK_REMARKS[link.kind].format(earlier.who)
    text = f"{wait}, which {earlier.does}{gap}."
    protection = Root(f"a pin protects the connection from {earlier.who} to {later.who}")
    root = protection if link.kind == "pin" else None
    return Reason(earlier.time + link.least, text, earlier, remark, root=root)


def _within_link(link: Connection, earlier: Moment, later: Moment) -> Reason:
    most = format_duration(link.most)
    text = (
        f"For their {link.kind}, {earlier.who} may {earlier.verb} {earlier.place} at most {most} "
        f"before {later.who} {later.does}."
    )
    return Reason(later.time - link.most, text, later, _LINK_REMARKS[link.kind].format(later.who))


def period(start: int, until: int) -> str:
    end = "for good" if until >= NEVER else f"until {format_clock(until)}"
    return f"from {format_clock(start)} {end}" if start else end
