"""The table that `--demand` names: journeys by origin, destination and hour."""

import datetime
import re
import unicodedata
from collections import Counter, defaultdict
from functools import cache
from pathlib import Path

from domains.rail.formats.timetable.demand import why_too_large
from domains.rail.problem.passengers.travel import Counts
from domains.rail.problem.timetable import Timetable
from recovery.text import cells
from recovery.text.books import read_sheet
from recovery.text.clock import MAX_HOURS, format_clock
from recovery.text.errors import InputError
from recovery.text.faults import Faults
from recovery.text.sheets import Columns, Row
from recovery.text.words import shown

COLUMNS = Columns(
    ("origin", "destination", "hour", "journeys"),
    ("date",),
    {"from": "origin", "to": "destination", "trips": "journeys", "passengers": "journeys"},
)
HOUR, NAMED_IN_A_NOTE = 3600, 8


def read_demand(path: Path, timetable: Timetable) -> tuple[Counts, list[str]]:
    """The journeys, and notes on all that is left out or moved."""
    sheet, faults, reader = read_sheet(path, COLUMNS), Faults(), _Reader(timetable)
    sheet.faults = faults
    for row in sheet:
        with faults.caught():
            reader.add(row, is_dated="date" in sheet.places)
    faults.raise_any()
    if not reader.counts:
        why = " ".join(reader.notes()) or "Add some."
        raise InputError(str(path), f"it has no journeys for this timetable. {why}")
    if problem := why_too_large(timetable.travel, reader.counts):
        raise InputError(str(path), problem)
    return reader.counts, [*sheet.notes, *(f"{path}: {note}" for note in reader.notes())]


class _Reader:
    def __init__(self, timetable: Timetable) -> None:
        self.counts = Counter[tuple[str, str, int]]()
        self._day = cells.date(timetable.date) if timetable.date else None
        self._is_day_known = self._day is not None
        trains = timetable.trains
        self._first = min((train.calls[0].end.planned for train in trains), default=0)
        self._last = max((train.calls[-1].start.planned for train in trains), default=0)
        self._names = _names_of_stations(timetable)
        self._station, self._hour = cache(self._find_station), cache(_hour)
        self._date, self._count = cache(cells.date), cache(_count)
        self._other_days, self._unknown = Counter[datetime.date](), Counter[str]()
        self._circular = self._out_of_hours = self._moved = 0

    def add(self, row: Row, *, is_dated: bool) -> None:
        hour, count = row.take("hour", self._hour), row.take("journeys", self._count)
        origin, destination = (row.take(key, self._station) for key in ("origin", "destination"))
        day = row.take("date", self._date) if is_dated else None
        if not count:
            return
        is_early = (hour + 1) * HOUR <= self._first
        runs_a_day_later = (hour + 24) * HOUR <= self._last
        if day and (days := self._days_after(day, row)):
            if days < 0 or (hour := hour + 24 * days) * HOUR > self._last:
                self._other_days[day] += count
                return
        elif not day and is_early and runs_a_day_later:
            hour, self._moved = hour + 24, self._moved + count
        if not origin or not destination:
            self._unknown[row["destination" if origin else "origin"]] += count
        elif origin == destination:
            self._circular += count
        elif (hour + 2) * HOUR < self._first or hour * HOUR > self._last:
            self._out_of_hours += count
        else:
            self.counts[origin, destination, hour] += count

    def _days_after(self, day: datetime.date, row: Row) -> int:
        self._day = self._day or day
        if day != self._day and not self._is_day_known:
            problem = f"it is a second date, after {self._day}, and the timetable has none."
            raise row.error("date", f'{problem} Give the timetable a "date", or keep one day.')
        return (day - self._day).days

    def _find_station(self, text: str) -> str | None:
        """A name goes before a code, and that before a stop's id. Letter case counts first."""
        text = unicodedata.normalize("NFC", text)
        for key in text, text.casefold():
            for known in (known for known in self._names if key in known):
                if len(found := sorted(known[key])) > 1:
                    raise ValueError(f"{shown(text)} stands for {' and '.join(found)}. Name one.")
                return found[0]
        return None

    def notes(self) -> list[str]:
        days = _some(list(map(str, sorted(self._other_days))))
        unknown = _some([shown(name) for name, _ in self._unknown.most_common()])
        hours = f"{format_clock(self._first)} to {format_clock(self._last)}"
        reasons = (
            (self._other_days.total(), f"The timetable is for {self._day}, not for {days}."),
            (self._unknown.total(), f"The timetable has no station {unknown}."),
            (self._circular, "They end where they start."),
            (self._out_of_hours, f"Trains run only from {hours}."),
        )
        notes = [f"{_journeys(count)} left out. {why}" for count, why in reasons if count]
        moved = f"{_journeys(self._moved)} before the first train, and taken to be after midnight."
        return notes + [moved] * bool(self._moved)


def _names_of_stations(timetable: Timetable) -> list[dict[str, set[str]]]:
    stations = [place for place in timetable.line.places.values() if not place.is_junction]
    kinds = (
        [(place.name, place.name) for place in stations],
        [(place.code, place.name) for place in stations if place.code],
        [(stop_id, stop.station) for stop_id, stop in timetable.stops.items()],
    )
    found: list[dict[str, set[str]]] = []
    for spelt in str, str.casefold:
        for pairs in kinds:
            found.append(known := defaultdict[str, set[str]](set))
            for text, station in pairs:
                known[spelt(text)].add(station)
    return found


def _hour(text: str) -> int:
    found = re.fullmatch(r"([0-9]{1,4})(?:[.,]0+|(?::00){1,2})?", text)
    if not found or int(found[1]) > MAX_HOURS:
        raise ValueError(f"{shown(text)} is not a whole hour. Write one such as 8 or 08:00.")
    return int(found[1])


def _count(text: str) -> int:
    if (count := cells.whole(text)) < 0:
        raise ValueError(f"{shown(text)} is below 0. Write how many journeys there are.")
    return count


def _journeys(count: int) -> str:
    return "1 journey is" if count == 1 else f"{count:,} journeys are"


def _some(texts: list[str]) -> str:
    rest = len(texts[NAMED_IN_A_NOTE:])
    return ", ".join(texts[:NAMED_IN_A_NOTE]) + f" and {rest:,} more" * bool(rest)
