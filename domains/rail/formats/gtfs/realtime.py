"""GTFS-Realtime TripUpdates as the flags for forecasts, actual times and the present."""

import datetime
import math
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from google.protobuf import json_format
from google.protobuf.message import DecodeError
from google.transit import gtfs_realtime_pb2 as rt

from domains.rail.formats.gtfs.services import origin
from domains.rail.formats.timetable.flags import ACTUAL, CANCELLED, FORECAST, SKIPPED
from domains.rail.formats.timetable.hours import Hours, parse_time
from domains.rail.formats.timetable.names import visit_of
from domains.rail.problem.timetable import Timetable
from domains.rail.problem.trains import Call, Train
from recovery.plugins import Incidents
from recovery.situation.reading import NOW
from recovery.text import cells
from recovery.text.clock import DAY, format_clock, format_duration
from recovery.text.document import Document
from recovery.text.errors import InputError, suggest
from recovery.text.files import read_unpacked

_Stop = rt.TripUpdate.StopTimeUpdate
GONE = ("CANCELED", "DELETED")
TIMETABLED = ("SCHEDULED", "UNSCHEDULED")
"""The second stands for a trip of frequencies.txt."""
LONGEST_DELAY, AROUND_THE_DAY, NEAREST_START = 12 * 3600, 3 * 3600, 1800
RELATIONSHIPS = {*rt.TripDescriptor.ScheduleRelationship.keys(), *_Stop.ScheduleRelationship.keys()}

_RELATIONSHIP = re.compile(r'"schedule_?relationship"\s*:\s*"([^"]*)"', re.IGNORECASE)


def origin_of(timetable: Timetable, flag: str) -> int:
    """The POSIX time from which the timetable counts."""
    if not (timetable.date and timetable.timezone):
        problem = 'the timetable has no "date" and "timezone". Make it with `recover import gtfs`.'
        raise InputError(flag, problem)
    return origin(datetime.date.fromisoformat(timetable.date), cells.time_zone(timetable.timezone))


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


def flags_of_feeds(
    published: Timetable, paths: Sequence[Path], given: Incidents
) -> tuple[Incidents, list[str]]:
    """The `given` flags with those of the feeds, and notes on what was left out.

    A later feed's update of a trip replaces an earlier one's. A given flag overrules them all.
    """
    feeds, flags = [_Feed(published, path) for path in paths], dict(given)
    now = max((feed.now for feed in feeds if feed.now is not None), default=None)
    if now is not None:
        # Those hours would be taken for a slip, and before the first train nothing has happened.
        flags.setdefault(NOW, [format_clock(0 if Hours(published).is_small_hours(now) else now)])
    with suppress(ValueError, LookupError):  # a fault in it is reported with the other flags'
        now = parse_time(flags[NOW][0].strip())
    reports = {train: own for feed in feeds for train, own in feed.reports(now or 0)}
    forecasts = [report.forecast for report in reports.values()]
    actuals = [text for report in reports.values() for text in report.actuals]
    for flag, texts in (FORECAST, forecasts), (ACTUAL, actuals):
        flags |= {flag: [*texts, *flags.get(flag, ())]} if texts else {}
    return flags, [note for feed in feeds for note in feed.notes()]


class _Report(NamedTuple):
    """A trip's update, as the texts of flags."""

    forecast: str
    actuals: Sequence[str] = ()


class _Feed:
    def __init__(self, published: Timetable, path: Path) -> None:
        self._published, self._source = published, str(path)
        self._origin = origin_of(published, "--realtime")
        self._message = read_message(path)
        self._ignored = defaultdict[str, list[str]](list)
        """Trips, by the reason."""
        self._by_id, self._by_route = defaultdict(list), defaultdict(list)
        self._stations: dict[str | None, str] = {}
        """By stop."""
        for train in published.trains:
            self._stations |= {call.stop_id: call.place.name for call in train.calls}
            self._by_id[train.trip.id].append(train)
            self._by_route[train.trip.route, train.trip.direction].append(train)
        self.now = self._present()
        entities = (
            e for e in self._message.entity if e.HasField("trip_update") and not e.is_deleted
        )
        updates = (entity.trip_update for entity in entities)
        self._updates = {found: own for own in updates if (found := self._train_of(own.trip))}

    def reports(self, now: int) -> Iterator[tuple[Train, _Report]]:
        for train, update in self._updates.items():
            if _relationship(update.trip) in GONE:
                yield train, _Report(f"{train.name}={CANCELLED}")
            else:
                yield train, self._report(train, update, now)

    def notes(self) -> Iterator[str]:
        for reason, trips in self._ignored.items():
            listed = ", ".join(trips[:10]) + ", ..." * (len(trips) > 10)
            yield f"{self._source}: left out {len(trips):,} {reason}: {listed}."
        if not self._updates:
            yield f"{self._source}: no update is for a train of the timetable."

    def _present(self) -> int | None:
        if not (stamp := self._message.header.timestamp):
            return None
        last = max([DAY, *(train.calls[-1].start.planned for train in self._published.trains)])
        if not -AROUND_THE_DAY <= (now := stamp - self._origin) <= last + AROUND_THE_DAY:
            problem = f"its timestamp is {now // DAY:+,} days from {self._published.date}."
            raise InputError(self._source, f"{problem} Import the feed for the message's day.")
        return int(max(0, now))

    def _train_of(self, trip: Any) -> Train | None:
        direction = trip.direction_id if trip.HasField("direction_id") else None
        trains: list[Train] = (
            self._by_id[trip.trip_id] if trip.trip_id else self._by_route[trip.route_id, direction]
        )
        if len(trains) > 1 or not trip.trip_id:
            # A train that runs by its headway alone starts only near its place in the timetable.
            most = NEAREST_START if trip.trip_id else 0
            near = sorted(trains, key=lambda train: _off_start(train, trip.start_time))
            trains = [train for train in near[:1] if _off_start(train, trip.start_time) <= most]
        reason = "updates of trips that the timetable does not have"
        if trip.start_date not in ("", str(self._published.date).replace("-", "")):
            reason = "updates for another day"
        elif _relationship(trip) not in GONE + TIMETABLED:
            reason = "trips that were added or replaced"
        elif len(trains) == 1:
            return trains[0]
        self._ignored[reason].append(str(trip.trip_id or f"{trip.route_id} {trip.start_time}"))
        return None

    def _report(self, train: Train, update: Any, now: int) -> _Report:
        """A delay holds for every later event until the next update, also past a skipped stop."""
        by_call, delay = dict(self._calls(train, update)), max(0, update.delay)
        parts = [f"{train.name}={format_duration(delay)}"] * bool(delay)
        actuals, latest = [], 0
        for call in (call for call in train.calls if call in by_call):
            own, visit = by_call[call], visit_of(train, call)
            at, keys = f"{train.name}@{call.place.name}", f",visit={visit}" if visit else ""
            if own.schedule_relationship == _Stop.SKIPPED:
                parts.append(f"{at}={SKIPPED}{keys}")
                continue
            for name, event in ("arrival", call.start), ("departure", call.end):
                stated, has_data = getattr(own, name), own.schedule_relationship != _Stop.NO_DATA
                if (given := self._delay(stated, event.planned, train) if has_data else 0) is None:
                    continue
                if max(0, given) != delay:
                    delay = max(0, given)
                    parts.append(f"{at}={format_duration(delay)},event={name}{keys}")
                is_certain = has_data and getattr(call, f"has_{name}") and not stated.uncertainty
                if is_certain and 0 <= (time := event.planned + given) < now:
                    if time < latest:
                        self._ignored["past times that run backwards"].append(at)
                        continue
                    actuals.append(f"{at}={format_clock(latest := time)},event={name}{keys}")
        return _Report("; ".join(parts) or f"{train.name}=0s", actuals)

    def _calls(self, train: Train, update: Any) -> Iterator[tuple[Call, Any]]:
        """A stop_id stands for its station, since the train may have changed platform."""
        calls, place = train.calls, -1
        for own in update.stop_time_update:
            station, is_numbered = self._stations.get(own.stop_id), own.HasField("stop_sequence")
            places = [
                n
                for n, call in enumerate(calls)
                if (call.stop_sequence == own.stop_sequence if is_numbered else station)
                and station in (None, call.place.name)
                and not call.is_pass
            ]
            if places:
                misfits = {n: self._misfit(calls[n], own, is_behind=n <= place) for n in places}
                yield calls[place := min(places, key=misfits.__getitem__)], own
            else:
                reason = "updates of stops that their trips do not have"
                self._ignored[reason].append(f"{train.name} at {own.stop_id or own.stop_sequence}")

    def _misfit(self, call: Call, update: Any, *, is_behind: bool) -> tuple[bool, bool, int]:
        """Of several visits to a station, the update is for the one that fits it best."""
        events = [event for event in ("arrival", "departure") if update.HasField(event)]
        time = max(update.arrival.time, update.departure.time)
        lacks = not any(getattr(call, f"has_{event}") for event in events)
        return is_behind, lacks, time and abs(time - self._origin - call.start.planned)

    def _delay(self, event: Any, planned: int, train: Train) -> int | None:
        """An absolute time goes before a delay."""
        delay = event.delay if event.HasField("delay") else None
        delay = event.time - self._origin - planned if event.time else delay
        if delay is not None and abs(delay) > LONGEST_DELAY:
            self._ignored["times that are over 12 hours from the timetable"].append(train.name)
            return None
        return None if delay is None else int(delay)


def _relationship(trip: Any) -> str:
    return str(rt.TripDescriptor.ScheduleRelationship.Name(trip.schedule_relationship))


def _off_start(train: Train, start: str) -> float:
    with suppress(ValueError):
        if train.trip.start_time is not None:
            return abs(cells.clock(start) - train.trip.start_time)
    return math.inf
