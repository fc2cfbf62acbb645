"""The prices in a timetable file."""

from typing import Annotated, Literal

from pydantic import AfterValidator, Field

from domains.rail.formats.timetable.schema.values import Curve
from domains.rail.formats.values import (
    Duration,
    Price,
)
from recovery.text.clock import DAY
from recovery.text.validation import Strict

Preset = Literal["delay", "stability", "balanced"]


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
