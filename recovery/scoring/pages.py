"""A scoring run as a Markdown text and as an HTML page."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from recovery.report.html import render
from recovery.report.tables import Table, as_markdown
from recovery.report.wording import amount
from recovery.scoring import tables
from recovery.scoring.charts import chart_data
from recovery.scoring.contest import Contest
from recovery.scoring.standings import ScoredRow

KEY = (
    "Score is the mean of ROADEF's normalised score, from 0 to 1. Points are by rank, added over "
    "the instances and averaged over the seeds. Ratio and gap are to the best known, of the valid "
    "plans only. Integral is the mean primal integral, in seconds."
)


def markdown(contest: Contest, rows: Sequence[ScoredRow], run: Mapping[str, Any]) -> str:
    boards = [table.markdown() for table in tables.leaderboards(contest, rows) if table.rows]
    details = [table.markdown() for table in _details(contest, rows, run) if table.rows]
    parts = [f"# {as_markdown(contest.title)}", size_sentence(run), *boards, KEY, *details]
    return "\n\n".join(parts) + "\n"


def html(contest: Contest, rows: Sequence[ScoredRow], run: Mapping[str, Any]) -> str:
    return render(
        __package__,
        "leaderboard.html",
        title=contest.title,
        size=size_sentence(run),
        leaderboards=tables.leaderboards(contest, rows),
        key=KEY,
        details=_details(contest, rows, run),
        data=chart_data(contest, rows),
    )


def size_sentence(run: Mapping[str, Any]) -> str:
    counts = sum(len(group["instances"]) for group in run["sets"]), len(run["entrants"])
    sizes = zip((*counts, len(run["seeds"])), ("instance", "entrant", "seed"), strict=True)
    sentence = ", ".join(f"{count:,} {word}{'s' * (count != 1)}" for count, word in sizes)
    if run["finished_jobs"] == run["jobs"]:
        return f"{sentence}."
    unfinished = f"Only {run['finished_jobs']:,} of {run['jobs']:,} jobs have ended"
    return f"{sentence}. {unfinished}, and only whole heats are ranked."


def _details(
    contest: Contest, rows: Sequence[ScoredRow], run: Mapping[str, Any]
) -> Iterator[Table]:
    yield from (tables.records(rows), tables.costs(contest, rows))
    if any(row.family for row in rows):
        yield tables.families(rows)
    yield from (tables.failures(contest, rows), _limits(run), _machines(run))


def _limits(run: Mapping[str, Any]) -> Table:
    limits = [
        [
            group["name"],
            str(len(group["instances"])),
            group["objective"] or "",
            amount(group["time_limit"]) or ("usual" if group["iterations"] is None else ""),
            amount(group["grace"]) or "2 + 2%",
            amount(group["iterations"]),
            amount(group["memory_limit"]) or "90% of all",
            ", ".join(map(str, group["workers"])),
            ", ".join(map(str, run["seeds"])),
        ]
        for group in run["sets"]
    ]
    columns = ("Set", "Instances", "Objective", "Seconds", "Grace", "Iterations", "MB")
    return Table(
        "Limits", (*columns, "Workers", "Seeds"), limits, (1, 3, 4, 5, 6, 7)
    ).without_blank_columns()


def _machines(run: Mapping[str, Any]) -> Table:
    machines = [
        [one["processor"], str(one["cores"]), amount(one["memory_mb"]), one["system"]]
        + [one["versions"][name] for name in ("python", "recover")]
        for one in run["machines"]
    ]
    columns = ("Processor", "Cores", "MB", "System", "Python", "recover")
    caption = "run.json has the libraries' versions and the instances' hashes."
    return Table("Machines", columns, machines, (1, 2), caption=caption)
