"""The costs table."""

from collections.abc import Mapping
from dataclasses import fields as dataclass_fields
from typing import Any

from domains.air.formats import values
from domains.air.formats.airline.entries import Entry, Tables
from domains.air.formats.values import Register
from domains.air.problem.limits import MAX_AMOUNT
from domains.air.problem.prices import MODEL_PRICES, Prices

DEFAULTS = Prices()
TYPE_SWAP = "type_swap"
_NO_AMOUNTS = ("by_model", "type_swaps", "rights", "currency")
COSTS = [
    f.name for f in dataclass_fields(Prices) if f.type is not bool and f.name not in _NO_AMOUNTS
]
"""The prices that have defaults. The table takes these names, and TYPE_SWAP."""
CREW_COSTS = (
    *("crew_contact", "crew_swap", "deadhead", "reserve", "crew_hotel"),
    *("duty_extension", "extension_minute", "crew_position", "reissued_crew"),
)
CASE_COLUMNS = {0: (), 2: ("cabin", "kind"), 3: ("cabin", "to_cabin", "kind")}
"""The columns that name a price's case, by the length of that case."""

Case = tuple[str, ...]
_PARSERS = {"cabin": values.cabin, "to_cabin": values.cabin, "kind": values.kind}
_cost = values.choice({name: name for name in (*COSTS, TYPE_SWAP)})


def by_case(prices: Prices, field: str) -> dict[Case, float]:
    """A single amount has the empty case."""
    value = getattr(prices, field)
    return dict(value) if isinstance(value, Mapping) else {(): value}


def exchanged(euros: float, rate: float) -> float:
    """A default amount in the airline's currency."""
    return float(min(MAX_AMOUNT, round(euros * rate, 6)))


def read_prices(tables: Tables, models: Register, exchange_rate: float) -> Prices:
    """The prices. Of the rows that cover a case, the one that names most of it holds."""
    rows = _CostRows(models)
    for entry in tables.entries("costs"):
        with entry:
            rows.read(entry)
    amounts = {field: _defaults(field, exchange_rate) for field in COSTS}
    for field, case, detail in sorted(rows.by_case, key=lambda place: place[-1]):
        amounts[field][case] = rows.by_case[field, case, detail]
    given: dict[str, Any] = {field: cases.get((), cases) for field, cases in amounts.items()}
    prices = Prices(**given, by_model=rows.by_model, type_swaps=rows.type_swaps)
    if not prices.wrong_family >= prices.wrong_model >= prices.wrong_seats:
        tables.fault(
            f"in the costs, wrong_family ({prices.wrong_family:g}), wrong_model "
            f"({prices.wrong_model:g}) and wrong_seats ({prices.wrong_seats:g}) "
            "must not rise in that order. Give all three."
        )
    return prices


def _defaults(field: str, exchange_rate: float) -> dict[Case, float]:
    rate = 1 if field.endswith("_weight") else exchange_rate
    return {case: exchanged(euros, rate) for case, euros in by_case(DEFAULTS, field).items()}


class _CostRows:
    def __init__(self, models: Register) -> None:
        self._models = models
        self.by_case: dict[tuple[str, Case, int], float] = {}
        """The amounts by price, case, and how many of the case's columns the row has filled."""
        self.by_model: dict[tuple[str, str], float] = {}
        self.type_swaps: dict[tuple[str, str], float] = {}

    def read(self, entry: Entry) -> None:
        field, amount = entry.take("cost", _cost), entry.take("amount", entry.amount)
        named = {c: entry.take(c, parse) for c, parse in _PARSERS.items() if entry.row[c]}
        model, other = (entry.get(c, self._models.find, "") for c in ("model", "to_model"))
        entry.check()
        if field == TYPE_SWAP:
            if named or not (model and other) or model == other:
                raise entry.fault(None, 'it is for two models. Give only "model" and "to_model".')
            earlier = [self.type_swaps.setdefault((model, other), amount)]
        elif other or (model and field not in MODEL_PRICES):
            column = "to_model" if other else "model"
            raise entry.fault(column, f'the cost "{field}" does not depend on it. Empty it.')
        elif not (cases := _cases(field, named)):
            raise entry.fault(None, f"this cost has no such case. Check {' and '.join(named)}.")
        elif model:
            earlier = [self.by_model.setdefault((field, model), amount)]
        else:
            earlier = [self.by_case.setdefault((field, c, len(named)), amount) for c in cases]
        if set(earlier) != {amount}:
            raise entry.fault("amount", "an earlier row gives a case another amount. Narrow one.")


def _cases(field: str, named: Mapping[str, str]) -> list[Case]:
    """The cases of a price that a row with these cells covers."""
    return [
        case
        for case in by_case(DEFAULTS, field)
        if named.items() <= dict(zip(CASE_COLUMNS[len(case)], case, strict=True)).items()
    ]
