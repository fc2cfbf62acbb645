"""Incidents as they are written on the command line."""

import re
import unicodedata
from collections.abc import Callable, Mapping
from contextlib import suppress
from pathlib import Path

from domains.rail.formats.timetable.day import NOON, Day, parse_time, seconds_of
from domains.rail.formats.timetable.editing import Editor, Entry
from domains.rail.formats.timetable.lookup import Cancelled, Lookup, keys_of
from domains.rail.formats.timetable.pin_flags import PinFlags
from recovery.plugins import PASSING_FLAGS, Incidents
from recovery.text import cells, times
from recovery.text.clock import DAY, format_clock, format_duration
from recovery.text.errors import InputError
from recovery.text.faults import Faults

_ON_LINE = re.compile(r"(?P<where>.+?)(?P<keys>(?:, *\w+ *=[^,=]*)*)")
_OF_TRAIN = re.compile(r"(?P<who>.+?)=(?P<length>[^=@]+?)(?P<keys>(?:, *[a-z]+ *=[^,=]*)*)")


def add_incidents(editor: Editor, incidents: Incidents) -> None:
    """A real-time feed comes first, so that the others add to it, and --now overrules it."""
    day = Day(editor.data)
    for path in incidents.get("realtime", ()):
        from domains.rail.formats.gtfs.realtime import Updater

        Updater(editor, Path(path)).apply()
    faults, flags = Faults(), _Flags(editor, day)
    for flag, add in flags.by_name.items():
        for text in incidents.get(flag, ()):
            flags.source = f'--{flag} "{text}"'
            with faults.caught():
                try:
                    add(unicodedata.normalize("NFC", text).strip())
                except InputError:
                    raise
                except ValueError as error:
                    # An earlier run's incident stays in force, though its train may be gone.
                    if flag in PASSING_FLAGS or not isinstance(error, Cancelled):
                        raise InputError(flags.source, str(error)) from None
    faults.raise_any()


def parse_period(text: str) -> tuple[int, int | None]:
    """An end before the start is after midnight, unless that would be over half a day later."""
    first, last = times.parse_period(text)
    start = seconds_of(first) if first else 0
    if last is None:
        return start, None
    end = seconds_of(last)
    if end < DAY and 0 < end + DAY - start <= NOON:
        end += DAY
    if end <= start:
        fix = f"After midnight, write {format_clock(end + DAY)}."
        raise ValueError(f'"{text}" does not end after it starts. {fix}')
    return start, end


class _Flags:
    def __init__(self, editor: Editor, day: Day) -> None:
        self._editor, self._data, self._day, self.source = editor, editor.data, day, ""
        self._lookup = lookup = Lookup(editor)
        pins = PinFlags(editor, lookup)
        self.by_name: dict[str, Callable[[str], None]] = {
            "now": self._now,
            "delay": self._delay,
            "breakdown": self._breakdown,
            "close": self._close,
            "slow": self._slow,
            "cancel": lambda text: editor.cancel(str(lookup.train(text)["name"]), self.source),
            "pin": lambda text: editor.pin(pins.pin(text), self.source),
            "protect": lambda text: editor.pin(pins.protect(text), self.source),
        }

    def _delay(self, text: str) -> None:
        train, place, length, keys = self._of_train(text, "310@Palo Alto=15min", "event", "visit")
        station = self._lookup.place(place) if place else train["calls"][0]["station"]
        self._add(
            {"type": "late", "train": train["name"], "station": station, "delay": length, **keys}
        )

    def _breakdown(self, text: str) -> None:
        train, place, length, keys = self._of_train(
            text, "310@Palo Alto..Menlo Park=20min", "visit"
        )
        ends = self._lookup.ends(place)
        where = {"station": ends[0]} if len(ends) == 1 else {"between": ends}
        self._add(
            {"type": "breakdown", "train": train["name"], **where, "duration": length, **keys}
        )

    def _close(self, text: str) -> None:
        ends, period, written = self._on_line(text)
        key = "tracks" if len(ends) == 2 else "platforms"
        which = _names(keys_of(written, key))
        if len(ends) == 1:
            self._add({"type": "closed_platform", "station": ends[0], **which, **period})
        for section in self._lookup.sections(ends):
            self._add({"type": "closed_track", "between": section, **which, **period})

    def _slow(self, text: str) -> None:
        ends, period, written = self._on_line(text)
        keys = keys_of(written, "speed", "tracks")
        if len(ends) != 2 or "speed" not in keys:
            raise ValueError('write two stations and km/h, as in "A..B,17:00-18:00,speed=40".')
        speed = {"speed_kmh": cells.number(keys.pop("speed").removesuffix("km/h").strip())}
        for section in self._lookup.sections(ends):
            self._add(
                {"type": "speed_restriction", "between": section, **speed, **_names(keys), **period}
            )

    def _now(self, text: str) -> None:
        self._day.require_not_small_hours(now := parse_time(text))
        self._data["now"] = format_clock(now)

    def _add(self, incident: Entry) -> None:
        self._editor.add(incident, self.source)

    def _of_train(self, text: str, example: str, *known: str) -> tuple[Entry, str, str, Entry]:
        if not (found := _OF_TRAIN.fullmatch(text)):
            raise ValueError(f'this cannot be read. Write it like "{example}".')
        keys: Entry = dict(keys_of(found["keys"], *known))
        keys |= {"visit": cells.whole(keys["visit"])} if "visit" in keys else {}
        length = format_duration(cells.duration(found["length"].strip()))
        return *self._lookup.train_at(found["who"]), length, keys

    def _on_line(self, text: str) -> tuple[list[str], Entry, str]:
        if not (found := _ON_LINE.fullmatch(text)):
            raise ValueError('this cannot be read. Write it like "A..B,17:00-18:00,tracks=1".')
        place, comma, written = found["where"].rpartition(",")
        if not comma or self._is_place(found["where"]):
            place, written = found["where"], "-"
        ends, (start, end) = self._lookup.ends(place), parse_period(written.strip())
        self._day.require_period(start, end)
        period = {"from": format_clock(start)} | ({"until": format_clock(end)} if end else {})
        return ends, period, found["keys"]

    def _is_place(self, text: str) -> bool:
        """A station's name may hold a comma."""
        with suppress(ValueError):
            return bool(self._lookup.ends(text))
        return False


def _names(keys: Mapping[str, str]) -> Entry:
    return {key: [name.strip() for name in value.split("+")] for key, value in keys.items()}
