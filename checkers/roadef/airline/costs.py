"""The costs table, and the prices that hold without it. Their scale is the challenge's."""

from collections.abc import Mapping
from itertools import combinations, product
from typing import Any

from checkers.roadef.airline import fields
from checkers.roadef.airline.tables import Entry, Tables
from checkers.roadef.problem import CABINS, KINDS, Prices

CABIN_FACTORS = {"F": 10, "B": 6, "E": 1}
KIND_FACTORS = {"D": 1, "C": 2, "I": 3}

CHANGE_COSTS = ("flight_delay", "cancellation", "swap", "extra_flight", "stand_in", "rebooking")
"""The prices that only the objective `operations` has."""
COSTS = {
    **{name: name for name in CHANGE_COSTS},
    "delay": "delay",
    "cancel_outbound": "cancel_outbound",
    "cancel_inbound": "cancel_inbound",
    "downgrade": "downgrade",
    "wrong_family": "wrong_family",
    "wrong_model": "wrong_model",
    "wrong_seats": "wrong_configuration",
    "operations_weight": "alpha",
    "passengers_weight": "beta",
    "positions_weight": "gamma",
}
"""The field of `Prices` that each stands for."""
CASE_COLUMNS = {0: (), 2: ("cabin", "kind"), 3: ("cabin", "to_cabin", "kind")}
"""By the length of a price's case."""

Case = tuple[str, ...]
_PARSERS = {"cabin": fields.cabin, "to_cabin": fields.cabin, "kind": fields.kind}
_cost = fields.choice(COSTS)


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


def by_case(prices: Prices, field: str) -> dict[Case, float]:
    """A single amount has the empty case."""
    value = getattr(prices, field)
    return dict(value) if isinstance(value, Mapping) else {(): value}


def read_prices(tables: Tables) -> Prices:
    """Of the rows that cover a case, the one that names most of it holds."""
    given: dict[tuple[str, Case, int], float] = {}
    for entry in tables.entries("costs"):
        with entry:
            _read_cost(entry, given)
    amounts = {field: by_case(PRICES, field) for field in COSTS.values()}
    for field, case, detail in sorted(given, key=lambda place: place[-1]):
        amounts[field][case] = given[field, case, detail]
    values: dict[str, Any] = {field: cases.get((), cases) for field, cases in amounts.items()}
    prices = Prices(**values)
    if not prices.wrong_family >= prices.wrong_model >= prices.wrong_configuration:
        tables.fault(
            f"in the costs, wrong_family ({prices.wrong_family:g}), wrong_model "
            f"({prices.wrong_model:g}) and wrong_seats ({prices.wrong_configuration:g}) "
            "must not rise in that order. Give all three."
        )
    return prices


def _read_cost(entry: Entry, given: dict[tuple[str, Case, int], float]) -> None:
    field, amount = entry.take("cost", _cost), entry.take("amount", entry.amount)
    named = {column: entry.take(column, p) for column, p in _PARSERS.items() if entry.row[column]}
    entry.check()
    cases = [
        case
        for case in by_case(PRICES, field)
        if named.items() <= dict(zip(CASE_COLUMNS[len(case)], case, strict=True)).items()
    ]
    if not cases:
        raise entry.fault(None, f"this cost has no such case. Check {' and '.join(named)}.")
    for case in cases:
        if given.setdefault((field, case, len(named)), amount) != amount:
            raise entry.fault("amount", "an earlier row gives a case another amount. Narrow one.")
