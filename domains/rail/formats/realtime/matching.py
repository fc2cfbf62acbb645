"""Which trip an update is for, and which of its stops."""

import datetime
from collections import defaultdict
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

from domains.rail.formats.realtime.ledger import Ledger, UnusableError
from domains.rail.formats.realtime.messages import StopUpdate
from domains.rail.formats.realtime.trips import TripRun, TripStop
from domains.rail.problem.line import Stop
from recovery.text import cells
from recovery.text.clock import DAY, MAX_HOURS

AROUND_THE_DAY = 3 * 3600
UNKNOWN, OTHER_DAY = "of trips that the timetable does not have", "for another day"


class TripFinder:
    """Finds an update's trip. `origin` is the POSIX time of the timetable's 00:00."""

    def __init__(self, runs: Sequence[TripRun], date: str, origin: int, now: int | None) -> None:
        self._date, self._origin, self._now = date, origin, now
        self._by_id = defaultdict[str | None, list[TripRun]](list)
        self._by_route = defaultdict[tuple[str | None, int | None], list[TripRun]](list)
        for run in runs:
            self._by_id[run.trip.id].append(run)
            self._by_route[run.trip.route, run.trip.start_time].append(run)

    def with_id(self, trip_id: str) -> list[TripRun]:
        return self._by_id.get(trip_id, [])

    def on_its_day(self, update: Any) -> list[TripRun]:
        """The trip, or all runs of its frequency. Raises UnusableError if there is none."""
        trip = update.trip
        if not (runs := self.with_id(trip.trip_id) or self._by_start(trip)):
            raise UnusableError(UNKNOWN)
        days = self.days_ahead(trip.start_date) if trip.start_date else self._day(update, runs)
        if not (runs := [run for run in runs if self._day_of(run) == days]):
            raise UnusableError(OTHER_DAY)
        return runs

    def days_ahead(self, written: str) -> int:
        """From the timetable's date to a start_date."""
        try:
            return (cells.date(written) - datetime.date.fromisoformat(self._date)).days
        except ValueError:
            raise UnusableError("whose start_date cannot be read") from None

    def _by_start(self, trip: Any) -> list[TripRun]:
        if not trip.route_id or (start := start_of(trip.start_time)) is None:
            return []
        runs = self._by_route.get((trip.route_id, start), [])
        if trip.HasField("direction_id"):
            runs = [run for run in runs if run.trip.direction in (trip.direction_id, None)]
        if len({run.trip.date for run in runs}) < len(runs):
            raise UnusableError("whose route and start fit several trips")
        return runs

    def _day_of(self, run: TripRun) -> int:
        return self.days_ahead(run.trip.date) if run.trip.date else 0

    def _day(self, update: Any, runs: list[TripRun]) -> int:
        """With no start_date, the day whose run is nearest to the update's times, or to now."""
        start = start_of(update.trip.start_time)
        runs = [run for run in runs if run.trip.start_time == start] or runs
        spans = {(run.start - (days := self._day_of(run) * DAY), run.end - days) for run in runs}
        first, last = min(own[0] for own in spans), max(own[1] for own in spans)
        events = (e for stop in update.stop_time_update for e in (stop.arrival, stop.departure))
        if time := next((event.time for event in events if event.time), None):
            return round((int(time) - self._origin - (first + last) / 2) / DAY)
        if (now := self._now) is None:
            return max(map(self._day_of, runs))
        # News of a trip may come many hours ahead, but not long after it has ended.
        since_yesterday = now - (last - DAY)
        if since_yesterday <= min(AROUND_THE_DAY, first - now):
            return -1
        return 1 if now - last > DAY // 2 else 0


def start_of(written: str) -> int | None:
    with suppress(ValueError):
        if (start := cells.clock(written)) // 3600 < MAX_HOURS:
            return start
    return None


class StopMatcher:
    def __init__(self, stops: Mapping[str, Stop], origin: int, ledger: Ledger) -> None:
        self._stops, self._origin, self._ledger = stops, origin, ledger

    def match(self, run: TripRun, update: Any) -> dict[TripStop, Any]:
        """A stop_id stands for its whole station, and goes before a stop_sequence."""
        numbered = {stop.sequence: stop for stop in run.stops}
        matched, place = dict[TripStop, Any](), -1
        for own in update.stop_time_update:
            known, has_number = self._stops.get(own.stop_id), own.HasField("stop_sequence")
            stop = numbered.get(own.stop_sequence) if has_number else None
            if known and (not stop or stop.station != known.station or stop in matched):
                fitting = (s for s in run.stops if s.station == known.station)
                misfits = {s: self._misfit(s, own, run.stops.index(s) <= place) for s in fitting}
                stop = min(misfits, key=lambda s: (s in matched, misfits[s]), default=None)
                if stop and has_number and stop.sequence not in (None, own.stop_sequence):
                    what = "stop_sequence and stop_id disagree, so the stop_id counts, for"
                    self._ledger.remark(what, run.name)
            name = f"{run.name} at {own.stop_id or own.stop_sequence}"
            if stop in matched:
                self._ledger.drop("of stops that have another in the same trip", name, own)
            elif stop:
                matched[stop], place = own, run.stops.index(stop)
            elif own.schedule_relationship != StopUpdate.SKIPPED and not is_before(run, own):
                self._ledger.drop("of stops that their trips do not have", name, own)
        return matched

    def _misfit(self, stop: TripStop, update: Any, is_behind: bool) -> tuple[bool, bool, int, bool]:
        """Of several visits to a station, the update is for the one that fits it best."""
        arrives = update.HasField("arrival") and stop.calls[0][1].has_arrival
        leaves = update.HasField("departure") and stop.calls[-1][1].has_departure
        time = max(update.arrival.time, update.departure.time)
        off = time and abs(time - self._origin - stop.departure)
        return is_behind, not (arrives or leaves), off, stop.stop_id != update.stop_id


def is_before(run: TripRun, update: Any) -> bool:
    """Whether it is for a stop that the day before's trip made before midnight."""
    first = run.stops[0].sequence or 0
    return bool(run.trip.date and update.HasField("stop_sequence") and update.stop_sequence < first)
