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
"""With it, an instance may have many rows, and the cheapest counts."""
NO_COST = ("", "-", "inf", "infeasible", "n/a")


class Record(NamedTuple):
    cost: float | None = None
    family: str = ""


def read_best_known(path: Path, objective: str | None = None) -> dict[str, Record]:
    """By instance."""
    records: dict[str, Record] = {}
    for of_team in read_published(path, objective).values():
        for name, record in of_team.items():
            _keep_cheaper(records, name, record)
    return records


def read_published(path: Path, objective: str | None = None) -> dict[str, dict[str, Record]]:
    """By team, which may be "", and instance. A row's first cost column that is filled counts."""
    costs = (f"best_{objective}", *COST_COLUMNS) if objective else COST_COLUMNS
    columns = Columns(["name"], [*costs, TEAM_COLUMN, "family"], {"instance": "name"}, True)
    sheet, teams = read_sheet(path, columns), dict[str, dict[str, Record]]()
    if sheet.places.keys().isdisjoint(costs):
        listed = " or ".join(f'"{name}"' for name in costs)
        fix = f"Call it {listed}. For a column best_NAME, add --objective NAME."
        raise InputError(str(path), f"the column of costs is missing. {fix}")
    for row in (row for row in sheet if row["name"]):
        name, records = bare_name(Path(row["name"])), teams.setdefault(row[TEAM_COLUMN], {})
        if name in records and TEAM_COLUMN not in sheet.places:
            raise row.error(None, f'"{name}" is listed twice. Keep one row.')
        column = next((column for column in costs if row[column]), "")
        cost = None if row[column].lower() in NO_COST else row.take(column, row.number)
        _keep_cheaper(records, name, Record(cost, row["family"]))
    return teams


def _keep_cheaper(records: dict[str, Record], name: str, record: Record) -> None:
    records[name] = min(record, records.get(name, record), key=_rank)


def _rank(record: Record) -> float:
    return math.inf if record.cost is None else record.cost
