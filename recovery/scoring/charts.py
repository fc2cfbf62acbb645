"""The numbers behind the charts of a scoring run's page. `charts.js` draws them."""

from collections import Counter
from collections.abc import Callable, Sequence
from itertools import accumulate
from typing import Any

from recovery.report.wording import printable
from recovery.scoring import scores
from recovery.scoring.contest import Contest
from recovery.scoring.standings import ScoredRow, grouped
from recovery.scoring.tables import label

MOST_STEPS = 200

Profile = list[tuple[float, float]]
"""Factors, each with the share of the heats in which an entrant is within it of the best."""


def chart_data(contest: Contest, rows: Sequence[ScoredRow]) -> dict[str, Any]:
    """The JSON data from which charts.js draws a scoring run."""
    counted = [row for row in rows if row.score is not None]
    heats = list(grouped(counted, lambda row: (*row.job.slot[:2], row.job.seed)).values())
    on_instances = grouped(rows, lambda row: label(contest, row))
    return {
        "entrants": [printable(entrant.name) for entrant in contest.entrants],
        "costProfiles": performance_profiles(heats, lambda row: row.result.cost),
        "integralProfiles": performance_profiles(heats, _primal_integral),
        "instances": [_costs_over_time(contest, name, own) for name, own in on_instances.items()],
    }


def performance_profiles(
    heats: Sequence[Sequence[ScoredRow]], measure: Callable[[ScoredRow], float | None]
) -> list[Profile]:
    """Dolan and Moré's performance profile of each entrant.

    A factor is 1 plus the gap, so costs may be negative.
    """
    factors = [Counter[float]() for _ in heats[0]] if heats else []
    for heat in heats:
        values = list(map(measure, heat))
        best = min((value for value in values if value is not None), default=None)
        for own, value in zip(factors, values, strict=True):
            if (gap := scores.gap(value, best)) is not None:
                own[round(1 + gap, 6)] += 1
    return [_shares(own, len(heats)) for own in factors]


def _shares(factors: Counter[float], heats: int) -> Profile:
    rising = sorted(factors)
    counts = accumulate(factors[factor] for factor in rising)
    return [(factor, count / heats) for factor, count in zip(rising, counts, strict=True)]


def _primal_integral(row: ScoredRow) -> float | None:
    return None if row.result.cost is None else row.primal_integral


def _costs_over_time(contest: Contest, name: str, rows: Sequence[ScoredRow]) -> dict[str, Any]:
    numbers = {entrant.name: number for number, entrant in enumerate(contest.entrants)}
    jobs = [
        {
            "entrant": numbers[row.job.entrant.name],
            "seed": str(row.job.seed),
            "cost": row.result.cost,
            "seconds": row.result.seconds,
            "steps": _thinned(row.result.progress or ()),
        }
        for row in rows
        if row.result.cost is not None
    ]
    return {"name": printable(name), "bestKnown": rows[0].best_known, "jobs": jobs}


def _thinned(steps: Sequence[Sequence[float]]) -> list[Sequence[float]]:
    return [*steps[: -1 : len(steps) // MOST_STEPS + 1], *steps[-1:]]
