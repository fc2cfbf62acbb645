"""Incidents as they are written on the command line."""

import re
import unicodedata
from collections.abc import Callable, Mapping
from pathlib import Path

from domains.rail.formats.timetable.editing import Editor, Entry
from domains.rail.formats.timetable.lookup import Cancelled, Lookup, keys_of
from domains.rail.formats.timetable.pin_flags import PinFlags
from recovery.plugins import PASSING_FLAGS, Incidents
from recovery.text import cells
from recovery.text.clock import format_clock, format_duration
from recovery.text.errors import InputError
from recovery.text.faults import Faults

_TIME = r"\d[\d:.h]*(?: ?[ap]m)?"
_PERIOD = rf"({_TIME})? *[-\u2013] *({_TIME})?"
_ON_LINE = re.compile(rf"(?P<place>.+?)(?:, *(?P<period>{_PERIOD}))?(?P<keys>(?:, *\w+ *=[^,=]*)*)")
_OF_TRAIN = re.compile(r"(?P<who>.+?)=(?P<length>[^=@]+?)(?P<keys>(?:, *[a-z]+ *=[^,=]*)*)")


def add_incidents(editor: Editor, incidents: Incidents) -> None:
    """A real-time feed comes first, so that the others add to it, and --now overrules it."""
    for path in incidents.get("realtime", ()):
        from domains.rail.formats.gtfs.realtime import Updater

        Updater(editor, Path(path)).apply()
    faults, flags = Faults(), _Flags(editor)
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
    """Either end may be left out, and a whole hour needs no minutes."""
    if not (found := re.fullmatch(_PERIOD, text.strip())):
        raise ValueError(f'"{text}" is not a period. Write one such as 17:00-18:30.')
    if (found[2] or "").endswith("pm") and found[1] and not found[1].endswith("m"):
        raise ValueError(f'"{text}" could start before or after noon. Add am or pm there too.')
    start, end = (
        cells.clock(f"{t}:00" if t.isdigit() else t) if t else None for t in found.groups()
    )
    if end is not None and end <= (start or 0):
        raise ValueError(f'"{text}" does not end after it starts. After midnight, write 24:30.')
    return start or 0, end


class _Flags:
    def __init__(self, editor: Editor) -> None:
        self._editor, self._data, self.source = editor, editor.data, ""
        self._lookup = lookup = Lookup(editor)
        pins = PinFlags(editor, lookup)
        self.by_name: dict[str, Callable[[str], None]] = {
            "delay": self._delay,
            "breakdown": self._breakdown,
            "close": self._close,
            "slow": self._slow,
            "cancel": lambda text: editor.cancel(str(lookup.train(text)["name"]), self.source),
            "now": lambda text: self._data.update(now=format_clock(cells.clock(text))),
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
        start, end = parse_period(found["period"] or "-")
        period = {"from": format_clock(start)} | ({"until": format_clock(end)} if end else {})
        return self._lookup.ends(found["place"]), period, found["keys"]


def _names(keys: Mapping[str, str]) -> Entry:
    return {key: [name.strip() for name in value.split("+")] for key, value in keys.items()}
