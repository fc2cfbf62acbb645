"""From the jobs' results to scored rows, and from those to each entrant's standing.

A *heat* is one instance and one seed: the entrants are compared within it.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from statistics import fmean, geometric_mean
from typing import TypeVar

from recovery.scoring import scores
from recovery.scoring.best_known import KnownCost
from recovery.scoring.contest import Contest, Job
from recovery.scoring.results import JobResult

Member = TypeVar("Member")
Key = TypeVar("Key", bound=Hashable)


@dataclass
class ScoredRow:
    """A job and its result, with its scores within its heat."""

    job: Job
    result: JobResult
    score: float | None = None
    """The normalised score. None, like the next three, where the heat does not count."""
    rank: int | None = None
    points: float | None = None
    primal_integral: float | None = None

    @property
    def best_known(self) -> float | None:
        return self._known.cost

    @property
    def family(self) -> str:
        """The instance's family in the best known costs, or the letters of a name like XA01."""
        found = re.fullmatch(r"([A-Za-z]+)\d+", self.job.instance)
        return self._known.family or (found[1] if found else "")

    @property
    def ratio(self) -> float | None:
        return scores.ratio(self.result.cost, self.best_known)

    @property
    def gap(self) -> float | None:
        return scores.gap(self.result.cost, self.best_known)

    @property
    def beats_best_known(self) -> bool:
        cost, best = self.result.cost, self.best_known
        return self.result.is_checked and cost is not None and best is not None and cost < best

    @property
    def _known(self) -> KnownCost:
        return self.job.set.known_costs.get(self.job.instance, KnownCost())


@dataclass
class Standing:
    """A line of the leaderboard."""

    rank: int
    entrant: str
    score: float
    points: float
    valid: int
    jobs: int
    ratio: float | None
    gap: float | None
    primal_integral: float | None
    records: int
    seconds: float | None


def scored_rows(
    contest: Contest, jobs: Sequence[Job], results: Mapping[Job, JobResult]
) -> list[ScoredRow]:
    """A row for each job that has ended. A heat is scored once all its jobs have.

    A heat whose instance cannot be read is never scored.
    """
    rows = [ScoredRow(job, results[job]) for job in jobs if job in results]
    for on_instance in grouped(rows, lambda row: row.job.slot[:2]).values():
        costs = [on_instance[0].best_known, *(row.result.cost for row in on_instance)]
        best = min((cost for cost in costs if cost is not None), default=0)
        if all(row.result.status != "bad_input" for row in on_instance):
            for heat in grouped(on_instance, lambda row: row.job.seed).values():
                if len(heat) == len(contest.entrants):
                    _score(heat, contest.points, best)
    return rows


def leaderboard(contest: Contest, rows: Iterable[ScoredRow]) -> list[Standing]:
    """Each entrant's standing over these rows, the best first."""
    counted = grouped((r for r in rows if r.score is not None), lambda row: row.job.entrant.name)
    board = [_standing(name, own, len(contest.seeds)) for name, own in counted.items()]

    def merit(standing: Standing) -> tuple[float, float]:
        both = round(standing.score, 9), round(standing.points, 9)
        return both if contest.rank_by == "score" else both[::-1]

    for standing in board:
        standing.rank = 1 + sum(merit(other) > merit(standing) for other in board)
    return sorted(board, key=lambda standing: standing.rank)


def new_records(rows: Iterable[ScoredRow]) -> list[ScoredRow]:
    """The cheapest row of each instance on which a plan beats the best known cost."""
    beating = grouped((row for row in rows if row.beats_best_known), lambda row: row.job.instance)
    return [min(better, key=lambda row: row.result.cost or 0) for better in beating.values()]


def mean_ratio(rows: Iterable[ScoredRow]) -> float | None:
    ratios = [row.ratio for row in rows if row.ratio is not None]
    return (geometric_mean(ratios) if all(ratios) else 0.0) if ratios else None


def grouped(members: Iterable[Member], key: Callable[[Member], Key]) -> dict[Key, list[Member]]:
    groups: dict[Key, list[Member]] = defaultdict(list)
    for member in members:
        groups[key(member)].append(member)
    return groups


def _score(heat: Sequence[ScoredRow], by_place: Sequence[float], best: float) -> None:
    """Scores one heat. Not entering earns nothing, but unlike a failure moves no other score."""
    entered = [row for row in heat if row.result.is_entered]
    for row in heat if entered else ():
        row.score = row.points = 0.0
    costs = [row.result.cost for row in entered]
    normalised, ranks = scores.normalised_scores(costs), scores.ranks(costs)
    points, horizon = scores.rank_points(costs, by_place), _horizon(heat)
    for place, row in enumerate(entered):
        row.score, row.rank, row.points = normalised[place], ranks[place], points[place]
        if row.result.progress is not None:
            row.primal_integral = scores.primal_integral(row.result.progress, best, horizon)


def _horizon(heat: Sequence[ScoredRow]) -> float:
    job = heat[0].job
    return job.seconds if job.limits.is_timed else max(row.result.seconds or 0 for row in heat)


def _standing(entrant: str, rows: Sequence[ScoredRow], seeds: int) -> Standing:
    return Standing(
        rank=0,
        entrant=entrant,
        score=fmean(row.score or 0 for row in rows),
        points=sum(row.points or 0 for row in rows) / seeds,
        valid=sum(row.result.cost is not None for row in rows),
        jobs=len(rows),
        ratio=mean_ratio(rows),
        gap=_mean(row.gap for row in rows),
        primal_integral=_mean(row.primal_integral for row in rows),
        records=len(new_records(rows)),
        seconds=_mean(row.result.seconds for row in rows),
    )


def _mean(values: Iterable[float | None]) -> float | None:
    given = [value for value in values if value is not None]
    return fmean(given) if given else None
