"""What a generated airline pays. The scale is the challenge's."""

from itertools import combinations, product

from checkers.roadef.problem import CABINS, KINDS, Prices

CABIN_FACTORS = {"F": 10, "B": 6, "E": 1}
KIND_FACTORS = {"D": 1, "C": 2, "I": 3}


def _by_cabin_and_kind(domestic_economy: float) -> dict[tuple[str, str], float]:
    return {
        (cabin, kind): round(domestic_economy * CABIN_FACTORS[cabin] * KIND_FACTORS[kind], 2)
        for cabin, kind in product(CABINS, KINDS)
    }


PRICES = Prices(
    delay=_by_cabin_and_kind(0.1),
    cancel_outbound=_by_cabin_and_kind(300.0),
    cancel_inbound=_by_cabin_and_kind(800.0),
    downgrade={
        (booked, given, kind): 30.0 * (CABIN_FACTORS[booked] - CABIN_FACTORS[given]) * factor
        for booked, given in combinations(CABINS, 2)
        for kind, factor in KIND_FACTORS.items()
    },
    wrong_family=20_000.0,
    wrong_model=5_000.0,
    wrong_configuration=1_000.0,
    alpha=1.0,
    beta=1.0,
    gamma=1.0,
)
