"""A scoring run as people read it."""

from collections.abc import Sequence
from statistics import geometric_mean

from recovery.report.wording import amount
from recovery.scoring.contest import Row

USE_COLUMNS = ("Seconds", "First at", "Peak MB")
INSTANCE_COLUMNS = ("Instance", "Status", "Cost", "Best known", "Ratio", *USE_COLUMNS)
FAMILY_COLUMNS = ("Family", "Valid", "Ratio", "Worst", "At best known", *USE_COLUMNS)


def line(row: Row) -> str:
    if row.cost is None:
        return f"{row.instance}: {row.status}. {row.message}"
    ratio = "" if row.ratio is None else f", ratio {row.ratio:.3f}"
    return f"{row.instance}: cost {amount(row.cost)}{ratio}"


def instance_row(row: Row) -> list[str]:
    numbers = (amount(row.cost), amount(row.best_known), _ratio(row.ratio))
    return [row.instance, row.status, *numbers, *map(amount, _use(row))]


def family_rows(rows: Sequence[Row]) -> list[list[str]]:
    families = dict.fromkeys(row.family for row in rows if row.family)
    groups = [(family, [row for row in rows if row.family == family]) for family in families]
    return [_family_row(name, members) for name, members in [*groups, ("all", list(rows))]]


def _family_row(name: str, rows: Sequence[Row]) -> list[str]:
    """A negative cost, or a best known one of 0, has no ratio. It counts in "At best known"."""
    ratios = [row.ratio for row in rows if row.ratio is not None]
    mean = (geometric_mean(ratios) if all(ratios) else 0) if ratios else None
    known = [(row.cost, row.best_known) for row in rows if row.best_known is not None]
    matched = sum(cost is not None and cost <= best for cost, best in known)
    uses = zip(*map(_use, rows), strict=True)
    return [
        name,
        f"{sum(row.valid for row in rows)} of {len(rows)}",
        _ratio(mean),
        _ratio(max(ratios, default=None)),
        f"{matched} of {len(known)}" if known else "",
        *(amount(max(filter(None, used), default=None)) for used in uses),
    ]


def _use(row: Row) -> tuple[float | None, ...]:
    return row.seconds, row.first_plan_seconds, row.peak_mb


def _ratio(ratio: float | None) -> str:
    return "" if ratio is None else f"{ratio:.3f}"
