"""The prices that `costs` sets."""

from dataclasses import dataclass
from typing import NamedTuple

from checkers.timetable.passengers.prices import read_passenger_prices
from checkers.timetable.values import Written, duration, given

_KEYS = ("delay", "final_delay", "track_change", "platform_change", "unplanned_stop", "instability")
_PRESETS = {
    "delay": (1000, 1000, 1, 1, 1, 1),
    "stability": (1, 1, 1000, 1000, 1000, 1000),
    "balanced": (1, 1, 30, 30, 15, 30),
}


class Piece(NamedTuple):
    after: int
    step: float
    per_second: float


@dataclass(frozen=True)
class Prices:
    delay: list[Piece]
    final_delay: list[Piece]
    track_change: float
    platform_change: float
    unplanned_stop: float
    instability: float
    early: float
    line_wait: float
    share: float
    """What is left of the prices that stand in for passengers."""


class ServicePrices(NamedTuple):
    lost_stop: float
    cut: float = 7200
    vehicle_change: float = 900
    empty_run: float = 2
    imbalance: float = 3600


def may_change_service(data: Written) -> bool:
    costs = data.get("costs")
    return isinstance(costs, dict) and costs.get("lost_stop") is not None


def read_service_prices(data: Written) -> ServicePrices:
    costs = data["costs"]
    return ServicePrices(**{k: costs[k] for k in ServicePrices._fields if costs.get(k) is not None})


def read_prices(data: Written) -> Prices:
    costs = given(data, "costs", {})
    if isinstance(costs, str):
        costs = {"preset": costs}
    preset = zip(_KEYS, _PRESETS[given(costs, "preset", "balanced")], strict=True)
    delay, final_delay, *changes = (given(costs, key, price) for key, price in preset)
    track, platform, stop, instability = changes
    return Prices(
        read_curve(delay),
        read_curve(final_delay),
        track,
        platform,
        stop,
        instability,
        given(costs, "early", 1),
        given(costs, "line_wait", 0),
        read_passenger_prices(data).train_share,
    )


def read_curve(written: float | list[Written]) -> list[Piece]:
    pieces = written if isinstance(written, list) else [{"per_second": written}]
    return [
        Piece(duration(piece, "after", 0), given(piece, "step", 0), given(piece, "per_second", 0))
        for piece in pieces
    ]
