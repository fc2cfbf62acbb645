"""The arithmetic of a contest. A cost of None is a failure: no plan, or an invalid one."""

from collections.abc import Sequence
from statistics import fmean

Costs = Sequence[float | None]


def normalised_scores(costs: Costs) -> list[float]:
    """ROADEF's (W - z) / (W - B): Acuña-Agost's thesis, equation 8.69.

    A failure is given twice the worst valid cost, and so becomes W, as in the thesis's figure 8.9.
    Doubling would not make a cost of 0 or less worse, so its size is added, or 1.
    """
    valid = [cost for cost in costs if cost is not None]
    if not valid:
        return [0.0] * len(costs)
    best, worst = min(valid), max(valid)
    if len(valid) < len(costs):
        worst += abs(worst) or 1
    filled = (worst if cost is None else cost for cost in costs)
    return [1.0 if cost == best else (worst - cost) / (worst - best) for cost in filled]


def ranks(costs: Costs) -> list[int | None]:
    """The rank of each cost, or None for a failure. Equal costs share the better place."""
    valid = sorted(cost for cost in costs if cost is not None)
    return [None if cost is None else valid.index(cost) + 1 for cost in costs]


def rank_points(costs: Costs, by_place: Sequence[float]) -> list[float]:
    """The points of each cost. Those who tie share the points of the places that they take up."""
    table, places = [*by_place, *[0] * len(costs)], ranks(costs)
    return [fmean(table[at - 1 :][: places.count(at)]) if at else 0.0 for at in places]


def ratio(cost: float | None, best: float | None) -> float | None:
    return cost / best if cost is not None and best is not None and cost >= 0 < best else None


def gap(cost: float | None, best: float | None) -> float | None:
    """A cost's excess as a share of `best`. If that is 0, only a cost of 0 has a gap."""
    if cost is None or best is None:
        return None
    return (cost - best) / abs(best) if best else None if cost else 0.0


def primal_integral(progress: Sequence[Sequence[float]], best: float, horizon: float) -> float:
    """Berthold's primal integral, in seconds: the area under the primal gap.

    The gap is 1 before the first plan.
    """
    area, since, height = 0.0, 0.0, 1.0
    for seconds, cost in progress:
        until = min(seconds, horizon)
        area += height * (until - since)
        since, height = until, _primal_gap(cost, best)
    return area + height * (horizon - since)


def _primal_gap(cost: float, best: float) -> float:
    return 0.0 if cost == best else min(1.0, abs(cost - best) / max(abs(cost), abs(best)))
