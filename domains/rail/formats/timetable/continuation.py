"""Planning again: the issued plan becomes the timetable, and incidents count from it."""

from collections.abc import Iterator
from typing import Any

from domains.rail.formats.timetable.editing import Editor, Entry, trains_of
from domains.rail.formats.timetable.journeys import Journeys, Visit, from_file, is_kept, lags
from domains.rail.formats.timetable.links import Connection
from domains.rail.formats.timetable.resolve import Timetable, resolve
from domains.rail.formats.timetable.trains import Call, Run, Stay, Train
from domains.rail.model.graph import NEVER
from recovery.plugins import PlanData
from recovery.text.clock import format_clock, format_duration, parse_clock
from recovery.text.errors import InputError

ISSUED = "--start-from"
_CALL_LABELS = ("stop_id", "stop_sequence", "note")
_SETTLED_KEYS = ("max_early", "max_late", "detours")
"""Of a train. Its calls now say what is left of them."""


def continue_from(editor: Editor, issued: PlanData) -> None:
    """Changes the editor's timetable, which already has all incidents and its `now`."""
    data = editor.data
    held_back: Entry = {key: data.pop(key) for key in ("now", "pins") if key in data}
    timetable = resolve(editor.document())
    now = parse_clock(held_back["now"])
    journeys = _journeys(timetable, issued)
    _Continuation(editor, journeys, now).rewrite(timetable)
    data.update(held_back)
    _settle_pins(editor, {train.name for train, visits in journeys.items() if not visits})
    editor.blame(("trains", "turn_rounds", "couplings"), ISSUED)


def _settle_pins(editor: Editor, cancelled: set[str]) -> None:
    editor.drop("pins", lambda pin: pin["type"] == "cancelled" and str(pin["train"]) in cancelled)
    for number, pin in enumerate(editor.data.get("pins") or ()):
        for name in cancelled.intersection(trains_of(pin)):
            problem = f"the issued plan cancels {name}, and that is settled. Drop the pin."
            raise editor.document().error(("pins", number), problem)


def _journeys(timetable: Timetable, issued: PlanData) -> Journeys:
    listed = {str(train["name"]) for train in issued["trains"]}
    for name in (train.name for train in timetable.trains if train.name not in listed):
        fix = f"Name a plan for this timetable, or add --cancel {name}."
        raise InputError(ISSUED, f"the issued plan lacks train {name}. {fix}")
    if (journeys := from_file(timetable, issued)) is None:
        fix = "Name a plan for this timetable; `recover check` lists the differences."
        raise InputError(ISSUED, f"the issued plan has other calls than the timetable. {fix}")
    return journeys


class _Continuation:
    def __init__(self, editor: Editor, journeys: Journeys, now: int) -> None:
        self._editor, self._data, self._now = editor, editor.data, now
        self._running = {train.name: train for train, visits in journeys.items() if visits}
        self._journeys = journeys

    def rewrite(self, timetable: Timetable) -> None:
        journeys = self._journeys
        self._keep_periods()
        self._keep_links(timetable, journeys)
        self._data["trains"] = [
            self._train(written, planned, *issued)
            for written, planned, issued in zip(
                self._data["trains"], timetable.trains, journeys.items(), strict=True
            )
            if planned.name in self._running
        ]
        self._admit_stops(journeys)

    def _keep_periods(self) -> None:
        """From now on, since the past is as issued. Trains' own incidents are written anew."""
        self._editor.drop("incidents", lambda incident: "train" in incident)
        self._editor.drop("incidents", lambda own: _time(own, "until", NEVER) <= self._now)
        for incident in self._data["incidents"]:
            incident["from"] = format_clock(max(_time(incident, "from", 0), self._now))

    def _keep_links(self, timetable: Timetable, journeys: Journeys) -> None:
        """One that the issued plan breaks has been paid for."""
        links = timetable.connections
        written = [*(self._data.get(key) or () for key in ("connections", "dependencies"))]
        broken = set[int]()
        for entry, link, lag in zip(
            [*written[0], *written[1]], links, lags(links, journeys), strict=False
        ):
            if is_kept(link, lag):
                self._count_visits(entry, link)
            else:
                broken.add(id(entry))
        for key in "connections", "dependencies":
            self._editor.drop(key, lambda entry: id(entry) in broken)
        for key in "turn_rounds", "couplings":
            self._editor.drop(key, lambda turn: not self._runs(turn["to"]))

    def _runs(self, names: Any) -> bool:
        return str(names[0] if isinstance(names, list) else names) in self._running

    def _count_visits(self, entry: Entry, link: Connection) -> None:
        """A detour may have changed them."""
        ends = {"from": (link.feeder, link.arrival), "to": (link.onward, link.departure)}
        for side, (train, call) in ends.items():
            visit = _visit(self._running[train.name], call)
            if link.kind == "dependency":
                entry[side]["visit"] = visit
            else:
                entry[f"{side}_visit"] = visit

    def _train(self, written: Entry, planned: Train, train: Train, visits: list[Visit]) -> Entry:
        labels = dict(zip(planned.calls, written["calls"], strict=True))
        calls = [
            {key: text for key, text in labels.get(call, {}).items() if key in _CALL_LABELS}
            | self._call(train, call, visit)
            for call, visit in zip(train.calls, visits, strict=True)
        ]
        for number, run in enumerate(train.runs):
            calls[number + 1] |= self._run(train, run, number, *visits[number : number + 2])
        own = {key: value for key, value in written.items() if key not in _SETTLED_KEYS}
        detours = {} if train.taken else {"detours": written.get("detours") or []}
        return own | {"calls": calls} | detours

    def _call(self, train: Train, call: Call, visit: Visit) -> Entry:
        entry: Entry = {"station": call.place.name}
        times = {"arrival": visit.arrival, "departure": visit.departure}
        times = {key: time for key, time in times.items() if getattr(call, f"has_{key}")}
        is_pass = call.is_pass and not _is_held(call, visit)
        entry |= {
            k: format_clock(t) for k, t in ({"pass": visit.arrival} if is_pass else times).items()
        }
        events = {"arrival": call.start, "departure": call.end}
        for key, time in list(times.items())[: 1 if call.place.is_junction else None]:
            if (late := events[key].planned + events[key].delay - time) > 0 < events[key].delay:
                self._add(train, call, type="late", event=key, delay=format_duration(late))
        if (lateness := call.start.max_late) < NEVER:
            left = min(events[key].planned + lateness - time for key, time in times.items())
            entry["max_late"] = format_duration(max(0, left))
        if call.place.is_junction:
            return entry
        entry |= {"platform": visit.platform, "allowed_platforms": _names(call)}
        entry |= _durations(braking=call.braking, acceleration=call.acceleration)
        if len(times) == 2:
            least = max(call.least, 1) if call.is_pass else call.least
            if call.is_pass and not is_pass:  # there a breakdown does not add to the least stop
                least -= min(least, call.breakdown)
            least += self._spent(train, call, least, visit.arrival, visit.departure)
            most = call.most if is_pass else max(call.most, least, visit.departure - visit.arrival)
            entry |= _durations(min_dwell=least, max_dwell=most)
        return entry

    def _run(self, train: Train, run: Run, number: int, left: Visit, reached: Visit) -> Entry:
        origin, call = train.calls[number : number + 2]
        extra = origin.acceleration * _is_held(origin, left)
        extra += call.braking * _is_held(call, reached)
        least = run.least + extra
        least += self._spent(train, run, least, left.departure, reached.arrival)
        most = max(run.most + extra, least, reached.arrival - left.departure)
        tracks = {"track": reached.track, "allowed_tracks": _names(run)}
        return tracks | _durations(min_run=least, max_run=most)

    def _spent(self, train: Train, stay: Call | Run, least: int, start: int, end: int) -> int:
        """How much of a breakdown the issued past holds. The rest is an incident still."""
        spent = max(0, min(stay.breakdown, end - start - least)) if start < self._now else 0
        if rest := stay.breakdown - spent:
            self._add(train, stay, type="breakdown", duration=format_duration(rest))
        return spent

    def _add(self, train: Train, stay: Call | Run, **incident: str) -> None:
        where: Entry = {"station": stay.where.name}
        if isinstance(stay, Run):
            where = {"between": [stay.section.start.name, stay.section.end.name]}
        named = {"train": train.name, **where, "visit": _visit(train, stay)}
        self._editor.add({**incident, **named}, ISSUED)

    def _admit_stops(self, journeys: Journeys) -> None:
        """Where a pass has become a stop, through tracks count as platforms.

        No other train gains by that, since each call now lists those that it may use.
        """
        places = {call.place.name: call.place for call in _held_calls(journeys)}
        for station in self._data["stations"]:
            if place := places.get(str(station["name"])):
                station["platforms"], station["through_tracks"] = list(place.platforms), None


def _held_calls(journeys: Journeys) -> Iterator[Call]:
    for train, visits in journeys.items():
        yield from (
            call for call, own in zip(train.calls, visits, strict=False) if _is_held(call, own)
        )


def _is_held(call: Call, visit: Visit) -> bool:
    return call.is_pass and visit.departure > visit.arrival


def _visit(train: Train, stay: Call | Run) -> int:
    return [own for own in train.stays() if own.where is stay.where].index(stay) + 1


def _names(stay: Stay) -> list[str]:
    return [track.name for track in stay.allowed]


def _durations(**seconds: int) -> Entry:
    return {key: format_duration(value) for key, value in seconds.items() if value < NEVER}


def _time(incident: Entry, key: str, default: int) -> int:
    return default if incident.get(key) is None else parse_clock(incident[key])
