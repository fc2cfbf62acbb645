"""Trains that are cancelled, cut short or skip stops, though never where they have been."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace

from domains.rail.problem.day.day import Day
from domains.rail.problem.entity import NEVER
from domains.rail.problem.facts import SkippedStop
from domains.rail.problem.revision import Revision
from domains.rail.problem.timetable import Timetable
from domains.rail.problem.trains import Call, Train


def curtailed(
    timetable: Timetable, day: Day, cancelled: Mapping[str, Collection[object]]
) -> Timetable:
    """`cancelled` has the keys of the events that each cancelled train has made already."""
    skipped = defaultdict[str, set[Call]](set)
    for skip in day.of(SkippedStop):
        if call := timetable.named[skip.train.name].own(skip.call):
            skipped[skip.train.name].add(call)
    trains, withdrawn, notes = [], [], []
    for train in timetable.trains:
        dropped = {*skipped[train.name], *_settled_cuts(train, day, timetable.notice)}
        if not dropped and train.name not in cancelled:
            trains.append(train)
        elif ends := _ends(train, dropped, day, cancelled.get(train.name)):
            trains.append(train.between(*ends))
            if train.name in cancelled:
                notes.append(_too_late(trains[-1], cancelled[train.name]))
        else:
            withdrawn.append(train)
            notes.append(f"Train {train.name} is cancelled, and that is not priced.")
    if tuple(trains) == timetable.trains:
        return timetable
    notes += () if timetable.prices.service else _without_vehicles(timetable, trains)
    result = replace(timetable.with_trains(trains), withdrawn=tuple(withdrawn)).noting(notes)
    return _recoupled(_passing(result, skipped))


def _without_vehicles(timetable: Timetable, trains: Collection[Train]) -> Iterator[str]:
    """A note for each train that still starts where the one that forms it no longer comes."""
    ends = {train.calls[end].key for train in trains for end in (0, -1)}
    coupled = {train for own in timetable.couplings for train in own.leaving}
    for turn in (own for own in timetable.turn_rounds if own.second not in coupled):
        start = turn.second.calls[0]
        if start.key in ends and turn.first.calls[-1].key not in ends:
            need = f"Train {turn.second.name} needs another vehicle at {start.place.name}"
            yield f"{need}, since {turn.first.name} does not come. The plan assumes one."


def _settled_cuts(train: Train, day: Day, notice: int) -> Iterator[Call]:
    """The calls that the issued plan cuts off, where it is too late to take that back."""
    if day.service or not (issued := day.issued_trains.get(train.name)):
        return
    keys = [call.key for call in train.calls]
    first, last = (keys.index(issued.calls[end].key) for end in (0, -1))
    if train.calls[0].start.planned < day.now + notice:
        yield from train.calls[:first]
    if day.issued_times[issued.calls[-1].start.key] < day.now:
        yield from train.calls[last + 1 :]


def _ends(
    train: Train, dropped: Collection[Call], day: Day, made: Collection[object] | None
) -> tuple[int, int] | None:
    """The places of the train's first and last stop. None if it does not run."""
    stops = [n for n, call in enumerate(train.calls) if not call.is_pass]
    kept = [n for n in stops if made is None and train.calls[n] not in dropped]
    if made is None:
        keys = (event.key for event in train.events())
        made = {k for k in keys if k in day.observed or day.issued_times.get(k, NEVER) < day.now}
    if reached := list(_reached(train, day, made)):
        kept.append(max(n for n in stops if n <= min(reached)))
        kept.append(min(n for n in stops if n >= max(reached)))
    return (min(kept), max(kept)) if len(set(kept)) > 1 else None


def _reached(train: Train, day: Day, made: Collection[object]) -> Iterator[int]:
    """The places of the calls that the train has come to, or is bound for."""
    issued = day.issued_trains.get(train.name)
    numbers = [detour.number for detour in issued.taken] if issued else []
    rejoins = {detour.first: detour.last for detour in train.detours if detour.number in numbers}
    for number, call in enumerate(train.calls):
        if call.start.key in made or call.end.key in made:
            yield number
        if call.end.key in made and number < len(train.runs):
            yield rejoins.get(number, number + 1)


def _too_late(train: Train, made: Collection[object]) -> str:
    last = train.calls[-1]
    ends = "has ended" if last.start.key in made else "ends"
    return f"Train {train.name} left before it was cancelled, so it {ends} at {last.place.name}."


def _passing(timetable: Timetable, skipped: Mapping[str, Collection[Call]]) -> Timetable:
    """A train passes a stop that it skips at the planned time of arrival."""
    revision = Revision(timetable)
    for train in timetable.trains:
        for call in (own for own in train.calls[1:-1] if own in skipped[train.name]):
            revision.set(call, is_pass=True, is_skipped=True, least=0, most=NEVER)
            revision.set(call.end, planned=call.start.planned)
    return revision.revised()


def _recoupled(timetable: Timetable) -> Timetable:
    """A coupling holds among those of its trains that still come to it."""

    def left(trains: list[Train], end: int) -> list[Train]:
        pairs = ((train, timetable.named.get(train.name)) for train in trains)
        return [own for train, own in pairs if own and own.calls[end].key is train.calls[end].key]

    turns, links = list(timetable.turn_rounds), list(timetable.connections)
    for whole in timetable.couplings:
        rest = whole._replace(arriving=left(whole.arriving, -1), leaving=left(whole.leaving, 0))
        if (len(rest.arriving), len(rest.leaving)) == (len(whole.arriving), len(whole.leaving)):
            continue
        calls = {*(t.calls[-1] for t in rest.arriving), *(t.calls[0] for t in rest.leaving)}
        turns = [turn for turn in turns if turn.first.calls[-1] not in calls]
        links = [tie for tie in links if tie.kind != "coupling" or tie.arrival not in calls]
        if rest.arriving and rest.leaving:
            turns.append(rest.turn_round())
            links += rest.ties()
    return replace(timetable, turn_rounds=tuple(turns), connections=tuple(links))
