"""What the law, or an airline's own promise, gives passengers who are late or do not arrive."""

from collections.abc import Collection, Iterable, Iterator
from functools import cache
from typing import NamedTuple

from recovery.plan.costs import CostCurve, Piece

COMPENSATION, CARE, HOTEL = RIGHTS = "compensation", "care", "hotel"
"""Extraordinary circumstances lift the first."""


class Right(NamedTuple):
    """An amount for a passenger who arrives at least so late. None stands for either case.

    Of the rows with one name that apply, the greatest amount is paid.
    """

    name: str
    amount: float
    delay_minutes: int
    over_km: float = 0
    up_to_km: float | None = None
    is_rerouted: bool | None = None
    """Whether they take other flights than they booked."""
    is_within_eu: bool | None = None
    """Whether all the trip's airports are in the EU."""
    touches_eu: bool | None = None
    """Whether any of them is."""

    def covers(self, kilometres: float, in_eu: Collection[bool]) -> bool:
        """Whether it is for a trip. `in_eu` says of each of its airports if that is in the EU."""
        is_in_band = (not self.over_km or kilometres > self.over_km) and (
            self.up_to_km is None or kilometres <= self.up_to_km
        )
        return (
            is_in_band
            and self.is_within_eu in (None, all(in_eu))
            and self.touches_eu in (None, any(in_eu))
        )


def _eu261_band(
    amount: int, hours: int, over_km: int, up_to_km: int | None, is_within_eu: bool | None = None
) -> Iterator[Right]:
    """Up to a delay of `hours` a re-routing halves the amount, and from then on care is due."""
    for name, due, minutes, is_rerouted in (
        (COMPENSATION, amount / 2, 120, True),
        (COMPENSATION, amount, 60 * hours + 1, True),
        *[(COMPENSATION, amount / 2, 180, False)] * (hours > 3),
        (COMPENSATION, amount, 60 * hours + 1 if hours > 3 else 180, False),
        (CARE, 15, 60 * hours, None),
    ):
        yield Right(name, float(due), minutes, over_km, up_to_km, is_rerouted, is_within_eu)


EU261 = (
    *_eu261_band(250, 2, 0, 1500),
    *_eu261_band(400, 3, 1500, 3500),
    *_eu261_band(400, 3, 3500, None, is_within_eu=True),
    *_eu261_band(600, 4, 3500, None, is_within_eu=False),
    Right(HOTEL, 100.0, 8 * 60),
)
"""Regulation (EC) 261/2004, articles 5 to 7, with the case law on delays of three hours.

The law gives no amounts for care and hotels, so those are round figures.
"""


def compensation(rights: Iterable[Right]) -> float:
    """The compensation of a passenger who does not arrive."""
    return max((right.amount for right in rights if right.name == COMPENSATION), default=0.0)


@cache
def delay_curve(rights: tuple[Right, ...], *, is_rerouted: bool) -> CostCurve:
    """What one passenger is paid, by the delay on arrival."""
    pieces, paid = [], dict.fromkeys(RIGHTS, 0.0)
    for right in sorted(rights, key=lambda right: right.delay_minutes):
        if right.is_rerouted in (None, is_rerouted) and right.amount > paid[right.name]:
            pieces.append(Piece(right.delay_minutes, 0, right.amount - paid[right.name]))
            paid[right.name] = right.amount
    return CostCurve(tuple(pieces))
