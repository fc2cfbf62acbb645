"""A trip's calls from its rows of stop_times.txt, and its starts from frequencies.txt."""

import math
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from itertools import pairwise

from domains.rail.formats.gtfs.stations import Station, Stop
from domains.rail.formats.gtfs.trips import LATEST, MOST_TRAINS, Call, spread
from recovery.text import cells
from recovery.text.clock import format_clock
from recovery.text.sheets import Columns, Row

STOP_TIMES = Columns(
    ("trip_id", "stop_id", "stop_sequence", "arrival_time", "departure_time"),
    ("shape_dist_traveled", "pickup_type", "drop_off_type"),
    has_own_extras=True,
)
FREQUENCIES = Columns(
    ("trip_id", "start_time", "end_time", "headway_secs"), ("exact_times",), has_own_extras=True
)

_clock = lru_cache(1 << 17)(cells.clock)


def read_calls(
    trip: Row, rows: list[Row], stops: Mapping[str, Stop], station_of: Callable[[Stop], Station]
) -> list[Call]:
    """A trip's calls, all with times. Stops in a row at one station merge. Raises InputError."""
    rows = sorted(rows, key=lambda row: row.take("stop_sequence", _sequence))
    calls = [_call(row, stops, station_of) for row in rows]
    if len({call.station for call in calls}) < 2:
        raise trip.error("trip_id", "it stops at fewer than two stations. Add its stop times.")
    for place in 0, -1:
        if calls[place].arrival < 0:
            raise rows[place].error("departure_time", "an end of the trip has no time. Add it.")
    _require_order(calls, rows)
    _interpolate(calls, rows)
    merged = calls[:1]
    for call in calls[1:]:
        if call.station is (last := merged[-1]).station:
            last.stop_times = last.published() + call.published()
            last.departure = call.departure
            last.picks_up |= call.picks_up
            last.sets_down |= call.sets_down
        else:
            merged.append(call)
    merged[0].arrival, merged[-1].departure = merged[0].departure, merged[-1].arrival
    return merged


def first_departure(calls: Sequence[Call]) -> int:
    """The trip's start as GTFS counts it: from its first row."""
    return calls[0].published()[0].departure


def row_of(call: Call, rows: Sequence[Row]) -> Row:
    return next(row for row in rows if row.take("stop_sequence", _sequence) == call.sequence)


def may_end_after(time: int, rows: Sequence[Row]) -> bool:
    """Whether a trip's rows go on to a time. It spares reading those that ended sooner."""
    try:
        return any(
            _clock(row["arrival_time"] or row["departure_time"] or "0:00") >= time for row in rows
        )
    except ValueError:
        return False


def read_starts(periods: Sequence[Row], room: int) -> dict[int, bool]:
    """Each start of a trip that frequencies.txt repeats, in order, and whether it is exact."""
    starts = dict[int, bool]()
    for period in periods:
        start, end = (period.take(f"{edge}_time", _clock) for edge in ("start", "end"))
        if (headway := period.take("headway_secs", cells.whole)) < 1:
            problem = "it is not positive. Write the seconds between trains."
            raise period.error("headway_secs", problem)
        if not start < end <= LATEST:
            raise period.error("end_time", "it is not after the start, or weeks after. Correct it.")
        is_exact = period.get("exact_times", cells.flag, False)
        starts |= dict.fromkeys(range(start, end, headway)[: room + 1], is_exact)
        if len(starts) > room:
            raise period.error("headway_secs", f"it makes over {MOST_TRAINS:,} trains. Raise it.")
    return dict(sorted(starts.items()))


def _call(row: Row, stops: Mapping[str, Stop], station_of: Callable[[Stop], Station]) -> Call:
    """The call of one row. A time that is left out is -1."""
    if (stop := stops.get(row["stop_id"])) is None:
        raise row.error("stop_id", f'stops.txt has no "{row["stop_id"]}". Add it.')
    given = row.get("arrival_time", _clock, -1), row.get("departure_time", _clock, -1)
    if max(given) > LATEST:
        raise row.error("departure_time", "it is over two weeks after the day. Correct it.")
    arrival, departure = (time if time >= 0 else max(given) for time in given)
    serves = row.get("pickup_type", _is_served, True), row.get("drop_off_type", _is_served, True)
    sequence = row.take("stop_sequence", _sequence)
    return Call(station_of(stop), arrival, departure, stop, sequence, *serves)


def _is_served(text: str) -> bool:
    """Whether a pickup or drop-off type serves the stop. Types 2 and 3 do so on request."""
    if not 0 <= (kind := cells.whole(text)) <= 3:
        raise ValueError(f"{kind} is not allowed. Write 0, 1, 2 or 3.")
    return kind != 1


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
        marks = [_distance(row["shape_dist_traveled"]) for row in rows[first : last + 1]]
        lengths = [later - earlier for earlier, later in pairwise(marks)]
        if not all(0 < length < 1e12 for length in lengths):
            hops = pairwise(calls[first : last + 1])
            lengths = [_straight_km(one.station, other.station) for one, other in hops]
        times = spread(calls[first].departure, calls[last].arrival, lengths)
        for call, time in zip(calls[first + 1 : last], times, strict=True):
            call.arrival = call.departure = time


def _straight_km(one: Station, other: Station) -> float:
    return 1e-6 if one is other else one.km_to(other) or 1


def _distance(text: str) -> float:
    """A distance travelled, or NaN if it is blank or no number. Only ratios matter."""
    try:
        return float(text.replace(",", "."))
    except ValueError:
        return math.nan
