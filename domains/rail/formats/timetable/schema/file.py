"""A whole timetable file."""

from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Field

from domains.rail.formats.timetable.schema.costs import Costs, Preset
from domains.rail.formats.timetable.schema.demand import Flow
from domains.rail.formats.timetable.schema.line import Defaults, Junction, Section, Station, Stop
from domains.rail.formats.timetable.schema.links import (
    Connection,
    Coupling,
    Dependency,
    Spare,
    TurnRound,
)
from domains.rail.formats.timetable.schema.notices import Incident, Observation, Pin
from domains.rail.formats.timetable.schema.trains import Portion, Train, Trip
from domains.rail.formats.timetable.schema.values import Date
from domains.rail.formats.values import (
    Duration,
    Time,
    shorthands,
)
from recovery.text.cells import time_zone
from recovery.text.validation import Strict, published_schema

FORMAT = "recover-timetable"
VERSION = 2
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
