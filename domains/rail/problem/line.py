"""The line: stations and junctions, and the sections between them."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from domains.rail.problem.entity import Entity


class Restriction(NamedTuple):
    """A period in which a run takes at least `min_run`."""

    start: int
    until: int
    min_run: int


class Capacity(NamedTuple):
    """How many trains a place takes at once, and how many without a price. None is no limit."""

    hard: int | None = None
    soft: int | None = None
    cost: float = 0


@dataclass(frozen=True, eq=False)
class Track(Entity):
    """A platform of a station, or a track of a section."""

    name: str
    separation: int
    opposite_separation: int
    direction: str = "both"
    has_platform: bool = False
    reaches: Mapping[str, Collection[str]] = field(default_factory=dict)
    """The platforms that the track leads to, at each station where it does not reach all."""
    closures: tuple[tuple[int, int], ...] = ()
    restrictions: tuple[Restriction, ...] = ()
    slowdowns: tuple[Restriction, ...] = ()
    """Least times of every run, or stop at this platform, that overlaps a period at all."""
    free_from: int = 0
    """The time before which no train enters, behind one whose stay is not booked."""

    def leads_to(self, place: "Place", platform: "Track") -> bool:
        return place.name not in self.reaches or platform.name in self.reaches[place.name]


@dataclass(frozen=True, eq=False)
class Place:
    """A station, or a junction, which has no platforms."""

    name: str
    platforms: Mapping[str, Track]
    routes: Sequence[list[str]] | None = None
    """A junction's pairs of tracks. None joins any, and an empty list those of one name."""
    capacity: Capacity = field(default_factory=Capacity)
    sidings: int | None = None
    """How many shunted vehicles the place holds. None is no limit."""
    can_turn: bool = False
    code: str | None = None
    turn_time: int = 0
    """The least time of a turn-round that is not published."""
    assumed: str = ""
    """The station's note, if that says what an import only assumed: "assumed crossovers"."""

    @property
    def is_junction(self) -> bool:
        return not self.platforms

    def joins(self, one: Track, other: Track) -> bool:
        """Whether a junction leads from one track to the other."""
        if not self.routes:
            return self.routes is None or one.name == other.name
        return [one.name, other.name] in self.routes or [other.name, one.name] in self.routes


@dataclass(frozen=True, eq=False)
class Section:
    """The line between two neighbouring places. Forward is from `start` to `end`."""

    start: Place
    end: Place
    tracks: Mapping[str, Track]
    headway: int | None
    length_km: float | None
    capacity: Capacity
    max_wait: int | None = None
    """The most that a train may lose on the section. Longer waits are at platforms."""

    @property
    def name(self) -> str:
        return f"{self.start.name} - {self.end.name}"


class Frequency(NamedTuple):
    """The price of long gaps between the trains that reach a stop in one direction."""

    place: Place
    direction: str
    price: float
    """The price of a second beyond the threshold: the larger of those at a gap's ends."""
    bands: tuple[tuple[int, int, int], ...]
    """The start, end and threshold of each period, in order."""
    last: int | None = None
    """The last arrival that is past."""


class Stop(NamedTuple):
    """What a GTFS stop stands for."""

    station: str
    platform: str | None = None


@dataclass(frozen=True)
class Line:
    """A railway's places and sections."""

    places: Mapping[str, Place]
    sections: Mapping[frozenset[str], Section]
    """The sections, by the names of their two ends."""

    @property
    def has_soft_capacity(self) -> bool:
        """Whether some station or section charges for the trains beyond a number."""
        wheres: list[Place | Section] = [*self.places.values(), *self.sections.values()]
        return any(where.capacity.soft for where in wheres)
