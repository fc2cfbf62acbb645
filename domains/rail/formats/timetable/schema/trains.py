"""The trains in a timetable file, with their calls and detours."""

from typing import Literal

from pydantic import Field

from domains.rail.formats.timetable.schema.values import Curve, Date, Room, StopSequence
from domains.rail.formats.values import (
    Duration,
    Gap,
    Name,
    Names,
    Price,
    Time,
    Visit,
)
from recovery.text.validation import Strict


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
