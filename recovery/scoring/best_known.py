"""The costs that a scoring run compares with. No solver sees them."""

import csv
import io
import math
import re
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


def read_best_known(path: Path, objective: str | None = None) -> dict[str, Record]:
    """By instance."""
    records: dict[str, Record] = {}
    for of_team in read_published(path, objective).values():
        for name, record in of_team.items():
            _keep_cheaper(records, name, record)
    return records


def read_published(path: Path, objective: str | None = None) -> dict[str, dict[str, Record]]:
    """By team, which may be "", and instance. The standard reader knows each row's line."""
    cost_columns = (f"best_{objective}", *COST_COLUMNS) if objective else COST_COLUMNS
    text = read_text(path)
    skipped = int(text.startswith("sep="))  # a spreadsheet's first line
    text = text.partition("\n")[2] if skipped else text
    delimiter = max(",;\t", key=text.partition("\n")[0].count)
    reader = csv.DictReader(io.StringIO(text, newline=None), delimiter=delimiter, restval="")
    teams: dict[str, dict[str, Record]] = {}
    try:
        reader.fieldnames = columns = [name.strip().lower() for name in reader.fieldnames or ()]
        name_column = _column(path, columns, NAME_COLUMNS)
        usual_column = _column(path, columns, cost_columns)
        for row in reader:
            where = f"{path}, line {reader.line_num + skipped}"
            if None in row:
                raise InputError(where, "has more cells than the first line. Remove the others.")
            if not (given := row[name_column].strip()):
                continue
            records = teams.setdefault(row.get(TEAM_COLUMN, "").strip(), {})
            if (name := _instance_name(given)) in records and TEAM_COLUMN not in columns:
                raise InputError(where, f'"{name}" is listed twice. Keep one row.')
            cost_column = next((c for c in cost_columns if row.get(c, "").strip()), usual_column)
            cell, field = row[cost_column].strip(), f'{where}, field "{cost_column}"'
            cost = _cost(_with_point(cell, field) if delimiter == ";" else cell, field)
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
    fix = "in the file's first line. For a column best_NAME, add --objective NAME."
    raise InputError(f"{path}, line 1", f"a column is missing. Call it {listed}, {fix}")


def _with_point(cell: str, where: str) -> str:
    """Semicolons come from a spreadsheet that may write a decimal comma, or group thousands."""
    if re.fullmatch(r"-?[1-9]\d{0,2}[.,]\d{3}", cell):
        fix = f"Write {re.sub('[.,]', '', cell)}, or {cell}0 if it is a decimal."
        raise InputError(where, f'"{cell}" could be thousands or a decimal. {fix}')
    return cell.replace(",", ".")


def _cost(cell: str, where: str) -> float | None:
    if cell.lower() in NO_COST:
        return None
    try:
        if math.isfinite(cost := float(cell)):
            return int(cost) if cost.is_integer() else cost
    except ValueError:
        pass
    raise InputError(where, f'"{cell}" is not a cost. Write a number such as 1250.5, or nothing.')
