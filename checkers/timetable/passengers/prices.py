"""The prices that come with demand."""

from typing import NamedTuple

from checkers.timetable.values import Written, duration, given


class PassengerPrices(NamedTuple):
    minute: float
    stranded_after: int
    train_share: float
    """1 without demand."""


def has_demand(data: Written) -> bool:
    written = (entry["journeys"] for entry in given(data, "demand", ()))
    return any(any(own) if isinstance(own, list) else own for own in written)


def read_passenger_prices(data: Written) -> PassengerPrices:
    costs = data["costs"] if isinstance(data.get("costs"), dict) else {}
    return PassengerPrices(
        given(costs, "passenger_minute", 2),
        duration(costs, "stranded_after", 3 * 3600),
        given(costs, "train_share", 0.05) if has_demand(data) else 1,
    )
