"""The shape of a timetable file. What its names and times mean is checked when it is resolved."""

import re
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Field

from domains.rail.formats.values import (
    Duration,
    Gap,
    Measure,
    Name,
    NamePair,
    Names,
    Price,
    Time,
    Visit,
    count_platforms,
    shorthands,
)
from recovery.text import cells
from recovery.text.cells import time_zone
from recovery.text.clock import DAY, MAX_HOURS, shown
from recovery.text.validation import Strict, published_schema

FORMAT = "recover-timetable"
VERSION = 2
Preset = Literal["delay", "stability", "balanced"]
Capacity = Annotated[int, Field(ge=1, le=20)]
StopSequence = Annotated[int, Field(ge=0, lt=2**32)]
MOST_JOURNEYS = 5_000_000
Room = Annotated[int, Field(ge=1, le=MOST_JOURNEYS)]
"""For passengers."""


def _require_date(text: str) -> str:
    if not re.fullmatch(r"(19[7-9]|2[0-4][0-9])[0-9]-[0-9]{2}-[0-9]{2}", text):
        raise ValueError(f"{shown(text)} is not a date. Write one such as 2023-11-07.")
    return str(cells.date(text))


Date = Annotated[str, AfterValidator(_require_date)]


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


class StopTime(Strict):
    """A row of the feed's stop_times.txt."""

    stop_id: Name
    stop_sequence: StopSequence
    arrival: Time
    departure: Time


class Call(Strict):
    """A train at a station or junction, and its run from the previous one."""

    station: Name
    arrival: Time | None = None
    departure: Time | None = None
    passing: Time | None = Field(None, alias="pass")
    platform: Name | None = None
    allowed_platforms: Names | None = None
    min_dwell: Duration | None = None
    max_dwell: Duration | None = None
    braking: Duration | None = None
    acceleration: Duration | None = None
    track: Name | None = None
    allowed_tracks: Names | None = None
    min_run: Duration | None = None
    max_run: Duration | None = None
    max_early: Duration | None = None
    max_late: Duration | None = None
    lost_stop: Price | None = None
    picks_up: bool = True
    sets_down: bool = True
    stop_id: Name | None = None
    stop_sequence: StopSequence | None = None
    stop_times: list[StopTime] = []


class DetourCall(Strict):
    """A place that a detour passes or ends at, and the run from the previous one."""

    station: Name
    min_run: Duration
    track: Name | None = None
    platform: Name | None = None


class Detour(Strict):
    """Another way between two of a train's calls."""

    start: Name = Field(alias="from")
    visit: Visit | None = None
    calls: list[DetourCall] = Field(min_length=1)
    cost: Price


class CurvePiece(Strict):
    after: Duration = 0
    per_second: Price = 0
    step: Price = 0


def _as_pieces(written: object) -> object:
    return written if isinstance(written, list) else [{"per_second": written}]


Curve = Annotated[
    list[CurvePiece], BeforeValidator(_as_pieces, json_schema_input_type=list[CurvePiece] | Price)
]


class Trip(Strict):
    """What GTFS calls a train."""

    trip_id: Name | None = None
    start_time: Time | None = None
    service_date: Date | None = None


class Train(Trip):
    name: Name
    calls: list[Call] = Field(min_length=2)
    priority: Price = 1
    braking: Duration | None = None
    acceleration: Duration | None = None
    headway: Gap | None = None
    cancel_cost: Price | None = None
    max_early: Duration = 0
    max_late: Duration | None = None
    delay: Curve | None = None
    final_delay: Curve | None = None
    detours: list[Detour] = []
    lost_stop: Price | None = None
    vehicle_type: Name | None = None
    allowed_vehicle_types: list[Name] = []
    capacity: Room | None = None
    route_id: Name | None = None
    direction_id: Literal[0, 1] | None = None
    exact_times: bool | None = None
    skipped: list[StopSequence] = []


class Portion(Trip):
    """A further trip of the feed that runs coupled in a train."""

    train: Name
    name: Name
    route_id: Name | None = None
    direction_id: Literal[0, 1] | None = None
    stop_sequences: list[StopSequence]


class Stop(Strict):
    """What GTFS calls a station, or one of its platforms."""

    stop_id: Name
    station: Name
    platform: Name | None = None


class Connection(Strict):
    """Passengers change from one train to another."""

    feeder: Name = Field(alias="from")
    onward: Name = Field(alias="to")
    station: Name
    min_time: Duration = 0
    max_time: Duration | None = None
    break_cost: Price | None = None
    from_visit: Visit | None = None
    to_visit: Visit | None = None


class TrainEvent(Strict):
    train: Name
    station: Name
    event: Literal["arrival", "departure"]
    visit: Visit | None = None


class Dependency(Strict):
    """An event of one train must follow an event of another."""

    earlier: TrainEvent = Field(alias="from")
    later: TrainEvent = Field(alias="to")
    min_time: Duration = 0
    max_time: Duration | None = None
    break_cost: Price | None = None


class Coupling(Strict):
    """Trains split, merge or change their name at a platform."""

    arriving: Names = Field(alias="from")
    leaving: Names = Field(alias="to")
    min_time: Duration


class TurnRound(Strict):
    """The vehicle of one train forms another."""

    first: Name = Field(alias="from")
    second: Name = Field(alias="to")
    min_time: Duration
    shunted: bool = False


class Spare(Strict):
    """A vehicle with no train."""

    name: Name
    station: Name
    vehicle_type: Name | None = None
    start: Time = Field(0, alias="from")
    cost: Price = 0


Count = Annotated[int, Field(ge=0, le=MOST_JOURNEYS)]


def _as_list(written: object) -> object:
    return written if isinstance(written, list) else [written]


class Flow(Strict):
    """The journeys between two stations that begin in an hour, and perhaps in those after it."""

    origin: Name
    destination: Name
    hour: Annotated[int, Field(ge=0, le=MAX_HOURS)]
    journeys: Annotated[
        list[Count],
        Field(max_length=1000),
        BeforeValidator(_as_list, json_schema_input_type=list[Count] | Count),
    ]


class Demand(Strict):
    """What a plan's record holds of `--demand`."""

    demand: list[Flow]


class Late(Strict):
    type: Literal["late"]
    train: Name
    station: Name
    delay: Duration
    event: Literal["arrival", "departure"] | None = None
    visit: Visit | None = None


class Breakdown(Strict):
    type: Literal["breakdown"]
    train: Name
    duration: Duration
    station: Name | None = None
    between: NamePair | None = None
    visit: Visit | None = None


class Cancelled(Strict):
    """The train does not run, or if it is under way ends at its next stop."""

    type: Literal["cancelled"]
    train: Name
    whole: bool = False


class SkippedStop(Strict):
    """The train passes a stop, or at either end is cut short."""

    type: Literal["skipped_stop"]
    train: Name
    station: Name
    visit: Visit | None = None


class AssignedPlatform(Strict):
    """The train takes this platform."""

    type: Literal["assigned_platform"]
    train: Name
    station: Name
    platform: Name
    visit: Visit | None = None


class AddedTrain(Trip):
    """An extra train, or other calls for a published one."""

    type: Literal["added_train", "replaced_train"]
    train: Name
    calls: list[Call] = Field(min_length=2)
    route_id: Name | None = None
    direction_id: Literal[0, 1] | None = None
    exact_times: bool | None = None
    copy_of: Name | None = None


class Period(Strict):
    start: Time = Field(0, alias="from")
    until: Time | None = None


class ClosedTrack(Period):
    type: Literal["closed_track"]
    between: NamePair
    tracks: Names | None = None


class ClosedPlatform(Period):
    type: Literal["closed_platform"]
    station: Name
    platforms: Names | None = None


class SpeedRestriction(Period):
    type: Literal["speed_restriction"]
    between: NamePair
    tracks: Names | None = None
    min_run: Duration | None = None
    speed_kmh: Measure | None = None


class ReplacementBus(Strict):
    """Buses between two stations, in both directions."""

    type: Literal["replacement_bus"]
    between: NamePair
    start: Time = Field(alias="from")
    until: Time | None = None
    run: Duration
    every: Duration
    capacity: Room | None = None


AnyIncident = (
    Late
    | Breakdown
    | ClosedTrack
    | ClosedPlatform
    | SpeedRestriction
    | Cancelled
    | SkippedStop
    | AssignedPlatform
    | AddedTrain
    | ReplacementBus
)
Incident = Annotated[AnyIncident, Field(discriminator="type")]


class Observation(Strict):
    """When a train really arrived or left."""

    train: Name
    station: Name
    time: Time
    event: Literal["arrival", "departure"] | None = None
    visit: Visit | None = None


class TrainPin(Strict):
    train: Name


class CancelledPin(TrainPin):
    type: Literal["cancelled"]


class RunsPin(TrainPin):
    type: Literal["runs"]


class PlacePin(TrainPin):
    visit: Visit | None = None


class TimePin(PlacePin):
    type: Literal["time"]
    station: Name
    time: Time
    event: Literal["arrival", "departure"] | None = None


class PlatformPin(PlacePin):
    type: Literal["platform"]
    station: Name
    platform: Name


class TrackPin(PlacePin):
    type: Literal["track"]
    between: NamePair
    track: Name


class OrderPin(PlacePin):
    """The train leaves the station, or enters the section, before another."""

    type: Literal["order"]
    before: Name
    station: Name | None = None
    between: NamePair | None = None
    before_visit: Visit | None = None


class ConnectionPin(PlacePin):
    type: Literal["connection"]
    onward: Name = Field(alias="to")
    station: Name
    min_time: Duration = 0
    to_visit: Visit | None = None


class StopPin(PlacePin):
    """A part of the train ends or starts at a stop, or the train skips or serves it."""

    type: Literal["ends", "starts", "skips", "stops"]
    station: Name


class FormedPin(TrainPin):
    """The train gets the vehicle of another, or a spare."""

    type: Literal["formed"]
    by: Name


AnyPin = (
    TimePin
    | PlatformPin
    | TrackPin
    | OrderPin
    | ConnectionPin
    | CancelledPin
    | RunsPin
    | StopPin
    | FormedPin
)
Pin = Annotated[AnyPin, Field(discriminator="type")]
Statement = AnyIncident | Observation | AnyPin


class Statements(Strict):
    """What a flag stands for."""

    incidents: list[Incident] = []
    observations: list[Observation] = []
    pins: list[Pin] = []


def _require_a_day_at_most(seconds: int) -> int:
    if not 60 <= seconds <= DAY:
        raise ValueError('it is out of range. Write "1min" to "24h".')
    return seconds


class Costs(Strict):
    """A preset, and the prices that replace its own."""

    preset: Preset = "balanced"
    delay: Curve | None = None
    final_delay: Curve | None = None
    track_change: Price | None = None
    platform_change: Price | None = None
    unplanned_stop: Price | None = None
    early: Price = 1
    instability: Price | None = None
    line_wait: Price = 0
    lost_stop: Price | None = None
    cut: Price | None = None
    vehicle_change: Price | None = None
    empty_run: Price | None = None
    imbalance: Price | None = None
    passenger_minute: Price = 2
    stranded_after: Annotated[Duration, AfterValidator(_require_a_day_at_most)] = 3 * 3600
    train_share: Annotated[float, Field(ge=0, le=1)] = 0.05


_PRESETS: dict[str, object] = {
    name: {"preset": name} for name in ("delay", "stability", "balanced")
}


class TimetableFile(Strict):
    """A line, its planned trains and what has gone wrong."""

    json_schema: str | None = Field(None, alias="$schema")
    format: Literal["recover-timetable"]
    version: Literal[1, 2]
    name: str | None = None
    date: Date | None = None
    timezone: Annotated[str, AfterValidator(lambda name: time_zone(name).key)] | None = None
    now: Time = 0
    notice: Duration = 60
    defaults: Defaults = Defaults()
    costs: Annotated[
        Costs,
        BeforeValidator(
            shorthands(_PRESETS, "an object of prices"), json_schema_input_type=Costs | Preset
        ),
    ] = Costs()
    stations: list[Station]
    junctions: list[Junction] = []
    sections: list[Section]
    trains: list[Train]
    connections: list[Connection] = []
    dependencies: list[Dependency] = []
    turn_rounds: list[TurnRound] = []
    couplings: list[Coupling] = []
    spares: list[Spare] = []
    demand: list[Flow] = []
    incidents: list[Incident] = []
    observations: list[Observation] = []
    pins: list[Pin] = []
    stops: list[Stop] = []
    portions: list[Portion] = []
    cancelled_trips: list[Trip] = []


def json_schema() -> dict[str, Any]:
    """What `timetable.schema.json` holds."""
    return published_schema(TimetableFile, f"{FORMAT}, version {VERSION}")
