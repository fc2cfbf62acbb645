"""The one way to change a timetable: list the changes, and take a copy that has them."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cache
from operator import attrgetter
from typing import Any, TypeVar

from domains.rail.problem.entity import Entity
from domains.rail.problem.line import Line, Place, Section, Track
from domains.rail.problem.remembering import remembered
from domains.rail.problem.timetable import Timetable
from domains.rail.problem.trains import Call, Event, Part, Run, Train

LinePart = TypeVar("LinePart", Track, Place, Section)


class Revision:
    """Changes to a timetable. The revised copy shares all that no change touches.

    A round of a day repeats most of the last one's changes, and gets the same copies for those.
    """

    def __init__(self, timetable: Timetable) -> None:
        self._timetable = timetable
        self._fields: dict[object, dict[str, Any]] = {}
        self._moved: dict[object, Any] = {}
        """The copies of places and sections."""
        self._events: dict[Event, Event] = {}

    def set(self, entity: Entity, **fields: Any) -> None:
        """Gives a track, train, stay or event new values. Any copy of it may stand for it."""
        if (earlier := self._fields.setdefault(entity.key, fields)) is not fields:
            self._fields[entity.key] = earlier | fields

    def get(self, entity: Entity, name: str) -> Any:
        """The value that a field will have."""
        return self._fields.get(entity.key, {}).get(name, getattr(entity, name))

    def revised(self) -> Timetable:
        """The timetable with all the changes."""
        if not self._fields:
            return self._timetable
        line, whole = self._line(self._timetable.line), self._timetable.whole
        trains = {train: self._train(train) for train in self._timetable.trains}
        if whole:
            uncut = (trains.get(train) or self._train(train) for train in whole.trains)
            whole = replace(whole, line=line).with_trains(uncut)
        return replace(self._timetable, line=line, whole=whole).with_trains(trains.values())

    def _line(self, line: Line) -> Line:
        copies = self._moved
        for place in line.places.values():
            platforms = {name: self._track(track) for name, track in place.platforms.items()}
            if platforms != place.platforms:
                copies[place] = _with_fields(place, {"platforms": platforms})
        for section in line.sections.values():
            tracks = {name: self._track(track) for name, track in section.tracks.items()}
            start, end = (copies.get(place, place) for place in (section.start, section.end))
            if (start, end, tracks) != (section.start, section.end, section.tracks):
                copies[section] = _with_fields(
                    section, {"start": start, "end": end, "tracks": tracks}
                )
        return Line(
            {name: copies.get(place, place) for name, place in line.places.items()},
            {ends: copies.get(section, section) for ends, section in line.sections.items()},
        )

    def _track(self, track: Track) -> Track:
        return _with_fields(track, self._fields[track.key]) if track.key in self._fields else track

    def _train(self, train: Train) -> Train:
        if self._fields.keys().isdisjoint(train.keys) and self._moved.keys().isdisjoint(
            train.places
        ):
            return train
        changes = [*map(self._fields.get, train.keys), *map(self._moved.get, train.places)]
        return remembered(train, "revised", changes, lambda: self._changed(train))

    def _changed(self, train: Train) -> Train:
        detours = tuple(
            detour._replace(calls=self._stays(detour.calls), runs=self._stays(detour.runs))
            for detour in self.get(train, "detours")
        )
        calls, runs = self._stays(train.calls), self._stays(train.runs)
        stays: dict[str, Any] = {"calls": calls, "runs": runs, "detours": detours}
        return replace(train, **self._fields.get(train.key, {}) | stays)

    def _stays(self, stays: tuple[Call | Run, ...]) -> tuple[Any, ...]:
        return tuple(map(self._stay, stays))

    def _stay(self, stay: Call | Run) -> Call | Run:
        fields = self._fields.get(stay.key, {})
        if stay.start.key in self._fields or stay.end.key in self._fields:
            fields = fields | {"start": self._event(stay.start), "end": self._event(stay.end)}
        if where := self._moved.get(stay.where):
            fields = fields | self._at(stay, where)
        return _copied(stay, fields) if fields else stay

    def _at(self, stay: Call | Run, where: Place | Section) -> dict[str, Any]:
        """The fields by which a stay refers to the copy of its place."""
        is_call = isinstance(where, Place)
        tracks = where.platforms if isinstance(where, Place) else where.tracks
        chosen = {name: self.get(stay, name) for name in ("track", "issued", "taken")}
        return {
            "place" if is_call else "section": where,
            "allowed": tuple(tracks[track.name] for track in self.get(stay, "allowed")),
            **{name: track and tracks[track.name] for name, track in chosen.items()},
        }

    def _event(self, event: Event) -> Event:
        if event.key in self._fields and event not in self._events:
            self._events[event] = _copied(event, self._fields[event.key])
        return self._events.get(event, event)


def _with_fields(part: LinePart, fields: Mapping[str, Any]) -> LinePart:
    return remembered(part, "revised", fields, lambda: replace(part, **fields))


def _copied(part: Part, fields: Mapping[str, Any]) -> Part:
    """As `dataclasses.replace`, which is slow for the stays and events of a whole day's past."""
    kind: type = type(part)
    copy: Part = object.__new__(kind)
    values_of, setters = _accessors(kind)
    for put, value in zip(setters.values(), values_of(part), strict=False):
        put(copy, value)
    for name, value in fields.items():
        setters[name](copy, value)
    return copy


@cache
def _accessors(
    kind: Any,
) -> tuple[Callable[[object], Any], dict[str, Callable[[object, object], None]]]:
    names = kind.__dataclass_fields__
    return attrgetter(*names), {name: getattr(kind, name).__set__ for name in names}
