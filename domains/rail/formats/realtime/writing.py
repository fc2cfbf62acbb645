"""A plan as GTFS-Realtime TripUpdates."""

import time
from collections import Counter
from pathlib import Path
from typing import Any

from google.protobuf import json_format
from google.transit import gtfs_realtime_pb2 as rt

from domains.rail.formats.realtime.attachment import attach_to_header, attach_to_ids
from domains.rail.formats.realtime.carried import to_carry
from domains.rail.formats.realtime.messages import Relationship, StopUpdate, origin_of
from domains.rail.formats.realtime.trips import TripRun, TripStop, trip_runs
from domains.rail.problem.journeys import Journeys, Visit
from domains.rail.problem.line import Stop
from domains.rail.problem.timetable import Timetable
from domains.rail.problem.trains import Call, Trip
from recovery.situation.reading import Incidents
from recovery.text.books import is_workbook, table_name
from recovery.text.errors import InputError

Made = dict[object, tuple[Call, Visit]]
"""The stops that a plan makes, by their calls' keys."""
OWN_TIMES = (Relationship.NEW, Relationship.REPLACEMENT)
"""Such a trip has no schedule but the one in its update."""


class TripUpdates:
    """A full dataset. It leaves out only the trips that have ended and ran as published."""

    def __init__(self, timetable: Timetable, flags: Incidents, path: Path) -> None:
        """`flags` are the incidents in force that the timetable's own files do not have."""
        if table_name(path) or is_workbook(path):
            raise InputError(str(path), "TripUpdates are no table. End the name in .pb or .json.")
        self._published, self._origin = timetable.published, origin_of(timetable, "--trip-updates")
        self._flags = flags
        self._now, self._is_json = timetable.now, ".json" in path.suffixes
        self._stop_ids = dict[Stop, str]()
        for id_, stop in self._published.stops.items():
            self._stop_ids.setdefault(stop, id_)

    def message(self, timetable: Timetable, journeys: Journeys) -> bytes:
        """`timetable` is worked as the plan has it."""
        message, published = rt.FeedMessage(), self._published
        message.header.gtfs_realtime_version = "2.0"
        message.header.incrementality = rt.FeedHeader.FULL_DATASET
        message.header.timestamp = self._origin + self._now if self._now else int(time.time())
        made = {
            call.key: (call, visit)
            for train, visits in journeys.items()
            for call, visit in zip(train.calls, visits, strict=False)
            if not (call.is_pass or visit.skips or train.like)
        }
        later_parts = {}
        for run in trip_runs(published.trains, published.portions):
            if (run.trip.id or run.trains[0].addition) and not self._is_over(run, made):
                first, *later = _in_time_order(run, made)
                self._add_run(message, run, first)
                whole = message.entity[-1].id
                for part in later:
                    self._add_later_part(message, run, part)
                    later_parts[message.entity[-1].id] = whole
        for trip in (trip for trip in published.cancelled_trips if trip.id):
            self._add_trip(message, trip, Relationship.CANCELED)
        carried = to_carry(timetable, journeys, self._flags, later_parts)
        if self._is_json:
            attach_to_ids(message, carried)
            return f"{json_format.MessageToJson(message)}\n".encode()
        attach_to_header(message, carried)
        return bytes(message.SerializeToString())

    def _is_over(self, run: TripRun, made: Made) -> bool:
        """That a trip ran on time is news too, if it was seen to, or its vehicle was late."""
        if run.end >= self._now or run.trains[0].addition:
            return False
        turn = self._published.turn_before(run.trains[0])
        trains = [*run.trains, turn.first] if turn else run.trains
        return all(
            _is_as_published(call, made) for t in trains for call in t.calls if not call.is_pass
        )

    def _add_run(self, message: Any, run: TripRun, made: Made) -> None:
        trip, relationship = run.trip._replace(id=run.trip.id or run.name), _relationship(run)
        if not any(_visits(stop, made) for stop in run.stops):
            self._add_trip(message, trip, Relationship.CANCELED)
            return
        if relationship == Relationship.NEW:
            trip = trip._replace(route=trip.route or self._likeliest_route(run))
        update = self._add_trip(message, trip, relationship)
        if relationship in (Relationship.NEW, Relationship.DUPLICATED) and run.name != trip.id:
            update.trip_properties.trip_short_name = run.name
        for sequence, stop in sorted(_numbered(run, relationship).items()):
            written = update.stop_time_update.add(stop_sequence=sequence)
            if stop:
                self._write_stop(written, stop, made, relationship)
            else:
                written.schedule_relationship = StopUpdate.SKIPPED

    def _add_later_part(self, message: Any, run: TripRun, made: Made) -> None:
        """A trip of its own, for a part that leaves before the one ahead of it has ended."""
        numbered = _numbered(run, _relationship(run)).items()
        stops = {n: stop for n, stop in numbered if stop and _visits(stop, made)}
        id_ = f"{run.trip.id or run.name}_from_{min(stops)}"
        id_ += "" if run.trip.exact_times is None else f"_{run.trip.start_time}"
        route = run.trip.route or self._likeliest_route(run)
        trip = run.trip._replace(id=id_, start_time=None, route=route)
        update = self._add_trip(message, trip, Relationship.NEW)
        update.trip_properties.trip_short_name = run.name
        for sequence, stop in sorted(stops.items()):
            written = update.stop_time_update.add(stop_sequence=sequence)
            self._write_stop(written, stop, made, Relationship.NEW)

    def _add_trip(self, message: Any, trip: Trip, relationship: Relationship) -> Any:
        update = message.entity.add(id=str(len(message.entity) + 1)).trip_update
        update.trip.schedule_relationship, named = relationship, update.trip
        if relationship == Relationship.DUPLICATED:
            update.trip.trip_id, named = trip.copy_of, update.trip_properties
        named.trip_id, named.start_date = (
            trip.id,
            str(trip.date or self._published.date).replace("-", ""),
        )
        if trip.start_time is not None:
            minutes, seconds = divmod(trip.start_time, 60)
            named.start_time = f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
        if relationship == Relationship.NEW and trip.route:
            named.route_id = trip.route
        if relationship == Relationship.NEW and trip.direction is not None:
            named.direction_id = trip.direction
        return update

    def _write_stop(
        self, written: Any, stop: TripStop, made: Made, relationship: Relationship
    ) -> None:
        """A stop that is cut off, passed or bypassed is skipped."""
        visits = _visits(stop, made)
        stop_id, planned = stop.stop_id, _platform(stop.calls[0][1])
        if relationship in OWN_TIMES:
            stop_id = stop_id or self._stop_id(stop.station, planned)
            written.arrival.scheduled_time = self._origin + stop.arrival
            written.departure.scheduled_time = self._origin + stop.departure
        assigned = self._assigned(stop, *visits[-1]) if visits else None
        if assigned:
            written.stop_time_properties.assigned_stop_id = assigned
        if stop_id and (relationship in OWN_TIMES or not assigned):
            written.stop_id = assigned or stop_id
        if not visits:
            written.schedule_relationship = StopUpdate.SKIPPED
            return
        if relationship == Relationship.UNSCHEDULED:
            written.schedule_relationship = StopUpdate.UNSCHEDULED
        arrival, departure = _delays(stop, visits)
        if relationship in OWN_TIMES:  # it needs both events at every stop
            arrival = departure if arrival is None else arrival
            departure = arrival if departure is None else departure
        for event, scheduled, delay in (
            (written.arrival, stop.arrival, arrival),
            (written.departure, stop.departure, departure),
        ):
            if delay is not None:
                event.time = self._origin + scheduled + delay
                if relationship in (Relationship.SCHEDULED, Relationship.DUPLICATED):
                    event.delay = delay

    def _assigned(self, stop: TripStop, call: Call, visit: Visit) -> str | None:
        """The stop of the platform that the train takes, if passengers expect it elsewhere."""
        taken = Stop(stop.station, visit.platform)
        told = self._published.stops.get(stop.stop_id or "")
        is_moved = visit.platform != _platform(call) or call.is_assigned
        return self._stop_ids.get(taken) if is_moved and told != taken else None

    def _stop_id(self, station: str, platform: str | None) -> str | None:
        calls = (call for train in self._published.trains for call in train.calls)
        used = (call.stop_id for call in calls if call.place.name == station and call.stop_id)
        return (
            self._stop_ids.get(Stop(station, platform))
            or next(used, None)
            or self._stop_ids.get(Stop(station))
        )

    def _likeliest_route(self, run: TripRun) -> str | None:
        """A new trip must have a route: that which serves most of its stations."""
        stations = {stop.station for stop in run.stops}
        served = {
            (train.trip.route, call.place.name): None
            for train in self._published.trains
            for call in train.calls
            if train.trip.route and call.place.name in stations
        }
        return next((route for route, _ in Counter(r for r, _ in served).most_common(1)), None)


def _in_time_order(run: TripRun, made: Made) -> list[Made]:
    """The stops that a trip makes, cut wherever its times would run backwards."""
    parts, latest = [Made()], 0
    for stop in run.stops:
        if visits := _visits(stop, made):
            if visits[0][1].arrival < latest and visits[0][0].key not in parts[-1]:
                parts.append({})
            parts[-1] |= {call.key: (call, visit) for call, visit in visits}
            latest = visits[-1][1].departure
    return parts


def _visits(stop: TripStop, made: Made) -> list[tuple[Call, Visit]]:
    return [made[call.key] for _, call in stop.calls if call.key in made]


def _numbered(run: TripRun, relationship: Relationship) -> dict[int, TripStop | None]:
    """A trip's stops by their stop_sequence. None is one that the timetable does not have."""
    if relationship not in OWN_TIMES:
        known = {stop.sequence: stop for stop in run.stops if stop.sequence is not None}
        return {**dict.fromkeys(run.trip.skipped), **known}
    numbers = [stop.sequence or 0 for stop in run.stops]
    if numbers != sorted(set(numbers)):
        return dict(enumerate(run.stops, 1))
    return dict(zip(numbers, run.stops, strict=True))


def _relationship(run: TripRun) -> Relationship:
    addition = run.trains[0].addition
    if run.trip.exact_times is False:
        return Relationship.UNSCHEDULED
    if addition == "added_train" or not run.trip.id:
        return Relationship.DUPLICATED if run.trip.copy_of else Relationship.NEW
    return Relationship.REPLACEMENT if addition else Relationship.SCHEDULED


def _delays(stop: TripStop, visits: list[tuple[Call, Visit]]) -> tuple[int | None, int | None]:
    """Between two rows of one call, the train keeps its delay as far as its departure allows."""
    (first, came), (last, went) = visits[0], visits[-1]
    arrival = came.arrival - first.start.planned if first.has_arrival else None
    departure = went.departure - last.end.planned if last.has_departure else None
    between = min(own for own in (arrival, departure) if own is not None)
    rows = [row.sequence for row in first.stop_times]
    if len(rows) < 2 or stop.sequence not in rows or not stop.stop_id:
        return arrival, departure
    if stop.sequence == rows[0]:
        return arrival, between
    return between, departure if stop.sequence == rows[-1] else between


def _is_as_published(call: Call, made: Made) -> bool:
    if call.key not in made:
        return False
    own, visit = made[call.key]
    is_planned = visit[:3] == (call.start.planned, call.end.planned, _platform(call))
    return is_planned and not (own.start.is_observed or own.end.is_observed)


def _platform(call: Call) -> str | None:
    return call.track.name if call.track else None
