"""The line in a timetable file: stations, junctions and sections, and the defaults."""

from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from domains.rail.formats.timetable.schema.values import Capacity, Room
from domains.rail.formats.values import (
    Duration,
    Gap,
    Measure,
    Name,
    NamePair,
    Names,
    Price,
    Visit,
    count_platforms,
    shorthands,
)
from recovery.text.validation import Strict


class Separated(Strict):
    separation: Gap | None = None
    opposite_separation: Gap | None = None


class Defaults(Separated):
    """Values for wherever they are not given."""

    braking: Duration = 0
    acceleration: Duration = 0
    max_wait: Duration | None = None
    least_hold: Duration = 0
    turn_time: Duration = 300
    skip_gain: Duration = 0
    change_time: Duration = 120
    train_capacity: Room | None = None


class Limited(Separated):
    """A place that may take fewer trains at once than it has room for."""

    capacity: Capacity | None = None
    soft_capacity: Capacity | None = None
    capacity_cost: Price | None = None


class Station(Limited):
    name: Name
    platforms: Annotated[
        Names, BeforeValidator(count_platforms, json_schema_input_type=Names | Visit)
    ] = ["1"]
    through_tracks: list[Name] = []
    sidings: Annotated[int, Field(ge=0, le=20)] | None = None
    can_turn: bool = False
    turn_time: Duration | None = None
    change_time: Duration | None = None
    code: Name | None = None


class Track(Strict):
    name: Name
    direction: Literal["forward", "backward", "both"] = "both"
    platforms: dict[str, Names] = {}


def _named_track(written: object) -> object:
    return written if isinstance(written, dict) else {"name": written}


_LAYOUTS: dict[str, object] = {
    "single": ["1"],
    "double": [{"name": "1", "direction": "forward"}, {"name": "2", "direction": "backward"}],
}
Tracks = Annotated[
    list[Annotated[Track, BeforeValidator(_named_track, json_schema_input_type=Track | Name)]],
    Field(min_length=1),
]


class Section(Limited):
    """The line between two stations or junctions."""

    start: Name = Field(alias="from")
    end: Name = Field(alias="to")
    tracks: Annotated[
        Tracks,
        BeforeValidator(
            shorthands(_LAYOUTS, "a list of tracks"),
            json_schema_input_type=Tracks | Literal["single", "double"],
        ),
    ] = [Track(name="1")]
    headway: Gap | None = None
    max_wait: Duration | None = None
    length_km: Measure | None = None


class Junction(Strict):
    """A block signal, crossover or fork. It holds no train."""

    name: Name
    routes: Annotated[
        list[NamePair] | None,
        Field(description='"any", "straight", or pairs of track names'),
        BeforeValidator(
            shorthands({"any": None, "straight": []}, "a list of pairs of tracks"),
            json_schema_input_type=list[NamePair] | Literal["any", "straight"] | None,
        ),
    ] = None


class Stop(Strict):
    """What GTFS calls a station, or one of its platforms."""

    stop_id: Name
    station: Name
    platform: Name | None = None
