"""What delays, losses and changes cost, and the prices that hold unless an airline gives others."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import partial
from itertools import combinations, product
from typing import NamedTuple

from domains.air.problem.entities import CABINS, KINDS
from domains.air.problem.rights import Right
from recovery.plan.costs import CostCurve

CHALLENGE, OPERATIONS = "challenge", "operations"
"""The objectives. The first refunds a cancelled flight, and the second prices every change."""
MODEL_PRICES = ("flight_delay", "early_departure", "cancellation", "swap", "extra_flight", "ferry")
"""The prices that may differ by model."""
LONG_DELAY = 120
"""From so many minutes on, a flight without passengers costs at least its cancellation."""
CABIN_FACTORS = {"F": 10, "B": 6, "E": 1}
KIND_FACTORS = {"D": 1, "C": 2, "I": 3}

ByCabinAndKind = Mapping[tuple[str, str], float]


class PassengerTerms(NamedTuple):
    """What one passenger of an itinerary costs, weighted."""

    cabin: str
    loss: float
    as_booked: CostCurve
    """The cost by the delay on arrival, on the booked flights."""
    rerouted: CostCurve
    """The cost by the delay on arrival, on any other flights."""

    def delay_cost(self, minutes: int, *, is_rerouted: bool) -> float:
        return (self.rerouted if is_rerouted else self.as_booked)(max(0, minutes))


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
    """Every price of an airline's plan. The defaults are round figures in euros."""

    delay: ByCabinAndKind = field(default_factory=partial(_by_cabin_and_kind, 0.1))
    """The price of a passenger's delay, for each minute."""
    cancel_outbound: ByCabinAndKind = field(default_factory=partial(_by_cabin_and_kind, 300.0))
    cancel_inbound: ByCabinAndKind = field(default_factory=partial(_by_cabin_and_kind, 800.0))
    downgrade: Mapping[tuple[str, str, str], float] = field(default_factory=_downgrades)
    """A downgrade's price, by the cabin booked, the cabin given and the kind of route."""
    wrong_family: float = 20_000.0
    wrong_model: float = 5_000.0
    wrong_seats: float = 1_000.0
    operations_weight: float = 1.0
    passengers_weight: float = 1.0
    positions_weight: float = 1.0
    flight_delay: float = 20.0
    """The price of a flight's delay, for each minute."""
    early_departure: float = 30.0
    """The price of leaving early, for each minute."""
    cancellation: float = 2_400.0
    """A cancellation's price, as much as a LONG_DELAY. Its passengers cost the rest."""
    swap: float = 500.0
    extra_flight: float = 10_000.0
    """An extra flight's price, besides its operating cost."""
    ferry: float = 5_000.0
    """A ferry's price, besides its operating cost."""
    skipped_stop: float = 1_500.0
    """The price of each leg that a direct flight replaces, in place of its cancellation."""
    stand_in: float = 1_000_000.0
    """The price of a created flight on a route where the plan chooses to cancel one."""
    rebooking: float = 75.0
    """The price for each passenger on each flight that they did not book."""
    reissued_flight: float = 100.0
    """The price of a flight that is neither as issued nor as published."""
    reissued_seat: float = 5.0
    """The price for each passenger on a flight that they were neither told to take nor booked."""
    crew_contact: float = 250.0
    """The price of each crew whose flights are not those of its roster."""
    crew_swap: float = 50.0
    """The price of each flight that a crew operates beyond its roster."""
    deadhead: float = 300.0
    """The price of each deadhead that is not on the crew's roster, besides any tickets."""
    reserve: float = 1_000.0
    crew_hotel: float = 200.0
    """The price of each rest away from base at an airport where the crew's roster has none."""
    duty_extension: float = 3_000.0
    extension_minute: float = 30.0
    """The price of each minute of an extension, besides `duty_extension`."""
    crew_position: float = 2_500.0
    """The price of a crew that is not ready where its next duty starts."""
    reissued_crew: float = 100.0
    """The price of a crew whose flights are neither as issued nor as rostered."""
    by_model: Mapping[tuple[str, str], float] = field(default_factory=dict)
    """By one of MODEL_PRICES and a model: the published one, or that of a created flight."""
    type_swaps: Mapping[tuple[str, str], float] = field(default_factory=dict)
    """The price on top of `swap`, by the published model and another. An entry joins families."""
    rights: tuple[Right, ...] | None = None
    """Passengers' rights. None for those of the challenge, which its own objective always has."""
    currency: str = "EUR"
    """The code of the prices' currency. Empty if the amounts are no money."""
    prices_empty_flights: bool = True
    """Whether LONG_DELAY holds."""
    downgrades_by_number: bool = False
    """Whether only a trip's first leg with each flight number is looked at for a downgrade."""

    def of(self, name: str, model: str) -> float:
        """The price `name`, which is one of MODEL_PRICES, for a model."""
        return self.by_model.get((name, model), float(getattr(self, name)))
