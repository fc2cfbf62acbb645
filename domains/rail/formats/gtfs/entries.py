"""The parts of an imported timetable, as its file holds them."""

import math
from typing import Any

from domains.rail.formats.gtfs.assumptions import Assumption
from domains.rail.formats.gtfs.inference import InferredLine
from domains.rail.formats.gtfs.links import TURNING_SECONDS, Calling, Change, Turn
from domains.rail.formats.gtfs.topology import Topology
from domains.rail.formats.gtfs.trips import Call, Trip
from recovery.text.clock import format_clock, format_duration

Entry = dict[str, Any]
LEAST_DWELL = 60
"""A longer planned dwell may shrink to this."""
BREAK_COST = 600


def station(assumed: Assumption, line: InferredLine) -> Entry:
    (own,) = assumed.ends
    separation = format_duration(assumed.separation or 1)
    return {"name": own.name, "platforms": line.platforms[own], "separation": separation}


def section(assumed: Assumption, topology: Topology) -> Entry:
    start, end = assumed.ends
    return {
        "from": start.name,
        "to": end.name,
        "tracks": [str(number + 1) for number in range(assumed.tracks or 1)],
        "headway": format_duration(assumed.headway or 1),
        "separation": format_duration(assumed.separation or 1),
        "length_km": round(topology.km(start, end), 2),
    }


def train(trip: Trip, line: InferredLine) -> Entry:
    names = {"trip_id": trip.id, "route_id": trip.route, "direction_id": trip.direction}
    gtfs = {**names, "start_time": format_clock(trip.calls[0].departure)}
    calls = [_call(trip, number, call, line) for number, call in enumerate(trip.calls)]
    return {
        "name": trip.name,
        **{k: v for k, v in gtfs.items() if v not in (None, "")},
        "calls": calls,
    }


def _call(trip: Trip, number: int, call: Call, line: InferredLine) -> Entry:
    times = {"arrival": call.arrival} if number else {}
    times |= {"departure": call.departure} if call is not trip.calls[-1] else {}
    entry: Entry = {"station": call.station.name}
    entry |= {
        k: format_clock(t) for k, t in (times if call.stop else {"pass": call.arrival}).items()
    }
    entry["platform"] = call.platform
    if call.departure - call.arrival > LEAST_DWELL:
        entry["min_dwell"] = format_duration(LEAST_DWELL)
    if number:
        before = trip.calls[number - 1]
        slack = line.assumptions[frozenset((before.station, call.station))].slack_percent or 0
        least = math.ceil((call.arrival - before.departure) * (100 - slack) / 100)
        entry |= {"track": call.track, "min_run": format_duration(least)}
    if call.stop:
        entry |= {"stop_id": call.stop.id, "stop_sequence": call.sequence}
    return entry


def turn_round(turn: Turn) -> Entry:
    least = format_duration(min(TURNING_SECONDS, turn.seconds))
    return {
        "from": turn.first.name,
        "to": turn.second.name,
        "min_time": least,
        "shunted": turn.is_shunted,
    }


def connection(change: Change) -> Entry:
    (feeder, call), (onward, _) = change.feeder, change.onward
    return {
        "from": feeder.name,
        "to": onward.name,
        "station": call.station.name,
        "min_time": format_duration(change.least),
        "break_cost": BREAK_COST,
        **_visit("from_visit", change.feeder),
        **_visit("to_visit", change.onward),
    }


def _visit(key: str, calling: Calling) -> Entry:
    trip, call = calling
    visits = [other for other in trip.calls if other.station is call.station]
    return {key: visits.index(call) + 1} if len(visits) > 1 else {}
