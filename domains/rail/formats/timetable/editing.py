"""Changing a valid timetable's data: more incidents, a train less, a stop left out."""

import copy
from collections.abc import Callable, Iterable
from typing import Any

from recovery.text.document import Document, Place
from recovery.text.errors import InputError

Entry = dict[str, Any]
TRIP_KEYS = ("trip_id", "start_time")
_RUN_KEYS = ("track", "allowed_tracks", "min_run", "max_run")
_DWELL_KEYS = ("min_dwell", "max_dwell")


class Editor:
    def __init__(self, document: Document) -> None:
        self._document = document
        self.data: Entry = copy.deepcopy(document.data)
        self.data["incidents"] = self.data.get("incidents") or []
        self.notes: list[str] = []
        self.reported: list[tuple[str, str, int]] = []
        """The past events that a feed tells of: the train, the station and the time."""
        self.cancelled: dict[str, str] = {}
        """What took each train out of the timetable."""
        self._sources: dict[int, str] = {}
        """Where each new incident or pin came from, by its identity."""
        self._blamed: dict[str, str] = {}

    def document(self) -> Document:
        return Document(self._document.source, self.data, locate=self._locate)

    def add(self, incident: Entry, source: str) -> None:
        self.data["incidents"].append(incident)
        self._sources[id(incident)] = source

    def pin(self, pins: Iterable[Entry], source: str) -> None:
        """The note names a pin where no plan can keep it."""
        for pin in pins:
            self.data["pins"] = [*(self.data.get("pins") or ()), noted := {**pin, "note": source}]
            self._sources[id(noted)] = source

    def blame(self, keys: Iterable[str], source: str) -> None:
        """A fault in these lists is no longer the file's."""
        self._blamed |= dict.fromkeys(keys, source)

    def cancel(self, name: str, source: str) -> None:
        """The train leaves the timetable, with all that names it."""
        if not (train := next((t for t in self.data["trains"] if str(t["name"]) == name), None)):
            return
        self._release(train, train["calls"], source)
        self.drop("incidents", lambda incident: str(incident.get("train")) == name)
        self.drop("pins", lambda pin: name in trains_of(pin))
        self.data["trains"].remove(train)
        self.cancelled[name] = source
        if train.get("trip_id"):
            trip = {key: train[key] for key in TRIP_KEYS if train.get(key)}
            self.data["cancelled_trips"] = [*(self.data.get("cancelled_trips") or ()), trip]
        self.notes.append(f"Train {name} is cancelled, so the plan and its cost leave it out.")

    def skip(self, train: Entry, skipped: list[Entry], source: str) -> None:
        """The train passes these stops. Where they are its first or last, it is cut short."""
        calls, left_out = train["calls"], set(map(id, skipped))
        stops = [n for n, c in enumerate(calls) if c.get("pass") is None and id(c) not in left_out]
        if not skipped:
            return
        if len(stops) < 2:
            self.cancel(str(train["name"]), source)
            calls.clear()
            return
        first, last = stops[0], stops[-1]
        cut = [*calls[:first], *calls[last + 1 :]]
        self._release(
            train,
            [
                *skipped,
                *cut,
                *[calls[first]] * bool(first),
                *[calls[last]] * (calls[last] is not calls[-1]),
            ],
            source,
        )
        train["skipped"] = [
            *(train.get("skipped") or ()),
            *(call["stop_sequence"] for call in skipped),
        ]
        for call in skipped:
            call["pass"] = call.get("arrival") or call["departure"]
            _remove(call, "arrival", "departure", "stop_id", "stop_sequence", *_DWELL_KEYS)
        if first:
            _remove(calls[first], "arrival", *_RUN_KEYS, *_DWELL_KEYS)
        if calls[last] is not calls[-1]:
            _remove(calls[last], "departure", *_DWELL_KEYS)
        train["calls"] = calls[first : last + 1]

    def _release(self, train: Entry, calls: list[Entry], source: str) -> None:
        """Drops what ties these calls to other trains."""
        name, stations = str(train["name"]), {str(call["station"]) for call in calls}
        ends = {"to": train["calls"][0], "from": train["calls"][-1]}
        sides = [side for side, end in ends.items() if any(end is call for call in calls)]
        for coupling in self.data.get("couplings") or ():
            if any(name in map(str, coupling[side]) for side in sides):
                problem = f"train {name} splits or merges. Change its coupling in the file instead."
                raise InputError(source, problem)
        self.drop("turn_rounds", lambda turn: any(str(turn[side]) == name for side in sides))
        self.drop(
            "connections",
            lambda c: name in (str(c["from"]), str(c["to"])) and str(c["station"]) in stations,
        )
        self.drop(
            "dependencies",
            lambda d: any(
                str(d[s]["train"]) == name and str(d[s]["station"]) in stations for s in ends
            ),
        )

    def drop(self, key: str, is_void: Callable[[Entry], bool]) -> None:
        if self.data.get(key):
            self.data[key] = [entry for entry in self.data[key] if not is_void(entry)]

    def _locate(self, place: Place) -> str:
        if len(place) > 1 and place[0] in ("incidents", "pins"):
            source = self._sources.get(id(self.data[str(place[0])][place[1]]))
            return source or self._document.where(place[:1])
        sources = {"now": "--now", **self._blamed}
        return sources.get(str(place and place[0])) or self._document.where(place[:1])


def trains_of(pin: Entry) -> list[str]:
    return [str(pin[key]) for key in ("train", "before", "to") if pin.get(key) is not None]


def _remove(call: Entry, *keys: str) -> None:
    for key in keys:
        call.pop(key, None)
