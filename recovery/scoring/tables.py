"""A scoring run as people read it."""

from collections.abc import Sequence
from statistics import geometric_mean

from recovery.report.wording import amount
from recovery.scoring.contest import Row

INSTANCE_COLUMNS = ("Instance", "Status", "Cost", "Best known", "Ratio", "Seconds", "Peak MB")
FAMILY_COLUMNS = ("Family", "Valid", "Ratio", "Worst", "At best known", "Seconds", "Peak MB")


def line(row: Row) -> str:
    if row.cost is None:
        return f"{row.instance}: {row.status}. {row.message}"
    ratio = "" if row.ratio is None else f", ratio {row.ratio:.3f}"
    return f"{row.instance}: cost {amount(row.cost)}{ratio}"


def instance_row(row: Row) -> list[str]:
    numbers = (amount(row.cost), amount(row.best_known), _ratio(row.ratio))
    return [row.instance, row.status, *numbers, amount(row.seconds), amount(row.peak_mb)]


def family_rows(rows: Sequence[Row]) -> list[list[str]]:
    families = dict.fromkeys(row.family for row in rows if row.family)
    groups = [(family, [row for row in rows if row.family == family]) for family in families]
    return [_family_row(name, members) for name, members in [*groups, ("all", list(rows))]]


def _family_row(name: str, rows: Sequence[Row]) -> list[str]:
    """A best known cost of 0 gives no ratio, so those count only under "At best known"."""
    ratios = [row.ratio for row in rows if row.ratio is not None]
    mean = (geometric_mean(ratios) if all(ratios) else 0) if ratios else None
    known = [(row.cost, row.best_known) for row in rows if row.best_known is not None]
    matched = sum(cost is not None and cost <= best for cost, best in known)
    return [
        name,
        f"{sum(row.valid for row in rows)} of {len(rows)}",
        _ratio(mean),
        _ratio(max(ratios, default=None)),
        f"{matched} of {len(known)}" if known else "",
        amount(max((row.seconds for row in rows if row.seconds), default=None)),
        amount(max((row.peak_mb for row in rows if row.peak_mb), default=None)),
    ]


def _ratio(ratio: float | None) -> str:
    return "" if ratio is None else f"{ratio:.3f}"
