"""The line: stations and junctions, and the sections between them."""

from dataclasses import dataclass, field
from typing import NamedTuple

from domains.rail.formats.timetable import schema
from recovery.text.faults import Faults
from recovery.text.spot import Spot

DEFAULT_SEPARATION = 30


class Restriction(NamedTuple):
    start: int
    until: int
    min_run: int


class Capacity(NamedTuple):
    """How many trains a place takes at once, and how many without a price. None is no limit."""

    hard: int | None = None
    soft: int | None = None
    cost: float = 0


@dataclass(eq=False)
class Track:
    """A platform of a station, or a track of a section."""

    name: str
    separation: int
    opposite_separation: int
    direction: str = "both"
    has_platform: bool = False
    reaches: dict[str, list["Track"]] = field(default_factory=dict)
    """By station, where it does not reach all platforms."""
    closures: list[tuple[int, int]] = field(default_factory=list)
    restrictions: list[Restriction] = field(default_factory=list)

    def leads_to(self, place: "Place", platform: "Track") -> bool:
        return place.name not in self.reaches or platform in self.reaches[place.name]


@dataclass(eq=False)
class Place:
    name: str
    platforms: dict[str, Track]
    routes: list[list[str]] | None = None
    """A junction's pairs of tracks. None joins any, and an empty list those of one name."""
    capacity: Capacity = field(default_factory=Capacity)

    @property
    def is_junction(self) -> bool:
        return not self.platforms

    def joins(self, one: Track, other: Track) -> bool:
        if not self.routes:
            return self.routes is None or one.name == other.name
        return [one.name, other.name] in self.routes or [other.name, one.name] in self.routes


@dataclass(eq=False)
class Section:
    start: Place
    end: Place
    tracks: dict[str, Track]
    headway: int | None
    length_km: float | None
    capacity: Capacity

    @property
    def name(self) -> str:
        return f"{self.start.name} - {self.end.name}"


@dataclass
class Line:
    places: dict[str, Place] = field(default_factory=dict)
    sections: dict[frozenset[Place], Section] = field(default_factory=dict)

    def place(self, name: str, spot: Spot) -> Place:
        return spot.look_up(name, self.places, "there is no station or junction")

    def section(self, one: Place, other: Place, spot: Spot) -> Section:
        if section := self.sections.get(frozenset((one, other))):
            return section
        problem = f'no section joins "{one.name}" and "{other.name}".'
        raise spot.error(
            f"{problem} Add one, or name the places that lie between.",
            frozenset((one.name, other.name)),
        )

    def between(self, ends: list[str], spot: Spot) -> Section:
        return self.section(self.place(ends[0], spot / 0), self.place(ends[1], spot / 1), spot)


def resolve_line(file: schema.TimetableFile, top: Spot, faults: Faults) -> Line:
    line = Line()
    for number, station in enumerate(file.stations):
        spot = top / "stations" / number
        with faults.caught(station.name):
            (spot / "name").define(
                station.name, _station(station, file.defaults, spot), line.places
            )
    for number, junction in enumerate(file.junctions):
        place = Place(junction.name, {}, junction.routes)
        with faults.caught():
            (top / "junctions" / number / "name").define(junction.name, place, line.places)
    for number, section in enumerate(file.sections):
        with faults.caught(frozenset((section.start, section.end))):
            _add_section(line, section, file.defaults, top / "sections" / number)
    for number, junction in enumerate(file.junctions):
        with faults.caught():
            _require_known_routes(line, line.places[junction.name], top / "junctions" / number)
    return line


def _separations(own: schema.Separated, defaults: schema.Defaults) -> tuple[int, int]:
    same = own.separation or defaults.separation or DEFAULT_SEPARATION
    return same, own.opposite_separation or defaults.opposite_separation or same


def _capacity(written: schema.Limited, spot: Spot) -> Capacity:
    hard, soft, cost = written.capacity, written.soft_capacity, written.capacity_cost
    if (soft is None) != (cost is None):
        raise spot.error('"soft_capacity" and "capacity_cost" go together. Give both or neither.')
    if hard and soft and soft >= hard:
        raise (spot / "soft_capacity").error('it is not below "capacity". Lower it, or remove it.')
    return Capacity(hard, soft, cost or 0)


def _station(station: schema.Station, defaults: schema.Defaults, spot: Spot) -> Place:
    platforms: dict[str, Track] = {}
    for key, names in (
        ("platforms", station.platforms),
        ("through_tracks", station.through_tracks),
    ):
        for name in names:
            track = Track(name, *_separations(station, defaults), has_platform=key == "platforms")
            (spot / key).define(name, track, platforms)
    return Place(station.name, platforms, capacity=_capacity(station, spot))


def _add_section(
    line: Line, written: schema.Section, defaults: schema.Defaults, spot: Spot
) -> None:
    start, end = line.place(written.start, spot / "from"), line.place(written.end, spot / "to")
    if start is end:
        raise (spot / "to").error("the section ends where it starts. Name another place.")
    if frozenset((start, end)) in line.sections:
        problem = f'a section joins "{start.name}" and "{end.name}" already.'
        raise spot.error(f"{problem} Keep one, and list all the tracks there.")
    section = Section(start, end, {}, written.headway, written.length_km, _capacity(written, spot))
    stations = {place.name: place for place in (start, end) if not place.is_junction}
    for number, track in enumerate(written.tracks):
        resolved = Track(track.name, *_separations(written, defaults), track.direction)
        (spot / "tracks" / number).define(track.name, resolved, section.tracks)
        for name, platforms in track.platforms.items():
            at = spot / "tracks" / number / "platforms" / name
            station = at.look_up(name, stations, "the section does not end at a station")
            missing = f"{name} has no platform"
            resolved.reaches[name] = at.look_up_all(platforms, station.platforms, missing)
    line.sections[frozenset((start, end))] = section


def _require_known_routes(line: Line, junction: Place, spot: Spot) -> None:
    if junction.routes:
        around = [section for ends, section in line.sections.items() if junction in ends]
        tracks = {name: track for section in around for name, track in section.tracks.items()}
        for number, pair in enumerate(junction.routes):
            missing = f"no section at {junction.name} has a track"
            (spot / "routes" / number).look_up_all(pair, tracks, missing)
