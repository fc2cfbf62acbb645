"""The prices of deviations."""

from typing import NamedTuple

from domains.rail.formats.timetable import schema
from domains.rail.formats.timetable.trains import Call, Train
from recovery.plan.costs import FREE, CostCurve, Piece

# The weight sets of Acuña-Agost, "Mathematical modeling and methods for rescheduling trains under
# disrupted operations", section 4.5, in the order of `Prices`.
PRESETS = {
    "delay": (1000, 1000, 1, 1, 1),
    "stability": (1, 1, 1000, 1000, 1000),
    "balanced": (1, 1, 30, 30, 15),
}


class Prices(NamedTuple):
    delay: CostCurve
    final_delay: CostCurve
    track_change: float
    platform_change: float
    unplanned_stop: float
    early: float

    def delay_at(self, train: Train, call: Call) -> CostCurve:
        """By seconds late: on departure from the first call, and on arrival at other stops."""
        if call.is_pass:
            return FREE
        curve = train.delay or self.delay
        if call is train.calls[-1]:
            curve += train.final_delay or self.final_delay
        return curve * train.priority


def resolve_prices(costs: schema.Costs) -> Prices:
    delay, final_delay, track, platform, stop = PRESETS[costs.preset]
    return Prices(
        curve_of(costs.delay) or CostCurve((Piece(0, delay),)),
        curve_of(costs.final_delay) or CostCurve((Piece(0, final_delay),)),
        track if costs.track_change is None else costs.track_change,
        platform if costs.platform_change is None else costs.platform_change,
        stop if costs.unplanned_stop is None else costs.unplanned_stop,
        costs.early,
    )


def curve_of(pieces: list[schema.CurvePiece] | None) -> CostCurve | None:
    if pieces is None:
        return None
    return CostCurve(tuple(Piece.beyond(p.after, p.per_second, p.step) for p in pieces))
