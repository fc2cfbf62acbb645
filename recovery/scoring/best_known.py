"""The costs that a scoring run compares with. No solver sees them."""

import math
from pathlib import Path
from typing import NamedTuple

from recovery.text.books import read_sheet
from recovery.text.errors import InputError
from recovery.text.files import bare_name
from recovery.text.sheets import Columns

COST_COLUMNS = ("best_known_objective", "best_known", "best", "cost")
TEAM_COLUMN = "team"
"""The column with which an instance may have many rows, of which the cheapest counts."""
NO_COST = ("", "-", "inf", "infeasible", "n/a")


class KnownCost(NamedTuple):
    """An instance's published cost, or None for a failure, and its family."""

    cost: float | None = None
    family: str = ""


def read_best_known(path: Path, objective: str | None = None) -> dict[str, KnownCost]:
    """The cheapest cost of each instance in a file of costs, by the instance's name."""
    known_costs: dict[str, KnownCost] = {}
    for of_team in read_published(path, objective).values():
        for name, known in of_team.items():
            _keep_cheaper(known_costs, name, known)
    return known_costs


def read_published(path: Path, objective: str | None = None) -> dict[str, dict[str, KnownCost]]:
    """A file's costs by team, which may be "", and instance.

    A row's first cost column that is filled counts.
    """
    costs = (f"best_{objective}", *COST_COLUMNS) if objective else COST_COLUMNS
    columns = Columns(["name"], [*costs, TEAM_COLUMN, "family"], {"instance": "name"}, True)
    sheet, teams = read_sheet(path, columns), dict[str, dict[str, KnownCost]]()
    if sheet.places.keys().isdisjoint(costs):
        listed = " or ".join(f'"{name}"' for name in costs)
        fix = f"Call it {listed}. For a column best_NAME, add --objective NAME."
        raise InputError(str(path), f"the column of costs is missing. {fix}")
    for row in (row for row in sheet if row["name"]):
        name, known_costs = bare_name(Path(row["name"])), teams.setdefault(row[TEAM_COLUMN], {})
        if name in known_costs and TEAM_COLUMN not in sheet.places:
            raise row.error(None, f'"{name}" is listed twice. Keep one row.')
        column = next((column for column in costs if row[column]), "")
        cost = None if row[column].lower() in NO_COST else row.take(column, row.number)
        _keep_cheaper(known_costs, name, KnownCost(cost, row["family"]))
    return teams


def _keep_cheaper(known_costs: dict[str, KnownCost], name: str, known: KnownCost) -> None:
    known_costs[name] = min(known, known_costs.get(name, known), key=_rank)


def _rank(known: KnownCost) -> float:
    return math.inf if known.cost is None else known.cost
