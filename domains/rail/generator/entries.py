"""Each part of a railway as its entry in the timetable format."""

from typing import Any

from domains.rail.generator.links import MIN_CHANGE_S, MIN_TURN_S, Connection, TurnRound
from domains.rail.generator.track_layout import HEADWAY_S, Section, Station
from domains.rail.generator.trains import Train
from recovery.text.clock import format_clock, format_duration

Entry = dict[str, Any]


def station_entry(station: Station) -> Entry:
    return {"name": station.name, "platforms": station.platforms}


def section_entry(section: Section) -> Entry:
    entry = {"from": section.inner.name, "to": section.outer.name, "length_km": section.length_km}
    if not section.is_double:
        return entry | {"tracks": "single"}
    tracks = [_track_entry(section, forward) for forward in (True, False)]
    return entry | {"headway": format_duration(HEADWAY_S), "tracks": tracks}


def _track_entry(section: Section, forward: bool) -> Entry:
    entry: Entry = {"name": str(section.track(forward))}
    if section.is_two_way:
        return entry
    entry["direction"] = "forward" if forward else "backward"
    # Only main stations have the crossovers to reach the other side's platforms.
    if minor := [station for station in (section.inner, section.outer) if not station.is_main]:
        entry["platforms"] = {s.name: [str(p) for p in s.side(forward)] for s in minor}
    return entry


def train_entry(train: Train) -> Entry:
    return {
        "name": train.name,
        "priority": train.kind.priority,
        "braking": format_duration(train.kind.braking_s),
        "acceleration": format_duration(train.kind.acceleration_s),
        "calls": [_call_entry(train, number) for number in range(len(train.calls))],
    }


def _call_entry(train: Train, number: int) -> Entry:
    call = train.calls[number]
    entry = {"station": call.station.name}
    if number:
        entry["arrival" if call.stops else "pass"] = format_clock(call.arrival)
    if call.stops and number < len(train.sections):
        entry["departure"] = format_clock(call.departure)
    entry["platform"] = str(call.platform)
    if dwell_s := train.min_dwell_s(number):
        entry["min_dwell"] = format_duration(dwell_s)
    if number:
        entry["track"] = str(train.sections[number - 1].track(train.forward))
        entry["min_run"] = format_duration(train.min_run_s(number - 1))
    return entry


def connection_entry(connection: Connection) -> Entry:
    return {
        "from": connection.feeder.name,
        "to": connection.onward.name,
        "station": connection.station.name,
        "min_time": format_duration(MIN_CHANGE_S),
        "break_cost": connection.break_cost,
    }


def turn_round_entry(turn: TurnRound) -> Entry:
    return {
        "from": turn.first.name,
        "to": turn.second.name,
        "min_time": format_duration(MIN_TURN_S),
        "shunted": turn.shunted,
    }
