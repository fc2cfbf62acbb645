"""What delays, losses and changes cost, and the prices that hold unless an airline gives others."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import partial
from itertools import combinations, product

from domains.air.problem.entities import CABINS, KINDS

CHALLENGE, OPERATIONS = "challenge", "operations"
"""The objectives. The first refunds a cancelled flight, and the second prices every change."""
CHANGE_PRICES = ("flight_delay", "cancellation", "swap", "extra_flight", "stand_in", "rebooking")
"""The prices that only `operations` has."""
CABIN_FACTORS = {"F": 10, "B": 6, "E": 1}
KIND_FACTORS = {"D": 1, "C": 2, "I": 3}

ByCabinAndKind = Mapping[tuple[str, str], float]


def _by_cabin_and_kind(domestic_economy: float) -> ByCabinAndKind:
    return {
        (cabin, kind): round(domestic_economy * CABIN_FACTORS[cabin] * KIND_FACTORS[kind], 2)
        for cabin, kind in product(CABINS, KINDS)
    }


def _downgrades() -> Mapping[tuple[str, str, str], float]:
    return {
        (booked, given, kind): 30.0 * (CABIN_FACTORS[booked] - CABIN_FACTORS[given]) * factor
        for booked, given in combinations(CABINS, 2)
        for kind, factor in KIND_FACTORS.items()
    }


@dataclass(frozen=True)
class Prices:
    delay: ByCabinAndKind = field(default_factory=partial(_by_cabin_and_kind, 0.1))
    """For each passenger and minute."""
    cancel_outbound: ByCabinAndKind = field(default_factory=partial(_by_cabin_and_kind, 300.0))
    cancel_inbound: ByCabinAndKind = field(default_factory=partial(_by_cabin_and_kind, 800.0))
    downgrade: Mapping[tuple[str, str, str], float] = field(default_factory=_downgrades)
    """By the cabin booked, the cabin given and the kind of route."""
    wrong_family: float = 20_000.0
    wrong_model: float = 5_000.0
    wrong_seats: float = 1_000.0
    operations_weight: float = 1.0
    passengers_weight: float = 1.0
    positions_weight: float = 1.0
    flight_delay: float = 20.0
    """For each minute."""
    cancellation: float = 10_000.0
    swap: float = 500.0
    extra_flight: float = 10_000.0
    """Besides its operating cost."""
    stand_in: float = 1_000_000.0
    """For an extra flight on a route where the plan chooses to cancel one."""
    rebooking: float = 5.0
    """For each passenger on each flight that they did not book."""
    reissued_flight: float = 100.0
    """For a flight that is neither as issued nor as published."""
    reissued_seat: float = 5.0
    """For each passenger on a flight that they were neither told to take nor booked."""
    downgrades_by_number: bool = False
    """Whether only a trip's first leg with each flight number is looked at for a downgrade."""
