"""What GTFS does not say of a line. A value that is None has yet to be inferred, or is no limit."""

from dataclasses import dataclass, field

from domains.rail.formats.gtfs.stations import Station
from recovery.text.sheets import Row

SEPARATION = 30
RAIL_TURNING, OTHER_TURNING = 300, 180
MOST_AT_ONCE = 20
"""The greatest capacity, and the most sidings, that a timetable can have."""
DIRECTIONS = ("both", "one_way", "forward", "backward")


@dataclass(eq=False)
class StationRow:
    """What is assumed of a station: a row of the line's table."""

    station: Station
    platforms: int | None = None
    separation: int | None = None
    capacity: int | None = None
    crossovers: bool | None = None
    sidings: int | None = None
    turn_round: int | None = None
    can_turn: bool | None = None
    spares: int | None = None
    code: str | None = None
    assumed: set[str] = field(default_factory=set)
    """Which of `crossovers` and `can_turn` say yes with no evidence in the feed."""
    row: Row | None = None
    """The row of the user's table, if it has one for the station."""

    @property
    def name(self) -> str:
        return self.station.name

    @property
    def usual_turning(self) -> int:
        """The time to turn a vehicle, unless the timetable shows that it takes less."""
        return RAIL_TURNING if self.station.mode == "rail" else OTHER_TURNING

    @property
    def turning(self) -> int:
        return self.turn_round or self.usual_turning


@dataclass(eq=False)
class SectionRow:
    """What is assumed of a section: a row of the line's table."""

    start: Station
    end: Station
    tracks: int | None = None
    headway: int | None = None
    separation: int | None = None
    slack_percent: float | None = None
    capacity: int | None = None
    direction: str | None = None
    max_wait: int | None = None
    row: Row | None = None

    @property
    def name(self) -> str:
        return f"{self.start.name} - {self.end.name}"

    def direction_of(self, track: int) -> str:
        """A track's direction. One-way tracks alternate, and an odd one out is for both."""
        if self.direction != "one_way":
            return self.direction or "both"
        if track == (self.tracks or 1) - 1 and track % 2 == 0:
            return "both"
        return "backward" if track % 2 else "forward"

    def usable(self, origin: Station) -> list[int]:
        """The tracks on which a train may leave that end."""
        barred = "backward" if origin is self.start else "forward"
        return [track for track in range(self.tracks or 1) if self.direction_of(track) != barred]


@dataclass
class Assumed:
    """The rows of the line's table. One that is asked for and missing is made."""

    stations: dict[Station, StationRow] = field(default_factory=dict)
    sections: dict[frozenset[Station], SectionRow] = field(default_factory=dict)

    def station(self, station: Station) -> StationRow:
        if station not in self.stations:
            self.stations[station] = StationRow(station)
        return self.stations[station]

    def section(self, one: Station, other: Station) -> SectionRow:
        """The row of a section. A new one runs forward from `one`."""
        if (ends := frozenset((one, other))) not in self.sections:
            self.sections[ends] = SectionRow(one, other)
        return self.sections[ends]
