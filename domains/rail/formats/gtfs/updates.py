"""A plan as GTFS-Realtime TripUpdates."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from google.protobuf import json_format
from google.transit import gtfs_realtime_pb2 as rt

from domains.rail.formats.gtfs.realtime import origin_of
from domains.rail.problem.journeys import Journeys, Visit
from domains.rail.problem.timetable import Timetable
from domains.rail.problem.trains import Call, Train, Trip
from recovery.text.books import is_workbook, table_name
from recovery.text.errors import InputError

SKIPPED = rt.TripUpdate.StopTimeUpdate.SKIPPED


class TripUpdates:
    """Every train that has yet to end gets one, so that no earlier prediction stays in force."""

    def __init__(self, timetable: Timetable, path: Path) -> None:
        if table_name(path) or is_workbook(path):
            raise InputError(str(path), "TripUpdates are no table. End the name in .pb or .json.")
        self._published, self._origin = timetable.published, origin_of(timetable, "--trip-updates")
        self._now, self._is_json = timetable.now, ".json" in path.suffixes

    def message(self, journeys: Journeys) -> bytes:
        message = rt.FeedMessage()
        message.header.gtfs_realtime_version = "2.0"
        message.header.incrementality = rt.FeedHeader.FULL_DATASET
        message.header.timestamp = max(0, self._origin + self._now)
        running = {train.name: (train, visits) for train, visits in journeys.items()}
        for published in (train for train in self._published.trains if train.trip.id):
            train, visits = running.get(published.name, (published, ()))
            if not visits:
                self._add_trip(message, published.trip, is_cancelled=True)
            elif max(visits[-1].arrival, self._cut_until(published, train)) >= self._now:
                update = self._add_trip(message, published.trip, is_cancelled=False)
                self._add_stops(update, published, dict(zip(train.calls, visits, strict=True)))
        for trip in (trip for trip in self._published.cancelled_trips if trip.id):
            self._add_trip(message, trip, is_cancelled=True)
        if self._is_json:
            return f"{json_format.MessageToJson(message)}\n".encode()
        return bytes(message.SerializeToString())

    @staticmethod
    def _cut_until(published: Train, train: Train) -> int:
        """Passengers beyond the new end of a train must be told until it would have come."""
        last = published.calls[-1]
        return 0 if train.own(last) else last.start.planned

    def _add_trip(self, message: Any, trip: Trip, *, is_cancelled: bool) -> Any:
        update = message.entity.add(id=str(len(message.entity) + 1)).trip_update
        named = update.trip
        named.trip_id, named.start_date = trip.id, str(self._published.date).replace("-", "")
        named.schedule_relationship = named.CANCELED if is_cancelled else named.SCHEDULED
        if trip.start_time is not None:
            minutes, seconds = divmod(trip.start_time, 60)
            named.start_time = f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
        return update

    def _add_stops(self, update: Any, published: Train, visits: Mapping[Call, Visit]) -> None:
        """A stop that is cut off, passed or bypassed is skipped. Delays are as published."""
        made = {call.key: (call, visit) for call, visit in visits.items() if not call.is_skipped}
        stops: dict[int, tuple[Call, Visit] | None] = dict.fromkeys(published.trip.skipped)
        for call in published.calls:
            if call.stop_sequence is not None:
                stops[call.stop_sequence] = made.get(call.key)
        for sequence, pair in sorted(stops.items()):
            stop = update.stop_time_update.add(stop_sequence=sequence)
            if pair is None:
                stop.schedule_relationship = SKIPPED
                continue
            call, visit = pair
            if call.stop_id:
                stop.stop_id = call.stop_id
            if call.has_arrival and not call.is_pass:
                self._set(stop.arrival, visit.arrival, call.start.planned)
            if call.has_departure and not call.is_pass:
                self._set(stop.departure, visit.departure, call.end.planned)

    def _set(self, event: Any, time: int, planned: int) -> None:
        event.time, event.delay = self._origin + time, time - planned
