"""The files that sum up a scoring run."""

import io
import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from recovery.jobs.machine import this_machine
from recovery.report.wording import printable
from recovery.scoring import pages
from recovery.scoring.contest import Contest
from recovery.scoring.folder import OutputFolder
from recovery.scoring.runner import Runner
from recovery.scoring.standings import ScoredRow, grouped, leaderboard, new_records, scored_rows
from recovery.text.writing import csv_table, write_files

FORMAT, VERSION = "recover-scoring-run", 1
DIGITS = 6

ExportRow = dict[str, Any]

RESULT_COLUMNS: dict[str, type] = {
    **dict.fromkeys(("instance", "set", "family", "entrant", "method"), str),
    **{"seed": int, "status": str, "valid": bool},
    **dict.fromkeys(("cost", "best_known", "ratio", "gap"), float),
    **{"beats_best_known": bool, "score": float, "rank": int, "points": float},
    **dict.fromkeys(("primal_integral", "lower_bound", "seconds"), float),
    **{"first_plan_seconds": float, "first_plan_cost": float, "peak_mb": int},
    **dict.fromkeys(("plan", "log", "host", "message"), str),
}
BOARD_COLUMNS: dict[str, type] = {
    **{"set": str, "rank": int, "entrant": str, "score": float, "points": float},
    **{"valid": int, "jobs": int, "ratio": float, "gap": float, "primal_integral": float},
    **{"records": int, "seconds": float},
}
PROGRESS_COLUMNS = ("instance", "set", "entrant", "seed", "seconds", "estimate")


class Exports:
    """The tables and pages of the results that a runner has so far."""

    def __init__(self, contest: Contest, runner: Runner, folder: OutputFolder) -> None:
        self._contest, self._runner, self._folder = contest, runner, folder
        self.rows = scored_rows(contest, runner.jobs, runner.results)
        self.results = [self._result_line(row) for row in self.rows]
        self.leaderboard = list(self._board_lines())
        self.run = self._provenance()

    def write(self) -> None:
        for row in new_records(self.rows):
            if (plan := self._runner.plan_of(row.job)) and row.result.cost is not None:
                self._folder.keep_record(row.job, row.result.cost, plan)
        steps = (
            (line["instance"], line["set"], line["entrant"], line["seed"], *step)
            for line, row in zip(self.results, self.rows, strict=True)
            for step in row.result.progress or ()
        )
        files = {
            **_both_tables("results", RESULT_COLUMNS, self.results),
            **_both_tables("leaderboard", BOARD_COLUMNS, self.leaderboard),
            "leaderboard.md": pages.markdown(self._contest, self.rows, self.run).encode(),
            "leaderboard.html": pages.html(self._contest, self.rows, self.run).encode(),
            "progress.csv": csv_table(PROGRESS_COLUMNS, steps),
            "run.json": json.dumps(self.run, indent=1).encode() + b"\n",
        }
        write_files({self._folder.path / name: content for name, content in files.items()})

    def _result_line(self, row: ScoredRow) -> ExportRow:
        job, result, folder = row.job, row.result, self._folder
        values = {
            "instance": job.instance,
            "set": job.set.name,
            "entrant": job.entrant.name,
            "method": job.entrant.description().get("method"),
            "seed": job.seed,
            "valid": result.is_checked if result.is_checked or result.is_failure else None,
            "plan": self._relative(folder.plans(job) / result.plan) if result.plan else None,
            "log": self._relative(folder.log(job)) if result.has_log else None,
            "host": (result.machine or {}).get("host"),
        }
        for name in RESULT_COLUMNS.keys() - values.keys():
            values[name] = getattr(row if hasattr(row, name) else result, name)
        return {name: _tidy(values[name]) for name in RESULT_COLUMNS}

    def _board_lines(self) -> Iterator[ExportRow]:
        """The leaderboard of the whole run, whose rows name no set, and then that of each set."""
        by_set = grouped(self.rows, lambda row: row.job.set.name) if self._contest.sets[1:] else {}
        for name, rows in [(None, self.rows), *by_set.items()]:
            for standing in leaderboard(self._contest, rows):
                yield {k: _tidy(value) for k, value in {"set": name, **asdict(standing)}.items()}

    def _provenance(self) -> ExportRow:
        contest, runner = self._contest, self._runner
        machines = [row.result.machine for row in self.rows if row.result.machine]
        sets = [
            {
                "name": group.name,
                **asdict(group.limits),
                "objective": group.objective,
                "workers": sorted({j.limits.workers or 1 for j in runner.jobs if j.set is group}),
                "instances": [
                    {"name": name, "path": str(path), "sha256": runner.hashes.get(path)}
                    for name, path in group.instances.items()
                ],
            }
            for group in contest.sets
        ]
        return {
            "format": FORMAT,
            "version": VERSION,
            "title": contest.title,
            "written": datetime.now(UTC).isoformat(timespec="seconds"),
            "jobs": len(runner.jobs),
            "finished_jobs": len(self.rows),
            "seeds": list(contest.seeds),
            "points": list(contest.points),
            "rank_by": contest.rank_by,
            "entrants": [{"name": one.name, **one.description()} for one in contest.entrants],
            "sets": sets,
            "judge": this_machine(),
            "machines": list({json.dumps(machine): machine for machine in machines}.values()),
        }

    def _relative(self, path: Path) -> str:
        return path.relative_to(self._folder.path).as_posix()


def _tidy(value: object) -> object:
    if isinstance(value, str):
        return printable(value) or None
    return round(value, DIGITS) if isinstance(value, float) else value


def _both_tables(
    name: str, kinds: Mapping[str, type], lines: Sequence[ExportRow]
) -> dict[str, bytes]:
    import polars

    types = {str: polars.String, bool: polars.Boolean, int: polars.UInt64, float: polars.Float64}
    columns = {
        column: polars.Series(
            [None if line[column] is None else kind(line[column]) for line in lines],
            dtype=types[kind],
        )
        for column, kind in kinds.items()
    }
    parquet = io.BytesIO()
    polars.DataFrame(columns).write_parquet(parquet)
    csv = csv_table(list(kinds), ([line[column] for column in kinds] for line in lines))
    return {f"{name}.csv": csv, f"{name}.parquet": parquet.getvalue()}
