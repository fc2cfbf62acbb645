"""A cell holds a plain value, or names parted by `|`, or else JSON. So none is lost either way."""

import json
import re
import unicodedata
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from domains.rail.formats.timetable.hours import parse_time
from recovery.plan.tables import TimeAxis
from recovery.text import cells
from recovery.text.clock import format_clock, format_duration, parse_clock, parse_duration
from recovery.text.words import shown

_TIMES = {
    "arrival",
    "departure",
    "pass",
    "now",
    "until",
    "time",
    "start_time",
    "incidents.from",
    "spares.from",
}
_DURATIONS = {
    *("separation", "opposite_separation", "headway", "braking", "acceleration", "duration"),
    *(
        f"{end}_{what}"
        for end in ("min", "max")
        for what in ("dwell", "run", "time", "early", "late")
    ),
    *("notice", "incidents.delay", "max_wait", "least_hold", "turn_time", "skip_gain"),
    *("change_time", "stranded_after", "run", "every"),
}
_NUMBERS = {
    *("priority", "cancel_cost", "break_cost", "capacity_cost", "length_km", "speed_kmh"),
    *("delay", "final_delay", "track_change", "platform_change", "unplanned_stop", "early"),
    *("capacity", "soft_capacity", "visit", "from_visit", "to_visit", "version"),
    *("stop_sequence", "direction_id", "before_visit", "instability", "sidings", "line_wait"),
    *("lost_stop", "cut", "vehicle_change", "empty_run", "imbalance", "spares.cost"),
    *("hour", "train_capacity", "passenger_minute", "train_share"),
}
_LISTS = {
    *("platforms", "through_tracks", "tracks", "allowed_platforms", "allowed_tracks", "between"),
    *("couplings.from", "couplings.to", "allowed_vehicle_types"),
}
_KEYWORDS = {"type", "event", "from_event", "to_event", "routes", "costs", "preset"}
_LAYOUTS = ("single", "double")
MOST_TRACKS = 100


def _is(table: str, column: str, kind: set[str]) -> bool:
    return f"{table}.{column}" in kind or (column in kind and f"{table}.{column}" not in _DURATIONS)


def value_of(
    table: str, column: str, text: str, number: Callable[[str], float], axis: TimeAxis | None = None
) -> Any:
    """With the timetable's `axis`, a time may have a date."""
    text = unicodedata.normalize("NFC", text)
    if text[0] in '[{"':
        with suppress(ValueError, RecursionError):
            return json.loads(text)
    if _is(table, column, _TIMES):
        return format_clock(parse_time(text, axis)) if not _is_plain(text, parse_clock) else text
    if _is(table, column, _DURATIONS):
        return (
            format_duration(cells.duration(text)) if not _is_plain(text, parse_duration) else text
        )
    if _is(table, column, _NUMBERS):
        return number(text)
    if (table, column) == ("sections", "tracks") and "|" not in text:
        return _layout(text)
    if (table, column) == ("stations", "platforms") and re.fullmatch(r"[0-9]{1,9}([.,]0+)?", text):
        return int(number(text))
    if _is(table, column, _LISTS):
        return [name.strip() for name in text.split("|")]
    if column in ("stop_sequences", "skipped", "journeys"):
        return [number(part.strip()) for part in text.split("|")]
    if column in ("date", "service_date"):
        return str(cells.date(text))
    if column in ("shunted", "can_turn", "exact_times", "whole", "picks_up", "sets_down"):
        return cells.flag(text)
    return cells.key(text) if column in _KEYWORDS else text


def _layout(text: str) -> str | list[str]:
    """A bare number counts the tracks, and does not name one."""
    if text.lower() in _LAYOUTS:
        return text.lower()
    with suppress(ValueError):
        if 1 <= (count := cells.whole(text)) <= MOST_TRACKS:
            return _LAYOUTS[count - 1] if count <= 2 else [str(n + 1) for n in range(count)]
    fix = 'Write single, double, a count, names such as up | down, or one name as ["main"].'
    raise ValueError(f"{shown(text)} is not allowed. {fix}")


def _is_plain(text: str, parse: Callable[[str], int]) -> bool:
    """Then it keeps its spelling."""
    with suppress(ValueError):
        return parse(text) >= 0
    return False


def cell_of(table: str, column: str, value: Any) -> object:
    """The plain form if it reads back the same, and otherwise JSON."""
    if value is None or type(value) in (int, float):
        return value
    is_names = isinstance(value, list) and all(isinstance(name, str | int) for name in value)
    meant = list(map(str, value)) if is_names else value
    text = " | ".join(meant) if is_names else value if isinstance(value, str) else json.dumps(value)
    with suppress(ValueError):
        if text and text == text.strip() and text.isprintable() and text[0] != "'":
            read = value_of(table, column, text, cells.number)
            if read in (meant, value):
                return text
    return json.dumps(value, ensure_ascii=False)
