"""The steps from the published timetable to the one that is left to plan."""

from collections.abc import Collection, Mapping
from dataclasses import replace

from domains.rail.problem.day.caught import caught_notes
from domains.rail.problem.day.curtailing import curtailed
from domains.rail.problem.day.day import Day
from domains.rail.problem.day.issued import settled, with_issued
from domains.rail.problem.day.past import with_past
from domains.rail.problem.day.pinning import pinned
from domains.rail.problem.day.travelling import with_passengers
from domains.rail.problem.entity import NEVER
from domains.rail.problem.facts import (
    AssignedPlatform,
    Breakdown,
    Cancellation,
    Closure,
    Late,
    Pin,
    SpeedRestriction,
)
from domains.rail.problem.line import Restriction
from domains.rail.problem.revision import Revision
from domains.rail.problem.service.cutting import as_worked_so_far
from domains.rail.problem.service.reworking import worked
from domains.rail.problem.service.rules import ServiceRules
from domains.rail.problem.service.standing import standing_service
from domains.rail.problem.service.told import fitted, told_service
from domains.rail.problem.timetable import Timetable
from domains.rail.problem.trains import Train


def situated(published: Timetable, day: Day) -> Timetable:
    """The timetable in the whole situation. Raises InputError for a pin that cannot hold."""
    return as_it_stands(pinned(unpinned(published, day), day.of(Pin)), day)[0]


def as_it_stands(whole: Timetable, day: Day) -> tuple[Timetable, ServiceRules | None]:
    """The timetable with its standing service, and the rules for any other, if it may have one."""
    if not whole.prices.service:
        return whole, None
    rules = ServiceRules(whole, day)
    return worked(rules, standing_service(rules)), rules


def unpinned(published: Timetable, day: Day) -> Timetable:
    """The timetable with its incidents and its past, against which pins are judged."""
    cancelled: dict[str, Collection[object]] = {own.train.name: () for own in day.of(Cancellation)}
    if (day.now or day.observed) and any(_may_have_left(own, day) for own in cancelled):
        running = _until_now(published, day, {}).named
        cancelled |= {name: _made(running[name], day) for name in cancelled if name in running}
    return _until_now(published, day, cancelled)


def _may_have_left(name: str, day: Day) -> bool:
    """Only a replay can tell, unless the issued plan has cancelled the train already."""
    is_issued = day.issued is None or name in day.issued_trains
    return is_issued or name in day.observed_trains


def _made(train: Train, day: Day) -> set[object]:
    """The past events of a cancelled train. That it ran to its end needs more than the replay."""
    is_guess = day.issued is None and train.name not in day.observed_trains
    is_whole = any(own.is_whole and own.train.name == train.name for own in day.of(Cancellation))
    if is_guess and (is_whole or train.calls[-1].start.is_past):
        return set()
    return {event.key for event in train.events() if event.is_past}


def _until_now(
    published: Timetable, day: Day, cancelled: Mapping[str, Collection[object]]
) -> Timetable:
    timetable = with_passengers(replace(published, now=day.now, origin=published), day)
    timetable = curtailed(timetable, day, cancelled)
    if day.service:
        timetable = replace(timetable, trains=(*timetable.trains, *day.service.empty_runs.values()))
    timetable = _struck(with_issued(timetable, day), day)
    if timetable.prices.service:
        timetable = as_worked_so_far(timetable, fitted(timetable, told_service(timetable, day)))
    timetable = _covered(_assigned(settled(timetable, day), day))
    sound, timetable = timetable, with_past(_with_failures_at_ends(timetable, day), day)
    whole = replace(timetable.uncut, notes=timetable.notes).noting(caught_notes(timetable))
    return _relieved(whole, sound.uncut, day) if whole.prices.service else whole


def _relieved(whole: Timetable, sound: Timetable, day: Day) -> Timetable:
    """A breakdown at an origin no longer holds a train that may yet get another vehicle."""
    revision = Revision(whole)
    for fact in day.of(Breakdown):
        if (train := whole.named.get(fact.train.name)) and train.failure:
            origin = sound.named[train.name].calls[0]
            revision.set(origin.end, delay=origin.end.delay)
    return revision.revised()


def _assigned(timetable: Timetable, day: Day) -> Timetable:
    """A vehicle that turns at a platform has it for both trains. With two, they are unlinked."""
    platforms = {
        call: fact.platform
        for fact in day.of(AssignedPlatform)
        if (train := timetable.uncut.named.get(fact.train.name)) and (call := train.own(fact.call))
    }
    if not platforms:
        return timetable
    turns, uncut = [], {call.key: call for call in platforms}
    for turn in timetable.turn_rounds:
        own = () if turn.shunted else (turn.first.calls[-1], turn.second.calls[0])
        ends = [uncut.get(call.key, call) for call in own]
        if len(names := {platforms[call] for call in ends if call in platforms}) < 2:
            turns.append(turn)
            platforms |= {call: name for name in names for call in ends}
    revision = Revision(replace(timetable, turn_rounds=tuple(turns)))
    for call, name in platforms.items():
        revision.set(call, allowed=(call.tracks[name],), is_assigned=True)
    return revision.revised()


def _struck(timetable: Timetable, day: Day) -> Timetable:
    """The timetable with its delays, breakdowns, closures and speed restrictions."""
    revision = Revision(timetable)
    for fact in day.facts:
        match fact:
            case Late() | Breakdown() if train := timetable.named.get(fact.train.name):
                _hold(revision, train, fact)
            case Closure():
                for track in fact.tracks:
                    closures = (*revision.get(track, "closures"), (fact.start, fact.until))
                    revision.set(track, closures=closures)
            case SpeedRestriction():
                for track in fact.tracks:
                    new = Restriction(fact.start, fact.until, fact.min_run)
                    revision.set(track, restrictions=(*revision.get(track, "restrictions"), new))
    return revision.revised()


def _covered(timetable: Timetable) -> Timetable:
    """The timetable with the calls marked that another train's stay covers."""
    revision = Revision(timetable)
    for turn in timetable.turn_rounds:
        if not turn.shunted:
            revision.set(turn.second.calls[0], is_covered=True)
    for tie in (link for link in timetable.connections if link.kind == "coupling"):
        revision.set(tie.arrival, allowed=(tie.arrival.track,))
        revision.set(tie.departure, allowed=(tie.departure.track,), is_covered=True)
    return revision.revised()


def _with_failures_at_ends(timetable: Timetable, day: Day) -> Timetable:
    """A breakdown at a first or last call with no dwell holds the vehicle between its trains."""
    failed = [timetable.uncut.named.get(fact.train.name) for fact in day.of(Breakdown)]
    if not (trains := set(filter(None, failed))):
        return timetable
    turns = (turn.with_breakdowns() for turn in timetable.turn_rounds)
    revision = Revision(replace(timetable, turn_rounds=tuple(turns)))
    origins = (train.calls[0] for train in trains)
    for call in (own for own in origins if own.breakdown and own.start is own.end):
        revision.set(call.end, delay=max(call.end.delay, call.breakdown))
        platform = call.allowed[0] if call.is_assigned else call.track
        if platform and not call.is_covered:
            blocked = call.end.planned, call.end.planned + call.breakdown
            revision.set(platform, closures=(*revision.get(platform, "closures"), blocked))
    return revision.revised()


def _hold(revision: Revision, train: Train, incident: Late | Breakdown) -> None:
    """The stay in which a train is held up has no greatest duration."""
    if isinstance(incident, Breakdown):
        stay, is_instant = train.own(incident.stay), incident.stay.start is incident.stay.end
        if stay and (is_instant or stay.start is not stay.end):
            standing = revision.get(stay, "breakdown") + incident.duration
            revision.set(stay, breakdown=standing, most=0 if is_instant else NEVER)
    elif event := train.own(incident.event):
        revision.set(event, delay=max(revision.get(event, "delay"), incident.delay))
        for stay in train.stays():
            if stay.end is event and stay.start is not event:
                revision.set(stay, most=NEVER)
