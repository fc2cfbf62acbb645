"""Incidents and observations as they are written on the command line."""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from urllib.parse import unquote

from domains.rail.formats.timetable.hours import parse_period, parse_time
from domains.rail.formats.timetable.lookup import Lookup, keys_of
from domains.rail.formats.timetable.notices import Entry
from domains.rail.problem.trains import Train
from recovery.text import cells
from recovery.text.clock import format_clock, format_duration

FORECAST, ACTUAL = "forecast", "actual"
SKIPPED, CANCELLED, WHOLLY_CANCELLED = "skipped", "cancelled", "wholly cancelled"
"""In a forecast, in place of a delay."""
PLATFORM = "platform "
"""Likewise, before the name of an assigned one."""

_ON_LINE = re.compile(r"(?P<where>.+?)(?P<keys>(?:, *\w+ *=[^,=]*)*)")
_OF_TRAIN = re.compile(r"(?P<who>.+?)=(?P<value>[^=@]+?)(?P<keys>(?:, *[a-z]+ *=[^,=]*)*)")
_FORECAST_PART = re.compile(r"[^=]+=[^;]*")


class IncidentFlags:
    """Each flag as the entries that a file would have."""

    def __init__(self, lookup: Lookup) -> None:
        self._lookup = lookup
        self.forecast_train: Train | None = None
        """The train of the forecast that has been read."""

    def delay(self, text: str) -> Iterator[Entry]:
        train, place, length, keys = self._of_train(text, "310@Palo Alto=15min", "departure")
        yield {"type": "late", **self._call(train, place), "delay": _duration(length), **keys}

    def breakdown(self, text: str) -> Iterator[Entry]:
        example = "310@Palo Alto..Menlo Park=20min"
        train, place, length, keys = self._of_train(text, example, "departure", ("visit",))
        duration, ends = _duration(length), self._lookup.ends(place)
        where = {"station": ends[0]} if len(ends) == 1 else {"between": ends}
        yield {"type": "breakdown", "train": train.name, **where, "duration": duration, **keys}

    def cancel(self, text: str) -> Iterator[Entry]:
        return ({"type": "cancelled", "train": train.name} for train in self._lookup.trip(text))

    def actual(self, text: str) -> Iterator[Entry]:
        train, place, time, keys = self._of_train(
            text, "310@Palo Alto=17:12", "departure", is_time=True
        )
        yield {**self._call(train, place), "time": format_clock(parse_time(time)), **keys}

    def forecast(self, text: str) -> Iterator[Entry]:
        """A forecast's incidents. Each delay holds for later stops too, up to the next."""
        delays, skipped = dict[tuple[str, int, str | None], str](), set[tuple[str, int]]()
        for part in _FORECAST_PART.findall(text) or [text]:
            example = "310@Palo Alto=5min; 310@Belmont=skipped"
            train, place, value, keys = self._of_train(part.strip("; "), example, "")
            if self.forecast_train not in (None, train):
                raise ValueError("a forecast is for one train. Give each its own --forecast.")
            self.forecast_train, call = train, self._call(train, place)
            visit = call["station"], keys.get("visit", 1)
            if value.lower() == CANCELLED:
                yield {"type": "cancelled", "train": train.name}
            elif value.lower() == WHOLLY_CANCELLED:
                yield {"type": "cancelled", "train": train.name, "whole": True}
            elif value.lower() == SKIPPED:
                skipped.add(visit)
                yield {"type": "skipped_stop", **call, **keys}
            elif value.lower().startswith(PLATFORM):
                platform = unquote(value[len(PLATFORM) :].strip())
                yield {"type": "assigned_platform", **call, "platform": platform, **keys}
            else:
                delays[*visit, keys.get("event")] = _duration(value)
        assert self.forecast_train
        yield from _carried_on(self.forecast_train, delays, skipped)

    def close(self, text: str) -> Iterator[Entry]:
        ends, period, written = self._on_line(text)
        key = "tracks" if len(ends) == 2 else "platforms"
        which = _names(keys_of(written, key))
        if len(ends) == 1:
            yield {"type": "closed_platform", "station": ends[0], **which, **period}
        for section in self._lookup.sections(ends):
            yield {"type": "closed_track", "between": section, **which, **period}

    def slow(self, text: str) -> Iterator[Entry]:
        ends, period, written = self._on_line(text)
        keys = keys_of(written, "speed", "min_run", "tracks")
        if len(ends) != 2 or not keys.keys() & {"speed", "min_run"}:
            raise ValueError('write two stations and km/h, as in "A..B,17:00-18:00,speed=40".')
        limit: Entry = {"min_run": _duration(keys.pop("min_run"))} if "min_run" in keys else {}
        if "speed" in keys:
            limit["speed_kmh"] = cells.number(keys.pop("speed").removesuffix("km/h").strip())
        for section in self._lookup.sections(ends):
            yield {
                "type": "speed_restriction",
                "between": section,
                **limit,
                **_names(keys),
                **period,
            }

    def bus(self, text: str) -> Iterator[Entry]:
        example = 'Write it like "A..B,17:00-19:00,run=20min,every=10min".'
        if not (found := _ON_LINE.fullmatch(text)) or self._is_place(found["where"]):
            raise ValueError(f"it lacks its stations or its period. {example}")
        ends, period, written = self._on_line(text)
        keys = keys_of(written, "run", "every", "capacity")
        has_start = not found["where"].rpartition(",")[2].strip().startswith("-")
        if len(ends) != 2 or not has_start or not keys.keys() >= {"run", "every"}:
            raise ValueError(f'it needs two stations, a start, "run" and "every". {example}')
        values = {
            key: cells.whole(value) if key == "capacity" else _duration(value)
            for key, value in keys.items()
        }
        yield {"type": "replacement_bus", "between": ends, **period, **values}

    def _call(self, train: Train, place: str) -> Entry:
        """The keys that name a call. With no place, it is the train's first."""
        station = self._lookup.place(place) if place else train.calls[0].place.name
        return {"train": train.name, "station": station}

    def _of_train(
        self,
        text: str,
        example: str,
        event: str,
        known: tuple[str, ...] = ("event", "visit"),
        *,
        is_time: bool = False,
    ) -> tuple[Train, str, str, Entry]:
        """Where two parts of a trip meet, the train is the one that has the `event`."""
        if not (found := _OF_TRAIN.fullmatch(text)):
            raise ValueError(f'this cannot be read. Write it like "{example}".')
        keys: Entry = dict(keys_of(found["keys"], *known))
        keys |= {"visit": cells.whole(keys["visit"])} if "visit" in keys else {}
        value = found["value"].strip()
        time = parse_time(value) if is_time else 0
        return *self._lookup.train_at(found["who"], keys.get("event", event), time), value, keys

    def _on_line(self, text: str) -> tuple[list[str], Entry, str]:
        if not (found := _ON_LINE.fullmatch(text)):
            raise ValueError('this cannot be read. Write it like "A..B,17:00-18:00,tracks=1".')
        place, comma, written = found["where"].rpartition(",")
        if not comma or self._is_place(found["where"]):
            place, written = found["where"], "-"
        ends, (start, end) = self._lookup.ends(place), parse_period(written.strip())
        period = {"from": format_clock(start)} | ({"until": format_clock(end)} if end else {})
        return ends, period, found["keys"]

    def _is_place(self, text: str) -> bool:
        """A station's name may hold a comma."""
        with suppress(ValueError):
            return bool(self._lookup.ends(text))
        return False


def _carried_on(
    train: Train, delays: dict[tuple[str, int, str | None], str], skipped: set[tuple[str, int]]
) -> Iterator[Entry]:
    """`delays` is by station, visit and event. One with no event begins with the call."""
    delay, visits = None, dict[str, int]()
    for call in train.calls:
        station = call.place.name
        visit = visits[station] = visits.get(station, 0) + 1
        if call.is_pass:
            continue
        delay = delays.pop((station, visit, None), delay)
        for event, is_made in ("arrival", call.has_arrival), ("departure", call.has_departure):
            delay = delays.pop((station, visit, event), delay)
            if is_made and delay not in (None, _duration("0")) and (station, visit) not in skipped:
                named = {"train": train.name, "station": station, "event": event, "visit": visit}
                yield {"type": "late", **named, "delay": delay}
    for station, _, _ in delays:
        raise ValueError(f"{train.name} has no such stop or event at {station}. Name one it has.")


def _duration(text: str) -> str:
    return format_duration(cells.duration(text))


def _names(keys: Mapping[str, str]) -> Entry:
    return {
        key: [unquote(name.strip()) for name in value.split("+")] for key, value in keys.items()
    }
