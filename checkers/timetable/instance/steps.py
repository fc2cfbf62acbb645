"""A train's events in running order, and when each was due, with no other train about.

An event is *due* at its planned time plus the delay of the train's previous event and any breakdown
between the two. It is no earlier than a `late` incident, a speed restriction or the turn-round that
forms the train allows. A corrected past is replayed from the issued times.

An event before an observed one is past too. It moves as far as each run's `min_run` needs, even to
before its planned time, and stops may shrink to nothing. If two observations leave too little time,
the runs between them shrink in proportion. An observed train is free of its turn-round.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field

from checkers.timetable.instance.line import Junction
from checkers.timetable.instance.occupancy import Stay
from checkers.timetable.instance.trains import Call, Event, Run, Train


@dataclass(slots=True)
class Step:
    """An event, with the platforms and tracks that it leaves and enters."""

    event: Event
    ends: Call | Run | None
    """The stop or the run since the train's previous event."""
    leaves: list[Stay] = field(default_factory=list)
    enters: list[Stay] = field(default_factory=list)
    onward: Event | None = None
    """At a junction, the departure that is one event with this arrival."""
    known: int | None = None
    """The event's time, if that does not depend on the replay."""


def steps_of(train: Train, vehicle: Train, standing: Stay | None, stays_on: bool) -> Iterator[Step]:
    """An unshunted vehicle is `standing` at the first platform, or `stays_on` at the last."""
    way, track = train.expected_way(), list[Stay]()
    for (run, call), (run_on, _) in zip(way, [*way[1:], (None, None)], strict=True):
        track_on = [_on_track(train, vehicle, run_on)] if run_on else []
        if isinstance(call.place, Junction):
            yield Step(call.entry, run, track, track_on, call.departure)
        elif standing and not run:
            yield Step(call.entry, None, [standing], track_on)
        else:
            platform = [] if call.is_coupled else [_on_platform(train, vehicle, call)]
            if call.arrival:
                for_an_instant = [] if call.departure or stays_on else platform
                yield Step(call.arrival, run, track + for_an_instant, platform)
            if call.departure:
                for_an_instant = [] if call.arrival else platform
                stop = call if call.arrival else None
                yield Step(call.departure, stop, platform, for_an_instant + track_on)
        track = track_on


def _on_track(train: Train, vehicle: Train, run: Run) -> Stay:
    tracks, headway = run.section.tracks, run.section.headway_behind(train.headway)
    choices = tuple(tracks[name] for name in run.allowed_tracks)
    return Stay(tracks[run.past_track], vehicle, run.direction, headway, choices, run)


def _on_platform(train: Train, vehicle: Train, call: Call) -> Stay:
    run = call.run or train.calls[1].run
    assert run and call.past_platform is not None and not isinstance(call.place, Junction)
    platforms = call.place.platforms
    choices = tuple(platforms[name] for name in call.allowed_platforms)
    return Stay(platforms[call.past_platform], vehicle, run.direction, None, choices, call)


def due(step: Step, previous: Step | None, began: int, is_continued: bool) -> int | None:
    """`began` is the time of the `previous` step. None if the issued plan lacks the event."""
    event = step.event
    if not is_continued:
        ready = event.planned + (event.late_by or 0)
    elif event.issued is None:
        return None
    else:
        ready = max(event.issued, event.planned + event.late_by if event.late_by else 0)
    if previous is None or step.ends is None:
        return ready
    lasts = _as_issued if is_continued else _as_planned
    return max(ready, began + lasts(step.ends, previous.event, event, began))


def _as_planned(stay: Call | Run, start: Event, end: Event, began: int) -> int:
    slowed = stay.section.tracks[stay.track].restricted_run(began) if isinstance(stay, Run) else 0
    return max(end.planned - start.planned, slowed) + (stay.breakdown or 0)


def _as_issued(stay: Call | Run, start: Event, end: Event, began: int) -> int:
    """No longer than planned, so that an issued wait absorbs a delay; but with any breakdown."""
    planned = max(0, end.planned - start.planned)
    least = stay.past_min_run if isinstance(stay, Run) else stay.min_dwell
    lasts = max(planned, least) if isinstance(stay, Run) else planned
    if start.issued is not None and end.issued is not None:
        lasts = max(0, min(lasts, end.issued - start.issued))
    return max(lasts, min(least, planned) + stay.breakdown) if stay.breakdown else lasts


def fill_up_to_last_observation(steps: list[Step], is_continued: bool) -> None:
    """An event before an observed one is as due, but no later than that one shows it to be."""
    time, previous, gap = 0, None, list[Step]()
    for seen in steps:
        if (observed := seen.event.observed) is None:
            gap.append(seen)
            continue
        least = _least_runs(previous, [*gap, seen])
        if (needed := sum(least)) > observed - time:
            least = [run * (observed - time) // needed for run in least]
        to_go = sum(least)
        for step, run in zip(gap, least, strict=False):
            event, expected = step.event, due(step, previous, time, is_continued)
            usual = event.planned if event.issued is None else event.issued
            latest = max(usual, event.planned + observed - seen.event.planned)
            guess = latest if expected is None else min(expected, latest)
            to_go -= run
            time = step.known = min(max(time + run, guess), observed - to_go)
            previous = step
        time, seen.known, previous, gap = observed, observed, seen, []


def _least_runs(previous: Step | None, steps: list[Step]) -> list[int]:
    """For each step, the least time of the run that it ends, or the planned time if less."""
    return [
        max(0, min(step.ends.past_min_run, step.event.planned - before.event.planned))
        if before and isinstance(step.ends, Run)
        else 0
        for before, step in zip([previous, *steps], steps, strict=False)
    ]


def is_as_issued(steps: list[Step], now: int) -> bool:
    """Whether no observation, delay or breakdown corrects the train's past in the issued plan."""
    for previous, step in zip([None, *steps], steps, strict=False):
        issued, began = step.event.issued, previous.event.issued if previous else 0
        if step.known is not None:
            if step.known != issued:
                return False
        elif (issued is not None and issued < now) and (
            began is None or due(step, previous, began, True) != issued
        ):
            return False
    return True
