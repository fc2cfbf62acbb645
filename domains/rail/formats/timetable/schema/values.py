"""The values that several parts of a timetable file have."""

import re
from typing import Annotated

from pydantic import AfterValidator, BeforeValidator, Field

from domains.rail.formats.values import (
    Duration,
    Price,
)
from recovery.text import cells
from recovery.text.validation import Strict
from recovery.text.words import shown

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


class CurvePiece(Strict):
    after: Duration = 0
    per_second: Price = 0
    step: Price = 0


def _as_pieces(written: object) -> object:
    return written if isinstance(written, list) else [{"per_second": written}]


Curve = Annotated[
    list[CurvePiece], BeforeValidator(_as_pieces, json_schema_input_type=list[CurvePiece] | Price)
]
