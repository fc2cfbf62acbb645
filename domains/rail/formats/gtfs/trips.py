"""The trips of one day, with a time at every stop. A broken one is left out, and named."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from itertools import accumulate, pairwise

from domains.rail.formats.gtfs.routes import ON_RAILS, Routes, Selection
from domains.rail.formats.gtfs.services import Services
from domains.rail.formats.gtfs.stations import Station, Stop, plain
from recovery.text import cells
from recovery.text.books import Book
from recovery.text.clock import format_clock
from recovery.text.errors import InputError
from recovery.text.faults import Faults
from recovery.text.limits import MOST_FAULTS
from recovery.text.sheets import Columns, Row

TRIPS = Columns(
    ("route_id", "service_id", "trip_id"),
    ("trip_short_name", "direction_id", "block_id"),
    has_own_extras=True,
)
STOP_TIMES = Columns(
    ("trip_id", "stop_id", "stop_sequence", "arrival_time", "departure_time"),
    ("shape_dist_traveled",),
    has_own_extras=True,
)
FREQUENCIES = Columns(("trip_id", "start_time", "end_time", "headway_secs"), has_own_extras=True)
MOST_TRAINS, LATEST = 20_000, 14 * 24 * 3600

_clock = lru_cache(1 << 17)(cells.clock)


@dataclass(eq=False)
class Call:
    station: Station
    arrival: int
    departure: int
    stop: Stop | None = None
    """None where the train passes."""
    sequence: int = 0
    platform: str = ""
    track: str = ""
    """From the previous call."""


@dataclass(eq=False)
class Trip:
    id: str
    name: str
    route: str
    direction: int | None
    block: str
    calls: list[Call] = field(default_factory=list)
    is_repeated: bool = False
    """By frequencies.txt, so its start tells it from others."""


class TripReader:
    def __init__(self, book: Book, selection: Selection, stops: Mapping[str, Stop]) -> None:
        self._book, self._selection, self._stops = book, selection, stops
        self.broken: dict[str, InputError] = {}
        self.other_modes = Counter[str]()
        self._listed = set[str]()

    def read(self, routes: Routes, services: Services) -> list[Trip]:
        rows = self._rows_of_the_day(routes, services)
        times, periods = (
            self._by_trip(n, c, rows)
            for n, c in (("stop_times", STOP_TIMES), ("frequencies", FREQUENCIES))
        )
        trips: list[Trip] = []
        for trip_id, row in rows.items():
            try:
                direction = {"0": 0, "1": 1}.get(row["direction_id"])
                name = plain(row["trip_short_name"]) or plain(trip_id) or "trip"
                trip = Trip(trip_id, name, row["route_id"], direction, row["block_id"])
                trip.calls = self._calls(row, times[trip_id])
                trips += _repeated(trip, periods[trip_id], MOST_TRAINS - len(trips))
            except InputError as error:
                self._leave_out(trip_id, error)
        _name_apart(trips)
        return sorted(trips, key=lambda trip: (trip.calls[0].departure, trip.name))

    def refuse_broken(self) -> None:
        """Raises the faults of the broken trips, if there are any."""
        faults = Faults()
        for trip, error in self.broken.items():
            faults.add(InputError(f'{error.where}, trip "{trip}"', error.problem))
        faults.raise_any()

    def _leave_out(self, trip: str, error: InputError) -> None:
        self.broken[trip] = error
        if len(self.broken) == MOST_FAULTS:
            self.refuse_broken()

    def _rows_of_the_day(self, routes: Routes, services: Services) -> dict[str, Row]:
        selection, rows, seen, offered = self._selection, dict[str, Row](), set[str](), set[str]()
        runs = lru_cache(None)(lambda service: services.runs(service, selection.date.toordinal()))
        for row in self._book.sheet("trips", TRIPS):
            trip, route, service = row["trip_id"], row["route_id"], row["service_id"]
            self._listed.add(trip)
            if route not in routes.modes:
                self._leave_out(
                    trip, row.error("route_id", f'routes.txt has no "{route}". Add it.')
                )
            elif route not in routes.named:
                continue
            elif routes.modes[route] not in (selection.modes or ON_RAILS):
                self.other_modes[routes.modes[route]] += runs(service)
            elif service not in services:
                self._leave_out(
                    trip, row.error("service_id", f'no calendar has "{service}". Add it.')
                )
            elif trip in seen:
                self._leave_out(
                    trip, row.error("trip_id", "it is on an earlier line too. Keep one.")
                )
            else:
                seen.add(trip)
                offered.add(service)
                rows |= {trip: row} if runs(service) else {}
        if not rows:
            raise self._no_service(services, offered)
        if len(rows) > MOST_TRAINS:
            problem = f"{len(rows):,} trips run on that day, and the limit is {MOST_TRAINS:,}."
            raise InputError(str(self._book.path), f"{problem} Choose with --agency or --route.")
        return {trip: row for trip, row in rows.items() if trip not in self.broken}

    def _no_service(self, services: Services, offered: set[str]) -> InputError:
        date, others = self._selection.date, " or ".join(self.other_modes)
        if offered:
            return InputError(
                "--date", f"no train runs on {date}. {services.advice(offered, date)}"
            )
        fix = f"To take the others, add --mode {others}." if others else "Check trips.txt."
        return next(
            iter(self.broken.values()),
            InputError(str(self._book.path), f"it has no such trips. {fix}"),
        )

    def _by_trip(
        self, table: str, columns: Columns, trips: Mapping[str, Row]
    ) -> dict[str, list[Row]]:
        found = defaultdict(list)
        if table == "stop_times" or table in self._book:
            for row in self._book.sheet(table, columns):
                if (trip := row["trip_id"]) in trips:
                    found[trip].append(row)
                elif trip not in self._listed and trip not in self.broken:
                    self._leave_out(
                        trip, row.error("trip_id", "trips.txt has no such trip. Correct it.")
                    )
        return found

    def _calls(self, trip: Row, rows: list[Row]) -> list[Call]:
        rows = sorted(rows, key=lambda row: row.take("stop_sequence", _sequence))
        calls = list(map(self._call, rows))
        if len({call.station for call in calls}) < 2:
            raise trip.error("trip_id", "it stops at fewer than two stations. Add its stop times.")
        for place in 0, -1:
            if calls[place].arrival < 0:
                raise rows[place].error("departure_time", "an end of the trip has no time. Add it.")
        _require_order(calls, rows)
        _interpolate(calls, rows)
        merged = calls[:1]
        for call in calls[1:]:
            if call.station is merged[-1].station:
                merged[-1].departure = call.departure
            else:
                merged.append(call)
        merged[0].arrival, merged[-1].departure = merged[0].departure, merged[-1].arrival
        return merged

    def _call(self, row: Row) -> Call:
        """A time that is left out is -1."""
        if (stop := self._stops.get(row["stop_id"])) is None:
            raise row.error("stop_id", f'stops.txt has no "{row["stop_id"]}". Add it.')
        given = [row.get(f"{event}_time", _clock, -1) for event in ("arrival", "departure")]
        if max(given) > LATEST:
            raise row.error("departure_time", "it is over two weeks after the day. Correct it.")
        arrival, departure = (time if time >= 0 else max(given) for time in given)
        return Call(stop.station, arrival, departure, stop, row.take("stop_sequence", _sequence))


def _sequence(text: str) -> int:
    if not 0 <= (number := cells.whole(text)) < 2**32:
        raise ValueError(f"{number} is out of range. Number the stops from 0 to {2**32 - 1}.")
    return number


def _require_order(calls: list[Call], rows: list[Row]) -> None:
    clock = 0
    for place, (call, row) in enumerate(zip(calls, rows, strict=True)):
        if place and call.sequence == calls[place - 1].sequence:
            raise row.error("stop_sequence", "the trip has this number twice. Correct one.")
        for column, time in ("arrival_time", call.arrival), ("departure_time", call.departure):
            if 0 <= time < clock:
                problem = (
                    f"time runs backwards, from {format_clock(clock)} to {format_clock(time)}."
                )
                raise row.error(
                    column, f"{problem} Correct it; after midnight, count on from 24:00."
                )
            clock = max(clock, time)


def _interpolate(calls: list[Call], rows: list[Row]) -> None:
    """Fills in missing times: by distance travelled, or between stations, or else evenly."""
    timed = [place for place, call in enumerate(calls) if call.arrival >= 0]
    for first, last in (pair for pair in pairwise(timed) if pair[1] - pair[0] > 1):
        marks = [row.get("shape_dist_traveled", _distance, 0.0) for row in rows[first : last + 1]]
        lengths = [later - earlier for earlier, later in pairwise(marks)]
        if not all(0 < length < 1e12 for length in lengths):
            hops = pairwise(calls[first : last + 1])
            lengths = [one.station.km_to(other.station) or 1 for one, other in hops]
        times = spread(calls[first].departure, calls[last].arrival, lengths)
        for call, time in zip(calls[first + 1 : last], times, strict=True):
            call.arrival = call.departure = time


def _distance(text: str) -> float:
    """Only ratios matter, and the stations' positions can stand in."""
    try:
        return float(text.replace(",", "."))
    except ValueError:
        return 0.0


def spread(start: int, end: int, lengths: Sequence[float]) -> list[int]:
    """The times between these stretches, at an even speed."""
    *marks, total = accumulate(lengths)
    return [start + round((end - start) * mark / total) for mark in marks]


def _repeated(trip: Trip, periods: list[Row], room: int) -> list[Trip]:
    starts = sorted({start for period in periods for start in _starts(period, room)})
    if len(starts) > room:
        raise periods[0].error("headway_secs", f"it makes over {MOST_TRAINS:,} trains. Raise it.")
    repeats = []
    for start in starts:
        shift = start - trip.calls[0].departure
        calls = [
            replace(c, arrival=c.arrival + shift, departure=c.departure + shift) for c in trip.calls
        ]
        name = f"{trip.name} {format_clock(start)}"
        repeats.append(replace(trip, name=name, calls=calls, block="", is_repeated=True))
    return repeats if periods else [trip]


def _starts(period: Row, room: int) -> Iterator[int]:
    start, end = (period.take(f"{edge}_time", _clock) for edge in ("start", "end"))
    if (headway := period.take("headway_secs", cells.whole)) < 1:
        raise period.error("headway_secs", "it is not positive. Write the seconds between trains.")
    if not start < end <= LATEST:
        raise period.error("end_time", "it is not after the start, or weeks after. Correct it.")
    return iter(range(start, end, headway)[: room + 1])


def _name_apart(trips: list[Trip]) -> None:
    counts, taken = Counter(trip.name for trip in trips), set[str]()
    for trip in trips:
        if counts[trip.name] > 1:
            trip.name = f"{trip.name} ({plain(trip.id)})"
        while trip.name in taken:
            trip.name += "'"
        taken.add(trip.name)
