"""The pins that would overrule a plan's decisions. Each weighs the seconds that are at stake."""

from collections.abc import Iterator

from domains.rail.explanation.timetable.actions import broken_links, diversions, swaps
from domains.rail.explanation.timetable.movements import Moment, Movements, Occupation
from domains.rail.explanation.waits import rival_of, spells
from domains.rail.problem.trains import Call, Run, Train
from recovery.plan.explanation import sentence
from recovery.plan.reversals import Opposite
from recovery.text.clock import DAY, format_clock

LINK_WEIGHT, DETOUR_WEIGHT, TRACK_WEIGHT, PLATFORM_WEIGHT = 900, 900, 60, 30


def opposites(movements: Movements) -> Iterator[Opposite]:
    for train in movements.cancelled:
        yield Opposite(DAY, [train.name], f"{train.name} runs.", f"{train.name},runs")
    for ahead, behind in swaps(movements):
        yield _goes_first(behind, ahead.start.train, ahead.start.time - behind.start.due)
    yield from _protections(movements)
    trains = {train.name: train for train in movements.moments}
    for train, moments in movements.moments.items():
        to_come = [moment for moment in moments if not moment.is_past]
        for spell in spells(moment for moment in to_come if moment.is_held):
            yield from _no_wait(spell[0], trains.get(rival_of(spell[0])))
        yield from (_keeps_track(stretch[0]) for stretch in diversions(to_come))
        yield from _cancellation(train, moments)
    yield from _no_detours(movements)


def _goes_first(run: Occupation, rival: Train, weight: float) -> Opposite:
    who, start, end = run.start.who, run.start.place, run.end.place
    text = f"{who} goes before {rival.name} from {start} to {end}"
    pin = f"{who}@{start}..{end},before={rival.name}"
    return Opposite(weight, [who, rival.name], sentence(text), pin)


def _no_wait(held: Moment, rival: Train | None) -> Iterator[Opposite]:
    wait = held.time - held.ready
    if rival:
        sections = {run.section for run in rival.runs}
        runs = (o for o in (*held.enters, held.since) if o and isinstance(o.stay, Run))
        if shared := next((run for run in runs if run.stay.where in sections), None):
            yield _goes_first(shared, rival, wait)
    elif held.verb == "leave" and held.awaited and held.awaited.source:
        clock, other = format_clock(held.ready), held.awaited.source.who
        text = f"{held.who} leaves {held.place} at {clock}, and does not wait for {other}"
        yield Opposite(wait, [held.who], sentence(text), f"{held.who}@{held.place}={clock}")


def _protections(movements: Movements) -> Iterator[Opposite]:
    for link in broken_links(movements):
        if link.kind == "connection":
            feeder, onward, place = link.feeder.name, link.onward.name, link.arrival.place.name
            text = sentence(f"{onward} waits for {feeder} at {place}")
            yield Opposite(LINK_WEIGHT, [onward], text, f"{feeder}>{onward}@{place}", "protect")


def _keeps_track(occupation: Occupation) -> Opposite:
    stay, _, start, end = occupation
    assert stay.track
    who, name = start.who, stay.track.name
    if isinstance(stay, Call):
        text = sentence(f"{who} keeps platform {name} at {start.place}")
        return Opposite(PLATFORM_WEIGHT, [who], text, f"{who}@{start.place},platform={name}")
    text = sentence(f"{who} keeps track {name} from {start.place} to {end.place}")
    return Opposite(TRACK_WEIGHT, [who], text, f"{who}@{start.place}..{end.place},track={name}")


def _cancellation(train: Train, moments: list[Moment]) -> Iterator[Opposite]:
    if train.cancel_cost is not None and (delay := moments[-1].delay) > 0:
        who = train.name
        yield Opposite(delay / 2, [who], f"{who} is cancelled.", f"{who},cancelled")


def _no_detours(movements: Movements) -> Iterator[Opposite]:
    """A pin on a run that the detour would bypass rules it out."""
    planned = {train.name: train for train in movements.timetable.trains}
    for train in movements.moments:
        for detour in train.taken:
            who, run = train.name, planned[train.name].runs[detour.first]
            assert run.track
            pin = f"{who}@{run.section.start.name}..{run.section.end.name},track={run.track.name}"
            yield Opposite(
                DETOUR_WEIGHT, [who], f"{who} does not take detour {detour.number}.", pin
            )
