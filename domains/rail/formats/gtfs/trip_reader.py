"""The trips that run on one day. A broken one is left out, and named."""

import datetime
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cache, partial
from typing import NamedTuple

from domains.rail.formats.gtfs import stop_times
from domains.rail.formats.gtfs.plausibility import RunningTimes
from domains.rail.formats.gtfs.routes import ON_RAILS, Routes, Selection, mode_of
from domains.rail.formats.gtfs.services import Calendar
from domains.rail.formats.gtfs.stations import Station, Stop, plain
from domains.rail.formats.gtfs.trips import MOST_TRAINS, Trip, name_trips_apart
from domains.rail.formats.timetable.hours import origin
from recovery.text.books import Book
from recovery.text.clock import DAY, format_clock
from recovery.text.errors import InputError, the
from recovery.text.faults import Faults
from recovery.text.limits import MOST_FAULTS
from recovery.text.sheets import Columns, Row

TRIPS = Columns(
    ("route_id", "service_id", "trip_id"),
    ("trip_short_name", "direction_id", "block_id", "trip_route_type"),
    aliases={"route_type": "trip_route_type"},
    has_own_extras=True,
)
DAYS_BACK = 7
"""The earlier days whose trips may still run. The longest journeys by rail take a week."""


class _Listed(NamedTuple):
    row: Row
    mode: str
    days_back: list[int]
    """The days on which it runs, with 0 for the timetable's."""


class TripReader:
    """Reads one day's trips, and keeps notes on those that it leaves out."""

    def __init__(
        self,
        book: Book,
        selection: Selection,
        routes: Routes,
        calendar: Calendar,
        stops: Mapping[str, Stop],
    ) -> None:
        self._book, self._selection, self._stops = book, selection, stops
        self._routes, self._calendar = routes, calendar
        self._broken: dict[str, InputError] = {}
        self._other_modes = defaultdict[str, list[str]](list)
        """The route of each of the day's trips that has a mode which is not taken."""
        self._known, self._ending = set[str](), list[str]()
        self._stations: dict[tuple[Station, str], Station] = {}
        self.notes: list[str] = []

    def read(self) -> list[Trip]:
        """The day's trips in order of departure, with those that run on from earlier days."""
        listed = self._listed()
        times = self._by_trip("stop_times", stop_times.STOP_TIMES, listed)
        periods = self._by_trip("frequencies", stop_times.FREQUENCIES, listed)
        patterns, trips = list[Trip](), list[Trip]()
        for trip_id, own in listed.items():
            since, rows = own.days_back[0] * DAY - 3600, times[trip_id]
            if since < 0 or periods[trip_id] or stop_times.may_end_after(since, rows):
                try:
                    patterns.append(self._trip(own, rows))
                except InputError as error:
                    self._leave_out(trip_id, error)
        usual = RunningTimes(patterns)
        for trip in patterns:
            try:
                if implausible := usual.implausible_time(trip):
                    row = stop_times.row_of(implausible.call, times[trip.id])
                    raise row.error("arrival_time", f"{implausible.problem}. Correct its times.")
                runs = _repeated(trip, periods[trip.id], max(0, MOST_TRAINS - len(trips)))
                for days in listed[trip.id].days_back:
                    trips += self._after_midnight(runs, days) if days else runs
            except InputError as error:
                self._leave_out(trip.id, error)
        if self._selection.is_strict or all(trip.earlier_day for trip in trips):
            self._refuse_broken()
        if not trips:
            raise self._no_service({own.row["service_id"] for own in listed.values()})
        name_trips_apart(trips)
        self.notes += [*self._left_out(), *usual.notes()]
        return sorted(trips, key=lambda trip: (trip.start, trip.name))

    def _left_out(self) -> Iterator[str]:
        for trip, error in self._broken.items():
            yield f'Trip "{trip}" is left out: {error}'
        for mode, routes in self._other_modes.items():
            if routes:
                count = f"{len(routes):,} {mode} {'trips are' if routes[1:] else 'trip is'}"
                named = the("route", map(plain, routes))
                yield f"{count} left out, of {named}. To take them, name their --mode too."
        if self._ending:
            yield (
                "Of the day before, trains with only their last stop after midnight are left out: "
                f"{', '.join(self._ending)}."
            )

    def _refuse_broken(self) -> None:
        """Raises the faults of the broken trips, if there are any."""
        faults = Faults()
        for trip, error in self._broken.items():
            faults.add(InputError(f'{error.where}, trip "{trip}"', error.problem))
        faults.raise_any()

    def _leave_out(self, trip: str, error: InputError) -> None:
        self._broken[trip] = error
        if len(self._broken) == MOST_FAULTS:
            self._refuse_broken()

    def _listed(self) -> dict[str, _Listed]:
        listed, today = dict[str, _Listed](), self._selection.date.toordinal()

        @cache
        def days_back(service: str) -> list[int]:
            return [n for n in range(DAYS_BACK + 1) if self._calendar.runs(service, today - n)]

        for row in self._book.sheet("trips", TRIPS):
            trip, service = row["trip_id"], row["service_id"]
            self._known.add(trip)
            try:
                if mode := self._taken_mode(row, runs=0 in days_back(service)):
                    if service not in self._calendar:
                        raise row.error("service_id", f'no calendar has "{service}". Add it.')
                    if trip in listed:
                        raise row.error("trip_id", "it is on an earlier line too. Keep one.")
                    listed[trip] = _Listed(row, mode, days_back(service))
            except InputError as error:
                self._leave_out(trip, error)
        if not (count := sum(0 in own.days_back for own in listed.values())):
            raise self._no_service({own.row["service_id"] for own in listed.values()})
        if count > MOST_TRAINS:
            problem = f"{count:,} trips run on that day, and the limit is {MOST_TRAINS:,}."
            raise InputError(str(self._book.path), f"{problem} Choose with --agency or --route.")
        return {t: own for t, own in listed.items() if own.days_back and t not in self._broken}

    def _taken_mode(self, row: Row, *, runs: bool) -> str:
        """The trip's mode, or "" if the filters leave it out."""
        if (route := self._routes.by_id.get(row["route_id"])) is None:
            raise row.error("route_id", f'routes.txt has no "{row["route_id"]}". Add it.')
        if row["route_id"] not in self._routes.named:
            return ""
        mode = row.get("trip_route_type", mode_of, route.mode)
        if mode in (self._selection.modes or ON_RAILS):
            return mode
        self._other_modes[mode] += [route.name] * runs
        return ""

    def _no_service(self, offered: set[str]) -> InputError:
        date, others = self._selection.date, " or ".join(self._other_modes)
        if offered:
            advice = self._calendar.advice(offered, date)
            return InputError("--date", f"no train runs on {date}. {advice}")
        fix = f"To take the others, add --mode {others}." if others else "Check trips.txt."
        return next(
            iter(self._broken.values()),
            InputError(str(self._book.path), f"it has no such trips. {fix}"),
        )

    def _by_trip(
        self, table: str, columns: Columns, trips: Mapping[str, _Listed]
    ) -> dict[str, list[Row]]:
        found = defaultdict(list)
        if table == "stop_times" or table in self._book:
            for row in self._book.sheet(table, columns):
                if (trip := row["trip_id"]) in trips:
                    found[trip].append(row)
                elif trip not in self._known and trip not in self._broken:
                    self._leave_out(
                        trip, row.error("trip_id", "trips.txt has no such trip. Correct it.")
                    )
        return found

    def _trip(self, listed: _Listed, times: list[Row]) -> Trip:
        row = listed.row
        calls = stop_times.read_calls(row, times, self._stops, partial(self._station, listed.mode))
        return Trip(
            id=row["trip_id"],
            name=plain(row["trip_short_name"]) or plain(row["trip_id"]) or "trip",
            route=row["route_id"],
            agency=self._routes.by_id[row["route_id"]].agency,
            direction={"0": 0, "1": 1}.get(row["direction_id"]),
            block=row["block_id"],
            calls=calls,
            start_time=stop_times.first_departure(calls),
        )

    def _station(self, mode: str, stop: Stop) -> Station:
        if (stop.station, mode) not in self._stations:
            self._stations[stop.station, mode] = replace(stop.station, mode=mode)
        return self._stations[stop.station, mode]

    def _after_midnight(self, runs: list[Trip], days: int) -> Iterator[Trip]:
        """An earlier day's runs, from their first stop on the timetable's day."""
        today, zone = self._selection.date, self._routes.zone
        day = today - datetime.timedelta(days)
        midnight = origin(today, zone) - origin(day, zone)
        for run in (run for run in runs if run.end > midnight):
            calls = [call.shifted(-midnight) for call in run.calls if call.departure >= midnight]
            if len(calls) < 2:
                self._ending.append(run.name)
                continue
            calls[0].arrival = calls[0].departure
            is_under_way = len(calls) < len(run.calls)
            yield replace(run, calls=calls, earlier_day=day, is_under_way=is_under_way)


def _repeated(trip: Trip, periods: list[Row], room: int) -> list[Trip]:
    repeats = [
        replace(
            trip,
            name=f"{trip.name} {format_clock(start)}",
            calls=[call.shifted(start - trip.start_time) for call in trip.calls],
            block="",
            start_time=start,
            exact_times=is_exact,
        )
        for start, is_exact in stop_times.read_starts(periods, room).items()
    ]
    return repeats or [trip]
