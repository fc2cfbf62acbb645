"""The passengers' journeys in a timetable file."""

from typing import Annotated

from pydantic import BeforeValidator, Field

from domains.rail.formats.timetable.schema.values import MOST_JOURNEYS
from domains.rail.formats.values import (
    Name,
)
from recovery.text.clock import MAX_HOURS
from recovery.text.validation import Strict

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
