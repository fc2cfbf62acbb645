"""GTFS-Realtime TripUpdates as incidents of an imported timetable."""

import datetime
import math
import re
from collections import defaultdict
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import Any

from google.protobuf import json_format
from google.protobuf.message import DecodeError
from google.transit import gtfs_realtime_pb2 as rt

from domains.rail.formats.gtfs.services import origin
from domains.rail.formats.timetable.editing import Editor, Entry
from recovery.text import cells
from recovery.text.clock import DAY, format_clock, format_duration, parse_clock
from recovery.text.document import Document
from recovery.text.errors import InputError, suggest
from recovery.text.files import read_unpacked

_Stop = rt.TripUpdate.StopTimeUpdate
Delay = tuple[Entry, str, int]
"""A call, its arrival or departure, and the seconds."""
GONE = ("CANCELED", "DELETED")
TIMETABLED = ("SCHEDULED", "UNSCHEDULED")
"""The second stands for a trip of frequencies.txt."""
LONGEST_DELAY, AROUND_THE_DAY, NEAREST_START = 12 * 3600, 3 * 3600, 1800
RELATIONSHIPS = {*rt.TripDescriptor.ScheduleRelationship.keys(), *_Stop.ScheduleRelationship.keys()}

_RELATIONSHIP = re.compile(r'"schedule_?relationship"\s*:\s*"([^"]*)"', re.IGNORECASE)


def origin_of(data: Entry, flag: str) -> int:
    if not (data.get("date") and data.get("timezone")):
        problem = 'the timetable has no "date" and "timezone". Make it with `recover import gtfs`.'
        raise InputError(flag, problem)
    return origin(datetime.date.fromisoformat(data["date"]), cells.time_zone(data["timezone"]))


def read_message(path: Path) -> Any:
    message, content = rt.FeedMessage(), read_unpacked(path)
    try:
        if re.match(rb"(\xef\xbb\xbf|\xff\xfe|\xfe\xff)?[\s\0]*\{[\s\0]*[\"}]", content):
            document = Document.read(path)
            # Extensions must be ignored, and with them the library ignores an unknown value.
            for name in set(_RELATIONSHIP.findall(document.text)) - RELATIONSHIPS:
                problem = f'"{name}" is no schedule relationship.'
                raise InputError(str(path), f"{problem} {suggest(name, sorted(RELATIONSHIPS))}")
            json_format.ParseDict(document.data, message, ignore_unknown_fields=True)
        else:
            message.ParseFromString(content)
    except (json_format.ParseError, DecodeError, TypeError) as error:
        problem = f"this is not a GTFS-Realtime message ({str(error).rstrip('.')[:200]})."
        raise InputError(str(path), f"{problem} Fetch it again.") from None
    if not message.HasField("header"):
        raise InputError(str(path), "it has no header. Name a GTFS-Realtime feed of TripUpdates.")
    return message


class Updater:
    def __init__(self, editor: Editor, path: Path) -> None:
        self._editor, self._source = editor, str(path)
        self._origin = origin_of(editor.data, "--realtime")
        self._message = read_message(path)
        self._ignored = defaultdict[str, list[str]](list)
        """Trips, by the reason."""
        self._by_id, self._by_route = defaultdict(list), defaultdict(list)
        self._stations: dict[str, str] = {}
        """By stop."""
        for train in editor.data["trains"]:
            self._stations |= {call.get("stop_id"): call["station"] for call in train["calls"]}
            self._by_id[train.get("trip_id")].append(train)
            self._by_route[train.get("route_id"), train.get("direction_id")].append(train)

    def apply(self) -> None:
        self._set_now()
        entities = (
            e for e in self._message.entity if e.HasField("trip_update") and not e.is_deleted
        )
        latest: dict[str, tuple[Entry, Any]] = {}
        for update in (entity.trip_update for entity in entities):
            if train := self._train_of(update.trip):
                latest[train["name"]] = train, update
        for train, update in latest.values():
            if _relationship(update.trip) in GONE:
                self._editor.cancel(train["name"], self._source)
            else:
                self._update(train, update)
        for reason, trips in self._ignored.items():
            listed = ", ".join(trips[:10]) + ", ..." * (len(trips) > 10)
            self._editor.notes.append(
                f"{self._source}: left out {len(trips):,} {reason}: {listed}."
            )
        if not latest:
            self._editor.notes.append(f"{self._source}: no update is for a train of the timetable.")

    def _set_now(self) -> None:
        if not (stamp := self._message.header.timestamp):
            return
        ends = (parse_clock(train["calls"][-1]["arrival"]) for train in self._editor.data["trains"])
        last = max([DAY, *ends])
        if not -AROUND_THE_DAY <= (now := stamp - self._origin) <= last + AROUND_THE_DAY:
            problem = f"its timestamp is {now // DAY:+,} days from {self._editor.data['date']}."
            raise InputError(self._source, f"{problem} Import the feed for the message's day.")
        self._editor.data["now"] = format_clock(max(0, now))

    def _train_of(self, trip: Any) -> Entry | None:
        direction = trip.direction_id if trip.HasField("direction_id") else None
        trains = (
            self._by_id[trip.trip_id] if trip.trip_id else self._by_route[trip.route_id, direction]
        )
        if len(trains) > 1 or not trip.trip_id:
            # A train that runs by its headway alone starts only near its place in the timetable.
            most = NEAREST_START if trip.trip_id else 0
            near = sorted(trains, key=lambda train: _off_start(train, trip.start_time))
            trains = [train for train in near[:1] if _off_start(train, trip.start_time) <= most]
        reason = "updates of trips that the timetable does not have"
        if trip.start_date not in ("", self._editor.data["date"].replace("-", "")):
            reason = "updates for another day"
        elif _relationship(trip) not in GONE + TIMETABLED:
            reason = "trips that were added or replaced"
        elif len(trains) == 1:
            found: Entry = trains[0]
            return found
        self._ignored[reason].append(str(trip.trip_id or f"{trip.route_id} {trip.start_time}"))
        return None

    def _update(self, train: Entry, update: Any) -> None:
        """A delay holds for every later event until the next update, also past a skipped stop."""
        by_place, skipped = dict(self._places(train, update)), []
        delay, delays = update.delay, list[Delay]()
        for place, call in enumerate(train["calls"]):
            own = by_place.get(place)
            if own and own.schedule_relationship == _Stop.SKIPPED:
                skipped.append(call)
                continue
            if own and own.schedule_relationship == _Stop.NO_DATA:
                own, delay = None, 0
            for event in ("arrival", "departure") if call.get("pass") is None else ():
                planned = parse_clock(call.get(event) or call.get("arrival") or call["departure"])
                given = self._delay(getattr(own, event), planned, train) if own else None
                delay = delay if given is None else given
                delays.append((call, event, delay))
        reported = {id(train["calls"][place]) for place in by_place}
        self._editor.skip(train, skipped, self._source)
        for call, event, delay in self._as_replayed(train, delays, reported):
            if delay > 0 and any(call is kept for kept in train["calls"]):
                self._editor.add(
                    _late(train, call, event, delay), f'{self._source}, trip "{train["name"]}"'
                )

    def _as_replayed(
        self, train: Entry, delays: list[Delay], reported: Collection[int]
    ) -> list[Delay]:
        """The replay makes up no time, so no past event may be later than the last one was."""
        now = parse_clock(self._editor.data.get("now") or "0:00")
        timed = [(call, event, delay) for call, event, delay in delays if call.get(event)]
        past = [own for own in timed if parse_clock(own[0][own[1]]) + own[2] < now]
        if not past:
            return timed
        last, event, most = past[-1]
        if id(last) in reported:
            self._editor.reported.append(
                (train["name"], last["station"], parse_clock(last[event]) + max(0, most))
            )
        behind = {(id(call), event) for call, event, _ in past}
        return [
            (c, e, min(delay, most) if (id(c), e) in behind else delay) for c, e, delay in timed
        ]

    def _places(self, train: Entry, update: Any) -> Iterator[tuple[int, Any]]:
        """A stop_id stands for its station, since the train may have changed platform."""
        calls, place = train["calls"], -1
        for own in update.stop_time_update:
            station, is_numbered = self._stations.get(own.stop_id), own.HasField("stop_sequence")
            places = [
                n
                for n, call in enumerate(calls)
                if (call.get("stop_sequence") == own.stop_sequence if is_numbered else station)
                and station in (None, call["station"])
                and call.get("pass") is None
            ]
            if places:
                misfits = {n: self._misfit(calls[n], own, is_behind=n <= place) for n in places}
                yield (place := min(places, key=misfits.__getitem__)), own
            else:
                reason = "updates of stops that their trips do not have"
                self._ignored[reason].append(
                    f"{train['name']} at {own.stop_id or own.stop_sequence}"
                )

    def _misfit(self, call: Entry, update: Any, *, is_behind: bool) -> tuple[bool, bool, int]:
        """Of several visits to a station, the update is for the one that fits it best."""
        events = [event for event in ("arrival", "departure") if update.HasField(event)]
        time = max(update.arrival.time, update.departure.time)
        planned = self._origin + parse_clock(call.get("arrival") or call["departure"])
        return is_behind, not any(map(call.get, events)), time and abs(time - planned)

    def _delay(self, event: Any, planned: int, train: Entry) -> int | None:
        """An absolute time goes before a delay."""
        delay = event.delay if event.HasField("delay") else None
        delay = event.time - self._origin - planned if event.time else delay
        if delay is not None and abs(delay) > LONGEST_DELAY:
            self._ignored["times that are over 12 hours from the timetable"].append(train["name"])
            return None
        return None if delay is None else int(delay)


def _relationship(trip: Any) -> str:
    return str(rt.TripDescriptor.ScheduleRelationship.Name(trip.schedule_relationship))


def _off_start(train: Entry, start: str) -> float:
    try:
        return abs(cells.clock(start) - parse_clock(train.get("start_time")))
    except (ValueError, TypeError):
        return math.inf


def _late(train: Entry, call: Entry, event: str, delay: int) -> Entry:
    visits = [other for other in train["calls"] if other["station"] == call["station"]]
    visit = next(number for number, other in enumerate(visits, 1) if other is call)
    incident = {"type": "late", "train": train["name"], "station": call["station"], "event": event}
    return incident | {"delay": format_duration(delay)} | ({"visit": visit} if visits[1:] else {})
