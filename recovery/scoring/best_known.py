"""The costs that a scoring run compares with. No solver sees them."""

import csv
import io
import math
from pathlib import Path
from typing import NamedTuple

from recovery.text.errors import InputError
from recovery.text.files import bare_name, read_text

NAME_COLUMNS = ("name", "instance")
COST_COLUMNS = ("best_known_objective", "best_known", "best", "cost")
TEAM_COLUMN = "team"
"""With it, an instance may have many rows, and the cheapest counts."""
NO_COST = ("", "-", "inf", "infeasible", "n/a")


class Record(NamedTuple):
    cost: float | None = None
    family: str = ""


def read_best_known(path: Path) -> dict[str, Record]:
    """By instance."""
    records: dict[str, Record] = {}
    for of_team in read_published(path).values():
        for name, record in of_team.items():
            _keep_cheaper(records, name, record)
    return records


def read_published(path: Path) -> dict[str, dict[str, Record]]:
    """By team, which may be "", and instance. The standard reader knows each row's line."""
    text = read_text(path)
    skipped = int(text.startswith("sep="))  # a spreadsheet's first line
    text = text.partition("\n")[2] if skipped else text
    delimiter = max(",;\t", key=text.partition("\n")[0].count)
    reader = csv.DictReader(io.StringIO(text, newline=None), delimiter=delimiter, restval="")
    teams: dict[str, dict[str, Record]] = {}
    try:
        reader.fieldnames = columns = [name.strip().lower() for name in reader.fieldnames or ()]
        name_column = _column(path, columns, NAME_COLUMNS)
        cost_column = _column(path, columns, COST_COLUMNS)
        for row in reader:
            where = f"{path}, line {reader.line_num + skipped}"
            if None in row:
                raise InputError(where, "has more cells than the first line. Remove the others.")
            if not (given := row[name_column].strip()):
                continue
            records = teams.setdefault(row.get(TEAM_COLUMN, "").strip(), {})
            if (name := _instance_name(given)) in records and TEAM_COLUMN not in columns:
                raise InputError(where, f'"{name}" is listed twice. Keep one row.')
            cell = row[cost_column].strip()
            cost = _cost(
                cell.replace(",", ".") if delimiter == ";" else cell,
                f'{where}, field "{cost_column}"',
            )
            _keep_cheaper(records, name, Record(cost, row.get("family", "").strip()))
    except csv.Error as error:
        problem = f"broken CSV ({error}). Correct the text there."
        raise InputError(f"{path}, line {reader.line_num + skipped}", problem) from None
    return teams


def _instance_name(cell: str) -> str:
    """Without the apostrophe that keeps a name from being taken for a formula."""
    return bare_name(Path(cell[1:] if cell.startswith(("'=", "'+", "'-", "'@")) else cell))


def _keep_cheaper(records: dict[str, Record], name: str, record: Record) -> None:
    records[name] = min(record, records.get(name, record), key=_rank)


def _rank(record: Record) -> float:
    return math.inf if record.cost is None else record.cost


def _column(path: Path, columns: list[str], names: tuple[str, ...]) -> str:
    if found := next((name for name in names if name in columns), None):
        return found
    listed = " or ".join(f'"{name}"' for name in names)
    raise InputError(f"{path}, line 1", f"a column is missing. Call it {listed}.")


def _cost(cell: str, where: str) -> float | None:
    if cell.lower() in NO_COST:
        return None
    try:
        if math.isfinite(cost := float(cell)):
            return int(cost) if cost.is_integer() else cost
    except ValueError:
        pass
    raise InputError(where, f'"{cell}" is not a cost. Write a number such as 1250.5, or nothing.')
