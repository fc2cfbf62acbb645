"""What the issued plan means for the next one: what is settled, and what crews have been told."""

from dataclasses import replace

from domains.rail.problem.day.day import Day
from domains.rail.problem.entity import NEVER
from domains.rail.problem.facts import Breakdown
from domains.rail.problem.links import TurnRound
from domains.rail.problem.revision import Revision
from domains.rail.problem.timetable import Timetable
from domains.rail.problem.trains import Stay, Train


def settled(timetable: Timetable, day: Day) -> Timetable:
    """The timetable with its settled cancellations, and without the ties that are void."""
    revision, gone = Revision(timetable), set[str]()
    for vehicle in timetable.vehicles if day.issued is not None and not day.service else ():
        for train in vehicle:
            if _is_settled(timetable, train, day, gone):
                gone.add(train.name)
                cost = train.cancel_cost or 0
                revision.set(train, is_cancelled=True, is_settled=True, cancel_cost=cost)
    timetable = revision.revised()
    turns = (
        turn
        for turn in timetable.turn_rounds
        if gone.isdisjoint((turn.first.name, turn.second.name)) and not has_left(turn, day)
    )
    links = (
        link
        for link in timetable.connections
        if link.break_cost is not None or gone.isdisjoint((link.feeder.name, link.onward.name))
    )
    return replace(timetable, turn_rounds=tuple(turns), connections=tuple(links))


def _is_settled(timetable: Timetable, train: Train, day: Day, gone: set[str]) -> bool:
    """A cancelled train is gone once its time has come, or its vehicle has been put away."""
    if train.name in day.issued_trains or train.name in day.observed_trains:
        return False
    if turn := timetable.turn_before(train):
        arrival = day.issued_times.get(turn.first.calls[-1].start.key, NEVER)
        if turn.first.name in gone or (arrival < day.now and not turn.shunted):
            return True
    return train.calls[0].start.planned < day.now + timetable.notice


def has_left(turn: TurnRound, day: Day) -> bool:
    """Whether the second train is known to have left, whatever became of the first."""
    arrival = day.issued_times.get(turn.first.calls[-1].start.key, NEVER)
    departure = day.issued_times.get(turn.second.calls[0].end.key, NEVER)
    return day.is_observed(turn.second) or departure < min(day.now, arrival)


def is_plainly_void(timetable: Timetable) -> bool:
    """Whether the issued plan ignores a delay, a breakdown or a closure. It is a quick look."""
    running = (train for train in timetable.trains if not train.calls[-1].start.is_past)
    return any(_cannot_be_as_issued(stay) for train in running for stay in train.stays())


def _cannot_be_as_issued(stay: Stay) -> bool:
    start, end = stay.start.issued, stay.end.issued
    if start is None or end is None or stay.end.is_past:
        return False
    if stay.end.delay and end < stay.end.planned + stay.end.delay:
        return True
    if stay.start is not stay.end and end - start < stay.breakdown:
        return True
    closures = stay.issued.closures if stay.issued and not stay.start.is_past else ()
    return any(closes < end and start < opens for closes, opens in closures)


def with_issued(timetable: Timetable, day: Day) -> Timetable:
    """The timetable with the issued plan's times and tracks beside the published ones."""
    if day.issued is None:
        return replace(timetable, prices=timetable.prices._replace(instability=0))
    revision, times, soonest = Revision(timetable), day.issued_times, day.now + timetable.notice
    tracks = {
        stay.key: name
        for train, visits in day.issued.items()
        for call, run, visit in zip(train.calls, (None, *train.runs), visits, strict=False)
        for stay, name in ((call, visit.platform), (run, visit.track))
        if stay and name
    }
    _mark_skips(revision, timetable, day)
    for train in timetable.trains:
        revision.set(train, is_issued=train.name in day.issued_trains)
        for stay in train.possible_stays():
            if stay.key in tracks:
                revision.set(stay, issued=stay.tracks[tracks[stay.key]])
        for event in {e for stay in train.possible_stays() for e in (stay.start, stay.end)}:
            time = times.get(event.key)
            not_before = soonest if time is None or time > soonest else time
            is_binding = not_before > event.planned - event.max_early
            revision.set(event, issued=time, not_before=not_before * is_binding)
    withdrawn = (replace(t, is_issued=t.name in day.issued_trains) for t in timetable.withdrawn)
    return replace(revision.revised(), withdrawn=tuple(withdrawn), is_continued=True)


def _mark_skips(revision: Revision, timetable: Timetable, day: Day) -> None:
    """An issued skip gains its time, unless an incident has since changed that stop."""
    broken = {fact.stay.key for fact in day.of(Breakdown)}
    for train, visits in (day.issued or {}).items():
        for call, run, visit in zip(train.calls, train.runs, visits, strict=False):
            if not visit.skips:
                continue
            revision.set(call, is_skip_issued=True)
            left = (own := timetable.named.get(train.whole_name)) and own.own(call)
            if left and not left.is_pass and (call.key not in broken or left.start is left.end):
                revision.set(run, issued_gain=run.skip_gain)
