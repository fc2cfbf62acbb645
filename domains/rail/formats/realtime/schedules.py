"""The stops and times of a trip that the timetable lacks, from its update or another trip."""

from collections.abc import Mapping
from typing import Any

from domains.rail.formats.realtime.ledger import UnusableError
from domains.rail.formats.realtime.matching import OTHER_DAY
from domains.rail.formats.realtime.messages import StopUpdate
from domains.rail.formats.realtime.trips import TripRun, trip_runs
from domains.rail.formats.timetable.pathing import TimedStop
from domains.rail.problem.line import Stop
from domains.rail.problem.trains import Train
from recovery.text.clock import DAY

EARLIER = 60
"""An added train that is expected so much before its schedule gets a new one."""


class Schedules:
    def __init__(self, stops: Mapping[str, Stop], origin: int, now: int) -> None:
        self._stops, self._origin, self._now = stops, origin, now

    def still_fit(self, update: Any, train: Train) -> bool:
        """Whether the update only leaves out stops that are past, and moves predictions."""
        listed = self._timed(update)
        calls = [call for call in train.calls if not call.is_pass]
        calls = calls[max(0, len(calls) - len(listed)) :]
        is_fixed = any(_scheduled(own) for own in update.stop_time_update)
        return len(calls) == len(listed) and all(
            call.place.name == stop.station and -EARLIER <= off <= (0 if is_fixed else DAY)
            for call, stop in zip(calls, listed, strict=True)
            for off in [(stop.departure if call.has_departure else stop.arrival) - call.end.planned]
        )

    def _timed(self, update: Any) -> list[TimedStop]:
        """The stops of a trip that brings its own times: the scheduled ones, or else predicted."""
        stops: list[TimedStop] = []
        for own in update.stop_time_update:
            events = own.arrival, own.departure
            times = [t - self._origin for e in events if (t := e.scheduled_time or e.time)]
            known = self._stops.get(own.stop_id)
            is_skipped = own.schedule_relationship == StopUpdate.SKIPPED
            if not (known and times) or (is_skipped and not _scheduled(own)):
                continue
            if not -DAY <= min(times) <= max(times) <= 2 * DAY:
                raise UnusableError(OTHER_DAY)
            ids = {"stop_id": own.stop_id}
            if own.HasField("stop_sequence"):
                ids["stop_sequence"] = own.stop_sequence
            stop = TimedStop(known.station, times[0], max(times), ids)
            if stops and stops[-1].station == stop.station:
                stop = stops.pop()._replace(departure=stop.departure)
            stops.append(stop)
        return stops

    def listed(self, update: Any, earlier: Train | None) -> list[TimedStop]:
        """With the past stops of the same trip's last update, which a feed may drop."""
        stops = self._timed(update)
        before = shifted(trip_runs([earlier])[0], 0) if earlier and stops else []
        names = [stop.station for stop in before]
        if before and stops[0].station in names:
            past = before[: names.index(stops[0].station)]
            stops[:0] = (own for own in past if own.departure < min(self._now, stops[0].arrival))
        numbers = [stop.ids.get("stop_sequence") for stop in stops]
        if len(set(numbers)) < len(numbers):
            stops = [stop._replace(ids={"stop_id": stop.ids.get("stop_id")}) for stop in stops]
        return stops


def _scheduled(stop: Any) -> bool:
    return bool(stop.arrival.scheduled_time or stop.departure.scheduled_time)


def shifted(run: TripRun, seconds: int) -> list[TimedStop]:
    stops: list[TimedStop] = []
    for own in run.stops:
        ids = {"stop_id": own.stop_id, "stop_sequence": own.sequence}
        stop = TimedStop(own.station, own.arrival + seconds, own.departure + seconds, ids)
        if stops and stops[-1].station == stop.station:
            stop = stops.pop()._replace(departure=stop.departure)
        stops.append(stop)
    return stops
