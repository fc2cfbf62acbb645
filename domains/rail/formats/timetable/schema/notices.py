"""Incidents, observations and pins, in a timetable file or as a flag stands for them."""

from typing import Annotated, Literal

from pydantic import Field

from domains.rail.formats.timetable.schema.trains import Call, Trip
from domains.rail.formats.timetable.schema.values import Room
from domains.rail.formats.values import (
    Duration,
    Measure,
    Name,
    NamePair,
    Names,
    Time,
    Visit,
)
from recovery.text.validation import Strict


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
