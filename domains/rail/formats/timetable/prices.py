"""From `costs` as they are written to prices."""

from typing import Any

from domains.rail.formats.timetable import schema
from domains.rail.problem.prices import Prices, ServicePrices
from recovery.plan.costs import CostCurve, Piece
from recovery.text.spot import Spot

# The first five are the weight sets of Acuña-Agost, "Mathematical modeling and methods for
# rescheduling trains under disrupted operations", section 4.5. Instability costs as a track does.
PRESETS = {
    "delay": (1000, 1000, 1, 1, 1, 1),
    "stability": (1, 1, 1000, 1000, 1000, 1000),
    "balanced": (1, 1, 30, 30, 15, 30),
}


def resolve_prices(costs: schema.Costs) -> Prices:
    delay, final_delay, track, platform, stop, instability = PRESETS[costs.preset]
    return Prices(
        curve_of(costs.delay) or CostCurve((Piece(0, delay),)),
        curve_of(costs.final_delay) or CostCurve((Piece(0, final_delay),)),
        track if costs.track_change is None else costs.track_change,
        platform if costs.platform_change is None else costs.platform_change,
        stop if costs.unplanned_stop is None else costs.unplanned_stop,
        costs.early,
        instability if costs.instability is None else costs.instability,
        costs.line_wait,
        None if costs.lost_stop is None else ServicePrices(**_service_prices(costs)),
    )


def _service_prices(costs: schema.Costs) -> dict[str, Any]:
    return costs.model_dump(include={*ServicePrices._fields}, exclude_none=True)


def require_lost_stop(file: schema.TimetableFile, top: Spot) -> None:
    """Without that price the service cannot change, so the keys about it would be ignored."""
    spots = [top / "costs" / key for key in _service_prices(file.costs)]
    spots += [top / "spares"] * bool(file.spares)
    spots += [top / "trains" / n for n, train in enumerate(file.trains) if _prices_stops(train)]
    if spots and file.costs.lost_stop is None:
        fix = 'Add "lost_stop" to "costs", with what a stop is worth, or remove it.'
        raise spots[0].error(f"this is about changing the service, which has no price. {fix}")


def _prices_stops(train: schema.Train) -> bool:
    return train.lost_stop is not None or any(call.lost_stop is not None for call in train.calls)


def curve_of(pieces: list[schema.CurvePiece] | None) -> CostCurve | None:
    if pieces is None:
        return None
    return CostCurve(tuple(Piece.beyond(p.after, p.per_second, p.step) for p in pieces))
