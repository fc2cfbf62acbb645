"""A plan as GTFS-Realtime TripUpdates."""

from pathlib import Path
from typing import Any

from google.protobuf import json_format
from google.transit import gtfs_realtime_pb2 as rt

from domains.rail.formats.gtfs.realtime import origin_of
from domains.rail.formats.timetable.editing import Entry
from recovery.plugins import PlanData
from recovery.text.books import is_workbook, table_name
from recovery.text.clock import parse_clock
from recovery.text.errors import InputError

SKIPPED = rt.TripUpdate.StopTimeUpdate.SKIPPED


class TripUpdates:
    """Every train that has yet to end gets one, so that no earlier prediction stays in force."""

    def __init__(self, data: Entry, path: Path) -> None:
        if table_name(path) or is_workbook(path):
            raise InputError(str(path), "TripUpdates are no table. End the name in .pb or .json.")
        self._data, self._origin = data, origin_of(data, "--trip-updates")
        self._now, self._is_json = parse_clock(data.get("now") or "0:00"), ".json" in path.suffixes

    def __call__(self, plan: PlanData) -> bytes:
        message, new = rt.FeedMessage(), {train["name"]: train for train in plan["trains"]}
        message.header.gtfs_realtime_version = "2.0"
        message.header.incrementality = rt.FeedHeader.FULL_DATASET
        message.header.timestamp = max(0, self._origin + self._now)
        for train in [*self._data["trains"], *(self._data.get("cancelled_trips") or ())]:
            calls = new.get(str(train.get("name")), {}).get("calls") if "calls" in train else None
            if train.get("trip_id") and not (
                calls and parse_clock(calls[-1]["arrival"]) < self._now
            ):
                entity = message.entity.add(id=str(len(message.entity) + 1))
                self._describe(entity.trip_update.trip, train, is_cancelled=not calls)
                if calls:
                    self._add_stops(entity.trip_update, train, calls)
        if self._is_json:
            return f"{json_format.MessageToJson(message)}\n".encode()
        return bytes(message.SerializeToString())

    def _describe(self, trip: Any, train: Entry, *, is_cancelled: bool) -> None:
        trip.trip_id, trip.start_date = str(train["trip_id"]), self._data["date"].replace("-", "")
        trip.schedule_relationship = trip.CANCELED if is_cancelled else trip.SCHEDULED
        if train.get("start_time"):
            minutes, seconds = divmod(parse_clock(train["start_time"]), 60)
            trip.start_time = f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"

    def _add_stops(self, update: Any, train: Entry, calls: list[Entry]) -> None:
        """A stop that a detour bypasses is skipped."""
        made: dict[int, tuple[Entry, Entry] | None] = dict.fromkeys(train.get("skipped") or ())
        place = 0
        for planned in train["calls"]:
            later = (
                n
                for n in range(place, len(calls))
                if calls[n]["station"] == str(planned["station"])
            )
            found = next(later, None)
            place = place if found is None else found + 1
            if planned.get("stop_sequence") is not None:
                made[planned["stop_sequence"]] = None if found is None else (planned, calls[found])
        for sequence, pair in sorted(made.items()):
            stop = update.stop_time_update.add(stop_sequence=sequence)
            if pair is None:
                stop.schedule_relationship = SKIPPED
                continue
            planned, new = pair
            if planned.get("stop_id"):
                stop.stop_id = str(planned["stop_id"])
            for key in (key for key in ("arrival", "departure") if planned.get(key)):
                event, time = getattr(stop, key), parse_clock(new[key])
                event.time, event.delay = self._origin + time, time - parse_clock(planned[key])
