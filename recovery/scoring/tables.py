"""A scoring run's tables as people read them: in the terminal, in Markdown and on the page."""

from collections.abc import Iterator, Sequence
from statistics import fmean, stdev

from recovery.report.tables import Table
from recovery.report.wording import amount
from recovery.scoring.contest import Contest
from recovery.scoring.standings import (
    ScoredRow,
    Standing,
    grouped,
    leaderboard,
    mean_ratio,
    new_records,
)

USE_COLUMNS = ("Seconds", "First at", "Peak MB")
BOARD_COLUMNS = ("Rank", "Entrant", "Score", "Points", "Valid", "Ratio", "Gap", "Integral")
RECORD_MARK = " †"


def leaderboards(contest: Contest, rows: Sequence[ScoredRow]) -> Iterator[Table]:
    yield _board("Leaderboard", leaderboard(contest, rows))
    if len(contest.sets) > 1:
        for name, own in grouped(rows, lambda row: row.job.set.name).items():
            yield _board(f"Set {name}", leaderboard(contest, own))


def costs(contest: Contest, rows: Sequence[ScoredRow]) -> Table:
    """The table of costs: an instance on each line and an entrant in each column, as in a paper."""
    names, lines, strong = [entrant.name for entrant in contest.entrants], [], set()
    for number, own in enumerate(grouped(rows, lambda row: row.job.slot[:2]).values()):
        by_entrant = grouped(own, lambda row: row.job.entrant.name)
        cells = [by_entrant[name] for name in names]
        lines.append([label(contest, own[0]), amount(own[0].best_known), *map(_cost_cell, cells)])
        means = {
            at: mean for at, cell in enumerate(cells) if (mean := _mean_cost(cell)) is not None
        }
        strong |= {(number, at + 2) for at, mean in means.items() if mean == min(means.values())}
    caption = "The mean and standard deviation over the seeds. " * (len(contest.seeds) > 1)
    caption += f"The least is bold, and{RECORD_MARK} marks a plan that beats the best known."
    columns = ["Instance", "Best known", *names]
    return Table("Costs", columns, lines, range(1, len(columns)), strong, caption)


def jobs(contest: Contest, rows: Sequence[ScoredRow]) -> Table:
    """The table of all jobs, for a run of one entrant."""
    columns = ("Instance", "Seed", "Status", "Cost", "Best known", "Ratio", *USE_COLUMNS)
    lines = [
        [
            *(label(contest, row), str(row.job.seed), row.result.status, amount(row.result.cost)),
            *(amount(row.best_known), _fixed(row.ratio), *map(amount, _use(row))),
        ]
        for row in rows
    ]
    return Table("Jobs", columns, lines, (1, *range(3, len(columns)))).without_blank_columns()


def families(rows: Sequence[ScoredRow]) -> Table:
    columns = ("Entrant", "Family", "Valid", "Ratio", "Worst", "At best known", *USE_COLUMNS)
    entered = (row for row in rows if row.result.is_entered)
    lines = []
    for entrant, own in grouped(entered, lambda row: row.job.entrant.name).items():
        groups = grouped((row for row in own if row.family), lambda row: row.family)
        lines += [[entrant, name, *_family(of)] for name, of in (*groups.items(), ("all", own))]
    caption = "Ratio is a geometric mean. Times and memory are the greatest."
    table = Table("Families", columns, lines, range(2, len(columns)), caption=caption)
    return table.without_blank_columns()


def records(rows: Sequence[ScoredRow]) -> Table:
    lines = [
        [
            r.job.instance,
            r.job.entrant.name,
            *map(amount, (r.job.seed, r.result.cost, r.best_known)),
        ]
        for r in new_records(rows)
    ]
    columns = ("Instance", "Entrant", "Seed", "Cost", "Best known")
    caption = "These plans are kept in the folder records."
    return Table("Better than the best known", columns, lines, (2, 3, 4), caption=caption)


def failures(contest: Contest, rows: Sequence[ScoredRow]) -> Table:
    lines = [
        [label(contest, r), r.job.entrant.name, str(r.job.seed), r.result.status, r.result.message]
        for r in rows
        if r.result.is_failure and r.result.message
    ]
    return Table("Failures", ("Instance", "Entrant", "Seed", "Status", "Why"), lines, (2,))


def label(contest: Contest, row: ScoredRow) -> str:
    return f"{row.job.set.name}: {row.job.instance}" if contest.sets[1:] else row.job.instance


def _board(title: str, board: Sequence[Standing]) -> Table:
    lines = [
        [
            *(str(one.rank), one.entrant, _fixed(one.score), amount(one.points)),
            *(f"{one.valid} of {one.jobs}", _fixed(one.ratio)),
            "" if one.gap is None else f"{one.gap:z,.2%}",
            *(_fixed(one.primal_integral, 2), amount(one.records or None), _fixed(one.seconds, 1)),
        ]
        for one in board
    ]
    columns = (*BOARD_COLUMNS, "Records", "Seconds")
    return Table(title, columns, lines, (0, *range(2, len(columns)))).without_blank_columns()


def _mean_cost(seeds: Sequence[ScoredRow]) -> float | None:
    """The mean cost over the seeds, or None unless every seed gave a plan."""
    found = [row.result.cost for row in seeds if row.result.cost is not None]
    return round(fmean(found), 6) if found and len(found) == len(seeds) else None


def _cost_cell(seeds: Sequence[ScoredRow]) -> str:
    found = [row.result.cost for row in seeds if row.result.cost is not None]
    if not found:
        statuses = (row.result.status for row in seeds if row.result.is_entered)
        return ", ".join(dict.fromkeys(statuses)).replace("published", "failed")
    spread = f" ± {amount(stdev(found))}" if len(set(found)) > 1 else ""
    share = f" ({len(found)} of {len(seeds)})" if len(found) < len(seeds) else ""
    mark = RECORD_MARK * any(row.beats_best_known for row in seeds)
    return f"{amount(fmean(found))}{spread}{share}{mark}"


def _family(rows: Sequence[ScoredRow]) -> list[str]:
    """A family's cells. A negative cost, or a best known one of 0, has no ratio.

    It still counts in "At best known".
    """
    known = [(row.result.cost, row.best_known) for row in rows if row.best_known is not None]
    matched = sum(cost is not None and cost <= best for cost, best in known)
    uses = zip(*map(_use, rows), strict=True)
    return [
        f"{sum(row.result.cost is not None for row in rows)} of {len(rows)}",
        _fixed(mean_ratio(rows)),
        _fixed(max((row.ratio for row in rows if row.ratio is not None), default=None)),
        f"{matched} of {len(known)}" if known else "",
        *(amount(max(filter(None, used), default=None)) for used in uses),
    ]


def _use(row: ScoredRow) -> tuple[float | None, ...]:
    return row.result.seconds, row.result.first_plan_seconds, row.result.peak_mb


def _fixed(number: float | None, digits: int = 3) -> str:
    return "" if number is None else f"{number:,.{digits}f}"
