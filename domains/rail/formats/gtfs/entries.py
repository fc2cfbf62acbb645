"""An import's trains and what ties them, as the timetable's file holds them."""

import math
from collections.abc import Mapping
from functools import lru_cache
from statistics import mode

from domains.rail.formats.gtfs.inference import InferredLine
from domains.rail.formats.gtfs.line_entries import Entry, LineEntries, without_empty
from domains.rail.formats.gtfs.prices import BREAK_COST, LOST_STOP
from domains.rail.formats.gtfs.transfers import Calling, Transfer
from domains.rail.formats.gtfs.trips import Call, Trip
from domains.rail.formats.gtfs.turns import Turn, Wait
from recovery.text.clock import format_clock, format_duration

LEAST_DWELL = 60
"""A longer planned dwell may shrink to this."""
DEFAULTS = {"max_wait": "30s", "least_hold": "1min", "skip_gain": "30s"}

_clock, _duration = lru_cache(1 << 14)(format_clock), lru_cache(1 << 12)(format_duration)


def train(
    trip: Trip,
    line: InferredLine,
    names: LineEntries,
    vehicle_type: str | None,
    lost_stops: Mapping[Call, int],
) -> Entry:
    """A train's entry. It has the `lost_stop` of most of its stops; the others have their own."""
    prices = [lost_stops[call] for call in trip.calls if call in lost_stops]
    usual = mode(prices or [LOST_STOP])
    padded, calls = [None, *trip.calls, None], []
    for before, call, after in zip(padded, trip.calls, padded[2:], strict=False):
        calls.append(_call(before, call, after, line, names))
        if lost_stops.get(call, usual) != usual:
            calls[-1]["lost_stop"] = lost_stops[call]
    return without_empty(
        name=trip.name,
        **_trip(trip),
        exact_times=trip.exact_times,
        vehicle_type=vehicle_type,
        lost_stop=None if usual == LOST_STOP else usual,
        calls=calls,
    )


def portions(trip: Trip) -> list[Entry]:
    return [
        {
            "train": trip.name,
            "name": portion.name,
            **_trip(portion),
            "stop_sequences": [call.sequence for call in portion.calls],
        }
        for portion in trip.portions
    ]


def _trip(trip: Trip) -> Entry:
    return without_empty(
        trip_id=trip.id,
        route_id=trip.route,
        direction_id=trip.direction,
        start_time=format_clock(trip.start_time),
        service_date=trip.earlier_day and str(trip.earlier_day),
    )


def _call(
    before: Call | None, call: Call, after: Call | None, line: InferredLine, names: LineEntries
) -> Entry:
    entry: Entry = {"station": call.station.name}
    if not call.stop:
        entry["pass"] = _clock(call.arrival)
    if call.stop and before:
        entry["arrival"] = _clock(call.arrival)
    if call.stop and after:
        entry["departure"] = _clock(call.departure)
    entry["platform"] = names.platform(call.station, call.platform)
    way = before.station if before else None, call.station, after.station if after else None
    if allowed := names.allowed_platforms(*way):
        entry["allowed_platforms"] = list(allowed)
    if call.departure - call.arrival > LEAST_DWELL:
        entry["min_dwell"] = _duration(LEAST_DWELL)
    if before:
        section = line.assumed.section(before.station, call.station)
        entry["track"] = names.track(section, call.track)
        if allowed := names.allowed_tracks(section, before.station):
            entry["allowed_tracks"] = list(allowed)
        percent = 100 - (section.slack_percent or 0)
        entry["min_run"] = _duration(math.ceil((call.arrival - before.departure) * percent / 100))
    if call.stop:
        entry |= {"stop_id": call.stop.id, "stop_sequence": call.sequence}
    if call.stop and after and not call.picks_up:
        entry["picks_up"] = False
    if call.stop and before and not call.sets_down:
        entry["sets_down"] = False
    if call.stop_times:
        entry["stop_times"] = [
            {
                "stop_id": row.stop.id,
                "stop_sequence": row.sequence,
                "arrival": _clock(row.arrival),
                "departure": _clock(row.departure),
            }
            for row in call.stop_times
        ]
    return entry


def turn_round(turn: Turn, line: InferredLine) -> Entry:
    return {
        "from": turn.first.name,
        "to": turn.second.name,
        "min_time": _turning(turn, line),
        "shunted": turn.is_shunted,
    } | ({"note": "inferred"} if turn.is_inferred else {})


def coupling(turn: Turn, line: InferredLine) -> Entry:
    return {
        "from": [train.name for train in turn.arriving],
        "to": [train.name for train in turn.leaving],
        "min_time": _turning(turn, line),
    }


def dependency(wait: Wait, line: InferredLine) -> Entry:
    def event(trip: Trip, call: Call, kind: str) -> Entry:
        place = {"train": trip.name, "station": call.station.name, "event": kind}
        return place | _visit("visit", (trip, call))

    first, second = wait
    return {
        "from": event(first, first.calls[-1], "arrival"),
        "to": event(second, second.calls[0], "departure"),
        "min_time": _turning(Turn([first], [second]), line),
    }


def _turning(turn: Turn, line: InferredLine) -> str:
    return format_duration(min(line.assumed.station(turn.station).turning, turn.seconds))


def connection(transfer: Transfer) -> Entry:
    (feeder, call), (onward, _) = transfer.feeder, transfer.onward
    return {
        "from": feeder.name,
        "to": onward.name,
        "station": call.station.name,
        "min_time": format_duration(transfer.least),
        "break_cost": BREAK_COST,
        **_visit("from_visit", transfer.feeder),
        **_visit("to_visit", transfer.onward),
    }


def _visit(key: str, calling: Calling) -> Entry:
    trip, call = calling
    visits = [other for other in trip.calls if other.station is call.station]
    return {key: visits.index(call) + 1} if len(visits) > 1 else {}
