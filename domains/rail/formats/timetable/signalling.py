"""Squaring the replayed past with what is known of it, and with what a signaller would allow."""

from collections.abc import Iterator
from itertools import takewhile

from domains.rail.formats.timetable.editing import Editor
from domains.rail.formats.timetable.resolve import Timetable, resolve
from domains.rail.formats.timetable.trains import Call, Run, Train
from recovery.text.clock import format_duration

Stays = list[Call | Run]
NEAR_SECONDS = 60


def hold_oncoming(editor: Editor) -> None:
    """Nothing says that a train with no report ran on time. A signaller would have held it."""
    for _ in editor.data["trains"]:
        timetable = resolve(editor.document())
        if not (held := next(_to_hold(timetable), None)):
            return
        train, call = held
        visit = [other for other in train.calls if other.place is call.place].index(call) + 1
        where = {"train": train.name, "station": call.place.name, "visit": visit}
        event = "arrival" if call.place.is_junction else "departure"
        delay = format_duration(timetable.now - call.end.planned)
        editor.add({"type": "late", **where, "event": event, "delay": delay}, "--now")
        editor.notes.append(
            f"Train {train.name} is taken to be held at {call.place.name} until now, since it "
            "would otherwise have met another head-on."
        )


def overruled(reported: list[tuple[str, str, int]], timetable: Timetable) -> list[str]:
    """A note, if the replay has a train's last reported event much later than the feed has."""
    trains, late = {train.name: train for train in timetable.trains}, []
    for name, station, time in {
        event[0]: event for event in reported if event[0] in trains
    }.values():
        calls = [call for call in trains[name].calls if call.place.name == station]
        events = [event for call in calls for event in (call.start, call.end)]
        if events and all(
            abs(min(e.happened, timetable.now) - time) > NEAR_SECONDS for e in events
        ):
            late.append(f"{name} at {station}")
    doubt = "On the assumed line, these trains cannot have been where the feed says, and come later"
    return [f"{doubt}: {', '.join(late)}. Check the line's tracks and headways."] * bool(late)


def _to_hold(timetable: Timetable) -> Iterator[tuple[Train, Call]]:
    """Of each two that face each other: one that is not reported late, or else the later in."""
    under_way = {train: halves for train in timetable.trains if (halves := _stretch(train))}
    for train, (_, ahead) in under_way.items():
        for other, (_, oncoming) in under_way.items():
            if (
                other is not train
                and _leads_to(ahead, oncoming[0])
                and _leads_to(oncoming, ahead[0])
            ):
                entries = [(own, _entry(own, under_way[own][0])) for own in (train, other)]
                yield max(entries, key=lambda pair: (not _is_late(pair[0]), pair[1].end.happened))


def _stretch(train: Train) -> tuple[Stays, Stays] | None:
    """The stays with no room to cross, from the present one backwards and forwards."""
    stays = train.stays()
    place = next((n for n, s in enumerate(stays) if s.start.is_past and not s.end.is_past), None)
    if place is None or place == 0 or not _is_narrow(stays[place]):
        return None
    behind, ahead = (list(takewhile(_is_narrow, own)) for own in (stays[place:0:-1], stays[place:]))
    return behind, ahead


def _is_narrow(stay: Call | Run) -> bool:
    return len(stay.place.platforms if isinstance(stay, Call) else stay.section.tracks) <= 1


def _leads_to(ahead: Stays, stay: Call | Run) -> bool:
    return any(own.where is stay.where and own.direction != stay.direction for own in ahead)


def _entry(train: Train, behind: Stays) -> Call:
    """The call from which it went into the stretch."""
    first = behind[-1]
    return first if isinstance(first, Call) else train.calls[train.runs.index(first)]


def _is_late(train: Train) -> bool:
    return any(call.start.delay or call.end.delay for call in train.calls)
