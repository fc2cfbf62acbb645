"""Stations, junctions and the sections between them."""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, NamedTuple

from checkers.timetable.values import Written, duration, given, names

DEFAULT_SEPARATION_S = 30
DEFAULT_TURN_TIME_S = 300
DAY_S = 86_400
OPPOSITE = {"forward": "backward", "backward": "forward"}

_LAYOUTS: dict[str, list[Any]] = {
    "single": ["1"],
    "double": [{"name": "1", "direction": "forward"}, {"name": "2", "direction": "backward"}],
}


class Period(NamedTuple):
    start: int
    until: int | None
    """None: for good."""

    def is_over_at(self, time: int) -> bool:
        return self.until is not None and time >= self.until

    def covers(self, time: int) -> bool:
        return self.start <= time and not self.is_over_at(time)


class Restriction(NamedTuple):
    period: Period
    min_run: int


@dataclass(eq=False)
class Resource:
    """A platform or a section's track: what trains occupy."""

    label: str
    """What messages call it."""
    separation: int
    opposite_separation: int
    closures: list[Period] = field(default_factory=list, kw_only=True)


@dataclass(eq=False)
class Track(Resource):
    direction: str
    platforms: dict[str, tuple[str, ...]]
    """By station. At one that is not listed, it reaches all."""
    restrictions: list[Restriction] = field(default_factory=list)

    def is_open_to(self, direction: str) -> bool:
        return self.direction in (direction, "both")

    def reaches(self, station: str, platform: str) -> bool:
        return station not in self.platforms or platform in self.platforms[station]

    def restricted_run(self, enters: int) -> int:
        """The running time that the speed restrictions demand of a train that enters then."""
        return max((run for period, run in self.restrictions if period.covers(enters)), default=0)


class Capacity(NamedTuple):
    hard: int | None
    soft: int | None
    cost: float


@dataclass(eq=False)
class Station:
    name: str
    platforms: dict[str, Resource]
    """Through tracks included."""
    for_stops: tuple[str, ...]
    sidings: int | None
    can_turn: bool
    turn_time: int


@dataclass(eq=False)
class Junction:
    name: str
    routes: str | set[frozenset[str]]

    def joins(self, track: str, other: str) -> bool:
        if isinstance(self.routes, str):
            return self.routes == "any" or track == other
        return frozenset((track, other)) in self.routes


@dataclass(eq=False)
class Section:
    name: str
    tracks: dict[str, Track]
    headway: int | None
    length_km: Fraction
    max_wait: int | None

    def headway_behind(self, train_headway: int) -> int | None:
        return None if self.headway is None else max(self.headway, train_headway)


class Traversal(NamedTuple):
    """A section, taken in one direction."""

    section: Section
    direction: str
    open_tracks: tuple[str, ...]


@dataclass(frozen=True)
class Line:
    stations: dict[str, Station]
    junctions: dict[str, Junction]
    ways: dict[tuple[str, str], Traversal]
    """By the places left and reached."""
    capacities: dict[str, Capacity]
    """By the name of the station or section, where it has one."""


def read_line(data: Written) -> Line:
    defaults = given(data, "defaults", {})
    stations = [_read_station(written, defaults) for written in data["stations"]]
    junctions = [_read_junction(written) for written in given(data, "junctions", ())]
    ways, limited = {}, {str(written["name"]): written for written in data["stations"]}
    for written in data["sections"]:
        start, end = str(written["from"]), str(written["to"])
        section = _read_section(written, defaults)
        ways[start, end] = _way(section, "forward")
        ways[end, start] = _way(section, "backward")
        limited[section.name] = written
    capacities = {
        name: Capacity(w.get("capacity"), w.get("soft_capacity"), given(w, "capacity_cost", 0))
        for name, w in limited.items()
        if w.get("capacity") or w.get("soft_capacity")
    }
    return Line({s.name: s for s in stations}, {j.name: j for j in junctions}, ways, capacities)


def _read_station(written: Written, defaults: Written) -> Station:
    name, listed = str(written["name"]), given(written, "platforms", 1)
    for_stops = tuple(map(str, listed if isinstance(listed, list) else range(1, listed + 1)))
    platforms = {
        platform: Resource(f"platform {platform} at {name}", *_separations(written, defaults))
        for platform in (*for_stops, *names(written, "through_tracks", ()))
    }
    turn_time = duration(written, "turn_time", duration(defaults, "turn_time", DEFAULT_TURN_TIME_S))
    can_turn = given(written, "can_turn", False)
    return Station(name, platforms, for_stops, written.get("sidings"), can_turn, turn_time)


def _read_junction(written: Written) -> Junction:
    routes = given(written, "routes", "any")
    if not isinstance(routes, str):
        routes = {frozenset(map(str, pair)) for pair in routes}
    return Junction(str(written["name"]), routes)


def _read_section(written: Written, defaults: Written) -> Section:
    name, listed = f"{written['from']} - {written['to']}", given(written, "tracks", "single")
    tracks = {}
    for item in _LAYOUTS[listed] if isinstance(listed, str) else listed:
        track = item if isinstance(item, dict) else {"name": item}
        reached = given(track, "platforms", {})
        tracks[str(track["name"])] = Track(
            f"track {track['name']} of {name}",
            *_separations(written, defaults),
            given(track, "direction", "both"),
            {key: names(reached, key, ()) for key in reached if isinstance(reached[key], list)},
        )
    # By way of its digits, so that 0.1 km is a tenth and not the nearest binary fraction.
    length_km = Fraction(str(given(written, "length_km", 0)))
    headway = duration(written, "headway", None)
    usual = duration(defaults, "max_wait", headway if length_km else None) if headway else None
    wait = duration(written, "max_wait", usual)
    return Section(
        name, tracks, headway, length_km, None if wait is None or wait >= DAY_S else wait
    )


def _separations(place: Written, defaults: Written) -> tuple[int, int]:
    same = duration(place, "separation", duration(defaults, "separation", DEFAULT_SEPARATION_S))
    opposite = duration(defaults, "opposite_separation", same)
    return same, duration(place, "opposite_separation", opposite)


def _way(section: Section, direction: str) -> Traversal:
    tracks = (name for name, track in section.tracks.items() if track.is_open_to(direction))
    return Traversal(section, direction, tuple(tracks))
