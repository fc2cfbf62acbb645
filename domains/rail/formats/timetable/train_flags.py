"""An added or replaced train as the text of a flag: "X1@Alder=08:00; Brook=08:10-08:11; ..."."""

import re
from collections.abc import Mapping, Sequence
from urllib.parse import unquote

from domains.rail.formats.timetable.hours import parse_time
from domains.rail.formats.timetable.lookup import Lookup, keys_of
from domains.rail.formats.timetable.notices import Entry
from domains.rail.formats.timetable.pathing import Pathing, TimedStop
from recovery.text import cells
from recovery.text.clock import format_clock
from recovery.text.values import quoted

EXAMPLE = "X1@Alder=08:00; Brook=08:10-08:11; Cedar=08:20"
_TRIP_KEYS = (
    *("trip_id", "start_time", "service_date", "route_id", "direction_id"),
    *("exact_times", "copy_of"),
)
_STOP = re.compile(r"(?P<place>[^=]+)=(?P<times>[^=,]+)(?P<keys>(?:, *[a-z_]+ *=[^,=]*)*)")


def added_entry(text: str, lookup: Lookup, pathing: Pathing, *, replaces: bool) -> Entry:
    """The incident, with the passes, tracks and platforms that other trains have on that way."""
    name, at, way = text.partition("@")
    parts = [_STOP.fullmatch(part.strip()) for part in way.split(";") if part.strip()]
    if not (at and len(parts) > 1 and all(parts)):
        raise ValueError(f'give a name and two or more stops, as in "{EXAMPLE}".')
    stops, trip = list[TimedStop](), Entry()
    for part in filter(None, parts):
        written = keys_of(part["keys"], "stop_id", "stop_sequence", *_TRIP_KEYS)
        keys = {key: _value(key, unquote(value)) for key, value in written.items()}
        trip |= {key: keys[key] for key in _TRIP_KEYS if key in keys}
        times = [parse_time(time.strip()) for time in part["times"].split("-", 1)]
        ids = {key: value for key, value in keys.items() if key not in _TRIP_KEYS}
        stops.append(TimedStop(lookup.place(unquote(part["place"])), times[0], times[-1], ids))
    name = unquote(name.strip())
    old = lookup.train(name) if replaces else None
    kind, calls = "replaced_train" if old else "added_train", pathing.calls(stops, old)
    return {"type": kind, "train": old.name if old else name, **trip, "calls": calls}


def added_text(name: str, stops: Sequence[TimedStop], trip: Mapping[str, object]) -> str:
    """What `added_entry` reads. `trip` has the keys by which GTFS knows the train."""
    parts = []
    for stop in stops:
        times = "-".join(dict.fromkeys(map(format_clock, (stop.arrival, stop.departure))))
        keys = {**stop.ids, **(trip if stop is stops[-1] else {})}
        given = (f",{k}={quoted(str(v))}" for k, v in keys.items() if v not in (None, ""))
        parts.append(f"{quoted(stop.station)}={times}{''.join(given)}")
    return f"{quoted(name)}@{'; '.join(parts)}"


def _value(key: str, text: str) -> object:
    if key in ("stop_sequence", "direction_id"):
        return cells.whole(text)
    return cells.flag(text) if key == "exact_times" else text
