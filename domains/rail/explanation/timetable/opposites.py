"""The pins that would overrule a plan's decisions. Each weighs the seconds that are at stake."""

from collections.abc import Iterator

from domains.rail.explanation.timetable.actions import broken_links, swaps
from domains.rail.explanation.timetable.movements import Moment, Movements, Occupation
from domains.rail.explanation.timetable.routing import diversions
from domains.rail.explanation.waits import rival_of, spells
from domains.rail.problem.service.told import usual_formation
from domains.rail.problem.service.workings import OWN_VEHICLE
from domains.rail.problem.trains import Call, Run, Train
from recovery.plan.explanation import sentence
from recovery.plan.reversals import Opposite
from recovery.text.clock import DAY, format_clock

LINK_WEIGHT, DETOUR_WEIGHT, TRACK_WEIGHT, PLATFORM_WEIGHT = 900, 900, 60, 30
VEHICLE_WEIGHT, SKIP_WEIGHT = 900, 300
LONG_DELAY = 900
"""From this on, to cut or cancel a train is worth a try."""


def opposites(movements: Movements) -> Iterator[Opposite]:
    yield from _service(movements)
    for train in movements.cancelled:
        yield Opposite(DAY, [train.name], f"{train.name} runs.", f"{train.name},runs")
    for ahead, behind in swaps(movements):
        yield _goes_first(behind, ahead.start.train, ahead.start.time - behind.start.due)
    yield from _protections(movements)
    trains = {train.name: train for train in movements.moments if not train.like}
    for train in trains.values():
        moments = movements.moments[train]
        to_come = [moment for moment in moments if not moment.is_past]
        for spell in spells(moment for moment in to_come if moment.is_held):
            yield from _no_wait(spell[0], trains.get(rival_of(spell[0])))
        yield from (_keeps_track(stretch[0]) for stretch in diversions(to_come))
        yield from _cancellation(movements, train)
        yield from _at_stops(movements, to_come)
    yield from _no_detours(movements)


def _service(movements: Movements) -> Iterator[Opposite]:
    """A cut train runs whole; one has its published vehicle; one does without an empty run."""
    timetable = movements.timetable
    if not (service := timetable.service):
        return
    for train in (own for own in timetable.uncut.trains if not own.like):
        who, parts = train.name, service.by_train.get(train.name, ())
        if lost := len(train.runs) - sum(part.last - part.first for part in parts):
            text = f"{who} runs whole." if parts else f"{who} runs."
            yield Opposite(DAY * lost / len(train.runs), [who], text, f"{who},runs")
        usual = usual_formation(timetable.uncut, who).feeder
        if usual and parts and parts[0].first == 0 and parts[0].formation.feeder != usual:
            text, pin = f"{who} keeps the vehicle of {usual.train}.", f"formed-by={usual.train}"
            yield Opposite(VEHICLE_WEIGHT, [who], text, f"{who},{pin}")
        source = parts[0].formation if parts else OWN_VEHICLE
        bringer = source.feeder.train if source.feeder else source.vehicle
        if bringer and bringer not in timetable.published.named:
            text = f"{who} is cancelled, and needs no {bringer}."
            yield Opposite(VEHICLE_WEIGHT, [who], text, f"{who},cancelled")


def _at_stops(movements: Movements, to_come: list[Moment]) -> Iterator[Opposite]:
    """A skipped stop is served, or a train ends where it would be held for long."""
    for moment in to_come if movements.timetable.service else ():
        who, call, wait = moment.train.whole_name, moment.call, moment.time - moment.ready
        if moment.verb == "pass" and not call.is_pass:
            text = f"{who} stops at {moment.place}."
            yield Opposite(SKIP_WEIGHT, [who], text, f"{who}@{moment.place},stops")
        is_turning_point = call.place.can_turn and not call.is_pass and moment.previous
        if moment.verb == "leave" and is_turning_point and wait >= LONG_DELAY:
            text = f"{who} ends at {moment.place}."
            yield Opposite(wait, [who], text, f"{who}@{moment.place},ends")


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


def _cancellation(movements: Movements, train: Train) -> Iterator[Opposite]:
    who, delay = train.whole_name, movements.moments[train][-1].delay
    has_price = movements.timetable.uncut.named[who].cancel_cost is not None
    if (has_price and delay > 0) or (movements.timetable.service and delay >= LONG_DELAY):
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
