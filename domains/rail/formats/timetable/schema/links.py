"""What ties trains together in a timetable file, and the spare vehicles."""

from typing import Literal

from pydantic import Field

from domains.rail.formats.values import (
    Duration,
    Name,
    Names,
    Price,
    Time,
    Visit,
)
from recovery.text.validation import Strict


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
