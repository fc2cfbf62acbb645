"""The costs table."""

from collections.abc import Mapping
from dataclasses import fields as dataclass_fields
from typing import Any

from domains.air.formats import fields
from domains.air.formats.tables.entries import Entry, Tables
from domains.air.problem.prices import Prices

DEFAULTS = Prices()
COSTS = [field.name for field in dataclass_fields(Prices) if field.type is not bool]
"""The names that the table takes, which are those of the prices."""
CASE_COLUMNS = {0: (), 2: ("cabin", "kind"), 3: ("cabin", "to_cabin", "kind")}
"""By the length of a price's case."""

Case = tuple[str, ...]
_PARSERS = {"cabin": fields.cabin, "to_cabin": fields.cabin, "kind": fields.kind}
_cost = fields.choice({name: name for name in COSTS})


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
    amounts = {field: by_case(DEFAULTS, field) for field in COSTS}
    for field, case, detail in sorted(given, key=lambda place: place[-1]):
        amounts[field][case] = given[field, case, detail]
    values: dict[str, Any] = {field: cases.get((), cases) for field, cases in amounts.items()}
    prices = Prices(**values)
    if not prices.wrong_family >= prices.wrong_model >= prices.wrong_seats:
        tables.fault(
            f"in the costs, wrong_family ({prices.wrong_family:g}), wrong_model "
            f"({prices.wrong_model:g}) and wrong_seats ({prices.wrong_seats:g}) "
            "must not rise in that order. Give all three."
        )
    return prices


def _read_cost(entry: Entry, given: dict[tuple[str, Case, int], float]) -> None:
    field, amount = entry.take("cost", _cost), entry.take("amount", entry.amount)
    named = {column: entry.take(column, p) for column, p in _PARSERS.items() if entry.row[column]}
    entry.check()
    cases = [
        case
        for case in by_case(DEFAULTS, field)
        if named.items() <= dict(zip(CASE_COLUMNS[len(case)], case, strict=True)).items()
    ]
    if not cases:
        raise entry.fault(None, f"this cost has no such case. Check {' and '.join(named)}.")
    for case in cases:
        if given.setdefault((field, case, len(named)), amount) != amount:
            raise entry.fault("amount", "an earlier row gives a case another amount. Narrow one.")
