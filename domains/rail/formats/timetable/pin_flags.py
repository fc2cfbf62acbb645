"""Pins as they are written on the command line."""

import re
from collections.abc import Iterator
from urllib.parse import unquote

from domains.rail.formats.timetable.hours import parse_time
from domains.rail.formats.timetable.lookup import Lookup, keys_of
from domains.rail.formats.timetable.notices import Entry
from domains.rail.problem.timetable import Timetable
from domains.rail.problem.trains import Train
from recovery.text import cells
from recovery.text.clock import format_clock, format_duration

CHANGING_TIME = 120
"""For a protected connection that the timetable does not list."""
FORMS = (
    'Write it like "310@Palo Alto=17:12", "310@Palo Alto,platform=2", "310@A..B,track=1", '
    '"708@A..B,before=310", "310,cancelled" or "310,runs".'
)
SERVICE_FORMS = (
    'To change the service, write "310@Palo Alto,ends", with "starts", "skips" or "stops" '
    'likewise, or "311,formed-by=310".'
)

_KEYS = r"(?P<keys>(?:, *[a-z_]+ *=[^,=]*)*)"
_FATE = re.compile(r"(?P<train>.+), *(?P<fate>cancell?ed|runs)", re.IGNORECASE)
_AT_STOP = re.compile(
    r"(?P<who>[^=]+?)(?P<earlier>(?:, *[a-z_]+ *=[^,=]*)*)"
    rf", *(?P<decision>end|start|skip|stop)s? *{_KEYS}",
    re.IGNORECASE,
)
_FORMED = re.compile(r"(?P<train>.+?), *formed[-_ ]by *=(?P<by>.*)", re.IGNORECASE)
_AT_PLACE = re.compile(rf"(?P<who>[^=]+?)(?:=(?P<time>[^=,]+))?{_KEYS}", re.IGNORECASE)
_CONNECTION = re.compile(rf"(?P<feeder>.+?)>(?P<who>[^=]+?){_KEYS}", re.IGNORECASE)


class PinFlags:
    """Each flag as the pins that a file would have."""

    def __init__(self, published: Timetable, lookup: Lookup) -> None:
        self._published, self._lookup = published, lookup
        self.notes: list[str] = []
        self._forms = f"{FORMS} {SERVICE_FORMS}" if published.prices.service else FORMS

    def pin(self, text: str) -> Iterator[Entry]:
        if found := _FATE.fullmatch(text):
            train = self._lookup.train(found["train"])
            if found["fate"].lower() == "runs":
                return iter([{"type": "runs", "train": train.name}])
            return self._cancel(train)
        if found := _FORMED.fullmatch(text):
            return self._formed(found["train"], found["by"].strip())
        if found := _AT_STOP.fullmatch(text):
            written = found["earlier"] + found["keys"]
            return self._at_stop(found["who"], found["decision"].lower() + "s", written)
        if not (found := _AT_PLACE.fullmatch(text)) or "@" not in found["who"]:
            raise ValueError(f"this cannot be read. {self._forms}")
        known = ("event",) if found["time"] else ("platform", "track", "before", "before_visit")
        keys = _with_visits(keys_of(found["keys"], *known, "visit"))
        if len(keys.keys() & {"platform", "track", "before"}) > 1:
            raise ValueError("this is more than one decision. Give each its own --pin.")
        time = parse_time(found["time"].strip()) if found["time"] else 0
        event = keys.get("event", "" if "platform" in keys else "departure")
        train, place = self._lookup.train_at(found["who"], event, time)
        ends = self._lookup.ends(place)
        if found["time"] and len(ends) == 1:
            keys |= {"type": "time", "time": format_clock(time)}
        elif "before" in keys:
            other = self._lookup.train(keys["before"], place, "departure")
            keys |= {"type": "order", "before": other.name}
        elif (kind := "platform" if len(ends) == 1 else "track") in keys:
            keys |= {"type": kind, kind: unquote(keys[kind])}
        else:
            problem = "a time or a platform needs a station, and a track two."
            raise ValueError(f"{problem} {self._forms}")
        places: list[Entry] = [{"between": section} for section in self._lookup.sections(ends)]
        return (
            {"type": keys["type"], "train": train.name, **where, **keys}
            for where in places or [{"station": ends[0]}]
        )

    def protect(self, text: str) -> Iterator[Entry]:
        if not (found := _CONNECTION.fullmatch(text)) or "@" not in found["who"]:
            raise ValueError('this cannot be read. Write it like "310>708@Palo Alto".')
        keys = _with_visits(keys_of(found["keys"], "min_time", "visit", "to_visit"))
        onward, place = self._lookup.train_at(found["who"], "departure")
        feeder = self._lookup.train(found["feeder"], place, "arrival")
        station = self._lookup.place(place)
        listed = (
            link.least
            for link in self._published.connections
            if (link.kind, link.feeder, link.onward) == ("connection", feeder, onward)
            and link.arrival.place.name == station
        )
        given = keys.pop("min_time", None)
        least = cells.duration(given) if given else next(listed, CHANGING_TIME)
        named = {"train": feeder.name, "to": onward.name, "station": station}
        yield {"type": "connection", **named, "min_time": format_duration(least), **keys}

    def _at_stop(self, who: str, decision: str, written: str) -> Iterator[Entry]:
        keys = _with_visits(keys_of(written, "visit"))
        train, place = self._lookup.train_at(who, "arrival" if decision == "ends" else "departure")
        if not place.strip() or len(ends := self._lookup.ends(place)) > 1:
            raise ValueError(f'name one station, as in "{train.name}@STATION,{decision}".')
        yield {"type": decision, "train": train.name, "station": ends[0], **keys}

    def _formed(self, name: str, by: str) -> Iterator[Entry]:
        if "@" in name and name not in self._published.named:
            raise ValueError('this pin takes no station. Write it like "311,formed-by=310".')
        train = self._lookup.train(self._lookup.whole_name(name))
        yield {"type": "formed", "train": train.name, "by": self._lookup.train_or_spare(by)}

    def _cancel(self, train: Train) -> Iterator[Entry]:
        """The pins that cancel a train, and those that it forms if vehicles cannot change."""
        trains, published = [train], self._published
        while not published.prices.service and (turn := published.turn_after(trains[-1])):
            trains.append(turn.second)
        if later := ", ".join(formed.name for formed in trains[1:]):
            self.notes.append(f"Without {train.name}, its vehicle cannot form {later} either.")
        return ({"type": "cancelled", "train": own.name} for own in trains)


def _with_visits(keys: dict[str, str]) -> Entry:
    return {key: cells.whole(text) if "visit" in key else text for key, text in keys.items()}
